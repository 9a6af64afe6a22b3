import type { Bus } from '../shared/bus/bus.ts';
import { MemoryBus } from '../shared/bus/memory-bus.ts';
import { InputError } from '../shared/errors.ts';
import { startNatsServer } from './nats-server.ts';

/** Long enough for a server that was killed just after it started to come back. */
const RESTART_WAIT_MS = 3000;

export interface TransportOptions {
  /** `memory` runs every service in this process. `nats` gives each its own, on a private server unless `nats` is set. */
  readonly bus?: 'memory' | 'nats';
  /** The address of a running NATS server. */
  readonly nats?: string;
}

export interface Transport {
  readonly bus: Bus;
  /** The server's address, or null in-process. */
  readonly url: string | null;
  close(): Promise<void>;
}

/** A private server keeps its JetStream data in `storeFolder`, which stays, or else in a temporary folder. */
export async function openTransport({ bus: kind, nats }: TransportOptions, storeFolder?: string): Promise<Transport> {
  if (kind === 'memory' && nats !== undefined) {
    throw new InputError('A NATS address was given with the memory bus, which uses no server. Drop one of the two.');
  }
  if (kind !== 'nats' && nats === undefined) {
    const bus = new MemoryBus();
    return { bus, url: null, close: () => bus.close() };
  }
  const { connectNats } = await import('../shared/bus/nats-bus.ts');
  if (nats !== undefined) {
    const bus = await connectNats(nats);
    return { bus, url: nats, close: () => bus.close() };
  }
  const server = await startNatsServer(storeFolder);
  try {
    const bus = await connectNats(server.url, { signal: AbortSignal.timeout(RESTART_WAIT_MS) });
    void server.lost.then((error) => bus.abandon(error));
    return { bus, url: server.url, close: () => bus.close().finally(server.stop) };
  } catch (error) {
    await server.stop();
    throw error;
  }
}
