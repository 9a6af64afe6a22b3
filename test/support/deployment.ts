import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { endChild } from '../../runtime/end-child.ts';
import { findNatsServer } from '../../runtime/nats-server.ts';

/** Loopback ports that were free a moment ago, all different. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A nats-server with exactly these arguments, until the test ends. Resolves with a way to kill it sooner. */
export async function serverWith(args: readonly string[]): Promise<() => Promise<unknown>> {
  const child = spawn(findNatsServer() as string, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => endChild(child));
  let log = '';
  await new Promise<void>((resolve, reject) => {
    child.on('close', () => reject(new Error(log)));
    child.stderr.on('data', (text) => {
      log += text;
      if (log.includes('Server is ready')) resolve();
    });
  });
  return () => (child.kill('SIGKILL') ? once(child, 'close') : Promise.resolve());
}

/** The status of a GET, or 0 if nothing listens. */
export function statusAt(url: string): Promise<number> {
  return fetch(url).then(
    ({ status }) => status,
    () => 0,
  );
}
