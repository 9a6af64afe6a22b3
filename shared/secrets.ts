import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError, messageOf } from './errors.ts';

export interface SecretFiles {
  readonly natsToken: string;
  readonly httpToken: string;
  /** A nats-server configuration that asks for the NATS token. */
  readonly natsConfig: string;
}

/** Fills a folder with a deployment's credentials: those in the environment, else those already there, else new ones. */
export function writeSecrets(folder: string, env: NodeJS.ProcessEnv = process.env): SecretFiles {
  const [natsToken, httpToken, natsConfig] = ['nats-token', 'http-token', 'nats-auth.conf'].map((name) =>
    join(folder, name),
  );
  const choose = (path: string, variable: string): string => {
    const token = env[variable] || (existsSync(path) && readFileSync(path, 'utf8').trim()) || newToken();
    if (/^[\w.~+/=-]{16,256}$/.test(token)) return token;
    const source = env[variable] ? variable : path;
    throw new InputError(`${source} must hold 16 to 256 letters, digits or signs from _.~+/=-. Correct or remove it.`);
  };
  try {
    const [nats, http] = [choose(natsToken, 'NATS_TOKEN'), choose(httpToken, 'MIXFLEET_HTTP_TOKEN')];
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writePrivately(natsToken, nats);
    writePrivately(httpToken, http);
    writePrivately(natsConfig, `authorization { token: "${nats}" }`);
  } catch (error) {
    if (!codeOf(error)) throw error;
    throw new InputError(`Cannot keep credentials in ${folder}: ${messageOf(error)}. Choose another folder.`);
  }
  return { natsToken, httpToken, natsConfig };
}

function newToken(): string {
  return randomBytes(24).toString('hex');
}

function writePrivately(path: string, line: string): void {
  writeFileSync(`${path}.tmp`, `${line}\n`, { mode: 0o600 });
  renameSync(`${path}.tmp`, path);
}
