import { fork } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { execute } from './execute.ts';
import { statePath } from './paths.ts';

export interface Attachment {
  /** The file that holds the service's network namespace. */
  readonly namespace: string;
  readonly hostsFile: string;
}

/** Gives a service an address and a name on its project's network, which has no link to this machine's. */
export function attach(project: string, service: string): Attachment {
  const hub = statePath('networks', project, 'hub');
  const hostsFile = statePath('networks', project, 'hosts');
  const namespace = statePath('networks', project, 'services', service);
  if (!existsSync(hub)) {
    makeNamespace(hub);
    ip(hub, 'link add name bridge0 up type bridge');
    writeFileSync(hostsFile, '127.0.0.1 localhost\n');
  }
  if (!existsSync(namespace)) {
    const number = readFileSync(hostsFile, 'utf8').split('\n').length;
    makeNamespace(namespace);
    ip(hub, `link add name port${number} up master bridge0 type veth peer name eth0 netns`, namespace);
    ip(namespace, `address add 172.18.0.${number}/24 dev eth0`);
    ip(namespace, 'link set dev eth0 up');
    appendFileSync(hostsFile, `172.18.0.${number} ${service}\n`);
  }
  return { namespace, hostsFile };
}

/** Leads a port of this machine's loopback to a service's address, and returns the process that does so. */
export async function publish({ namespace }: Attachment, published: number, target: number): Promise<number> {
  const server = createServer().listen(published, '127.0.0.1');
  await once(server, 'listening');
  const forwarder = fork(new URL('forward-port.ts', import.meta.url), [String(target)], {
    execPath: 'nsenter',
    execArgv: [`--net=${namespace}`, process.execPath, ...process.execArgv],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    detached: true,
  });
  await once(forwarder, 'message');
  forwarder.send('server', server);
  await once(forwarder, 'disconnect');
  server.close();
  forwarder.unref();
  return forwarder.pid as number;
}

function makeNamespace(file: string): void {
  writeFileSync(file, '');
  execute(['unshare', `--net=${file}`, 'ip', 'link', 'set', 'dev', 'lo', 'up']);
}

function ip(namespace: string, words: string, ...more: string[]): void {
  execute(['nsenter', `--net=${namespace}`, 'ip', ...words.split(' '), ...more]);
}
