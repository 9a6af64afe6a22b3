import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { tempFolder } from './folders.ts';

/** The paths of a certificate for loopback, which is its own authority, and of its key. */
export function selfSigned(): { cert: string; key: string } {
  const folder = tempFolder();
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const make = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=localhost';
  const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  execFileSync('openssl', [...make.split(' '), ...names, '-out', cert, '-keyout', key], { stdio: 'ignore' });
  return { cert, key };
}
