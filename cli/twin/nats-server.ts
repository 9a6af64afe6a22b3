import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { accessSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError, OperatingError } from '../../shared/errors.ts';
import { endChild } from './child.ts';
import { PACKAGE_ROOT } from './package-root.ts';

export interface PrivateServer {
  /** Holds the server's one-time token. */
  readonly url: string;
  stop(): Promise<void>;
}

/** The binary named by MIXFLEET_NATS_SERVER, or else one that is installed, or else the one a checkout fetched. */
export function findNatsServer(): string | undefined {
  const named = process.env.MIXFLEET_NATS_SERVER;
  if (named) {
    if (isExecutable(named)) return named;
    throw new InputError(`MIXFLEET_NATS_SERVER is ${named}, which is not a program. Correct or unset it.`);
  }
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', join(PACKAGE_ROOT, '.cache')];
  const name = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
  return folders
    .filter(Boolean)
    .map((folder) => join(folder, name))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Starts a server on a free loopback port. */
export async function startNatsServer(): Promise<PrivateServer> {
  const binary = findNatsServer();
  if (!binary) {
    throw new InputError(
      'No nats-server was found. Install one (apt install nats-server, or brew install nats-server), name a running one with --nats URL, or use --bus memory.',
    );
  }
  const folder = mkdtempSync(join(tmpdir(), 'mixfleet-nats-'));
  const token = `t${randomBytes(16).toString('hex')}`;
  const config = join(folder, 'nats.conf');
  writeFileSync(config, `host: 127.0.0.1\nport: -1\nauthorization { token: "${token}" }\n`);
  const child = spawn(binary, ['-c', config], { stdio: ['ignore', 'ignore', 'pipe'] });
  const stop = async (): Promise<void> => {
    await endChild(child);
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const port = await new Promise<string>((resolve, reject) => {
      let lastLine = '';
      const fail = (why: string): void => reject(new OperatingError(`${binary} did not start: ${why}`));
      createInterface(child.stderr).on('line', (line) => {
        lastLine = line;
        const listening = line.match(/Listening for client connections on 127\.0\.0\.1:(\d+)/);
        if (listening) resolve(listening[1]);
      });
      child.on('error', (error) => fail(error.message)).on('close', () => fail(lastLine || 'it exited at once'));
    });
    return { url: `nats://${token}@127.0.0.1:${port}`, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
