import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { accessSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { PRIVATE_TOKEN_PREFIX } from '../shared/bus/nats-access.ts';
import { InputError, messageOf, OperatingError } from '../shared/errors.ts';
import { startOrphanGuard } from './orphan-guard.ts';
import { PACKAGE_ROOT } from './package-root.ts';
import { type Life, supervise } from './supervise.ts';

export const HOW_TO_INSTALL =
  'install one: apt install nats-server, brew install nats-server, or a release from https://nats.io/download';

interface PrivateServer {
  /** Holds the server's one-time token. */
  readonly url: string;
  /** Resolves with the reason if the server cannot be kept running. */
  readonly lost: Promise<Error>;
  stop(): Promise<void>;
}

/** The binary named by MIXFLEET_NATS_SERVER, or else one that is installed, or else the one a checkout fetched. */
export function findNatsServer(): string | undefined {
  const named = process.env.MIXFLEET_NATS_SERVER;
  if (named) {
    if (isExecutable(named)) return named;
    throw new InputError(`MIXFLEET_NATS_SERVER is ${named}, which is not a program. Correct or unset it.`);
  }
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', join(PACKAGE_ROOT, '.cache', 'bin')];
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

/**
 * Starts a server on a free loopback port, and again on that port whenever it dies. JetStream keeps its data in
 * `storeFolder`, which stays, or else in a temporary folder.
 */
export async function startNatsServer(storeFolder?: string): Promise<PrivateServer> {
  const binary = findNatsServer();
  if (!binary) {
    throw new InputError(
      `No nats-server was found. Use --bus memory, name a running server with --nats URL, or ${HOW_TO_INSTALL}.`,
    );
  }
  const folder = mkdtempSync(join(tmpdir(), 'mixfleet-nats-'));
  const guard = startOrphanGuard({ folder });
  const token = PRIVATE_TOKEN_PREFIX + randomBytes(16).toString('hex');
  const config = join(folder, 'nats.conf');
  let port = '-1';
  let onReady = (): void => {};
  let onFailure = (_: Error): void => {};
  const ready = new Promise<void>((resolve) => {
    onReady = resolve;
  });
  const lost = new Promise<Error>((resolve) => {
    onFailure = resolve;
  });
  const start = (): Life => {
    const args = ['-c', config, '-a', '127.0.0.1', '-p', port, '-js', '-sd', storeFolder ?? folder];
    // It only passes messages between a few services, which one thread does with less delay than several.
    const child = spawn(binary, args, {
      env: { GOMAXPROCS: '1', ...process.env },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    guard.watch(child.pid);
    child.on('exit', () => guard.watch(undefined));
    const life = { child, askedToStop: false, lastWords: '' };
    createInterface(child.stderr).on('line', (line) => {
      life.lastWords = line;
      if (/Trapped "(interrupt|terminated)"|Initiating Shutdown/.test(line)) life.askedToStop = true;
      const listening = line.match(/Listening for client connections on 127\.0\.0\.1:(\d+)/);
      if (!listening) return;
      port = listening[1];
      onReady();
    });
    child.on('close', (_, signal) => {
      const interrupted = life.askedToStop || signal === 'SIGINT' || signal === 'SIGTERM';
      if (port === '-1' && interrupted) onFailure(new OperatingError('It was interrupted.'));
    });
    return life;
  };
  let end = async (): Promise<void> => {};
  const stop = async (): Promise<void> => {
    await end();
    rmSync(folder, { recursive: true, force: true });
    await guard.dismiss();
  };
  try {
    writeFileSync(config, `authorization { token: "${token}" }\n`);
    end = supervise({ title: 'nats-server', start, needed: () => true, onFailure });
    await Promise.race([ready, lost.then((error) => Promise.reject(error))]);
    return { url: `nats://${token}@127.0.0.1:${port}`, lost, stop };
  } catch (error) {
    await stop();
    throw new OperatingError(`${binary} did not start. ${messageOf(error)}`);
  }
}
