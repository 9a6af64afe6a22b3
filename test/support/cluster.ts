import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { freePorts, serverWith, statusAt } from './deployment.ts';
import { tempFolder } from './folders.ts';
import { eventually } from './live.ts';

/** A server on loopback with this configuration, until the test ends. */
export async function configuredServer(config: string) {
  const [[port], folder] = [await freePorts(1), tempFolder()];
  const [file, pidFile] = [join(folder, 'nats.conf'), join(folder, 'pid')];
  const configure = (text: string) => writeFileSync(file, `jetstream { store_dir: "${folder}" }\n${text}`);
  configure(config);
  await serverWith(['-a', '127.0.0.1', '-p', `${port}`, '-c', file, '-P', pidFile]);
  const reload = (text: string) => {
    configure(text);
    process.kill(Number(readFileSync(pidFile, 'utf8')), 'SIGHUP');
  };
  return { host: `127.0.0.1:${port}`, reload };
}

/** Three JetStream nodes on loopback, until the test ends. */
export async function natsCluster() {
  const ports = await freePorts(9);
  const routes = ports.slice(3, 6).map((port) => `nats://127.0.0.1:${port}`);
  const args = routes.map((route, node) => [
    ...['-a', '127.0.0.1', '-p', `${ports[node]}`, '-n', `n${node}`, '-js', '-sd', tempFolder()],
    ...['--cluster_name', 'test', '--cluster', route, '--routes', routes.join(','), '-m', `${ports[6 + node]}`],
  ]);
  const kills = await Promise.all(args.map(serverWith));
  const url = ports
    .slice(0, 3)
    .map((port) => `nats://127.0.0.1:${port}`)
    .join(',');
  const withManager = async (use) => {
    const bus = await connectNats(url);
    try {
      return await use(await jetstreamManager(bus.connection, { timeout: 1000 }));
    } finally {
      await bus.close();
    }
  };
  await eventually(() => withManager(({ streams }) => streams.names().next()));
  return {
    url,
    kill: (node: number) => kills[node](),
    restart: async (node: number) => {
      kills[node] = await serverWith(args[node]);
    },
    /** Resolves with the stream's leader once all three nodes have all of it. */
    replicated: async (stream: string) => {
      // A node counts as current before it has the messages, and cannot vote until then.
      for (const port of ports.slice(6)) {
        await eventually(async () => (await statusAt(`http://127.0.0.1:${port}/healthz`)) === 200);
      }
      const { leader } = await eventually(async () => {
        const { cluster } = await withManager(({ streams }) => streams.info(stream));
        return (
          cluster.leader &&
          cluster.replicas?.filter(({ current, offline }) => current && !offline).length === 2 &&
          cluster
        );
      });
      return Number(leader.slice(1));
    },
  };
}
