import { onTestFinished } from 'vitest';
import { startNatsServer } from '../../runtime/nats-server.ts';
import { connectNats, type NatsBus } from '../../shared/bus/nats-bus.ts';

export interface TestServer {
  readonly url: string;
  /** A new connection, closed with the server. */
  connect(): Promise<NatsBus>;
}

/**
 * A real server on a free loopback port, for the test that calls this. MIXFLEET_NATS_SERVER picks the binary, and the
 * test fails if there is none. Name such a file *.nats.test.ts: CI runs those against both supported versions.
 */
export async function natsServer(): Promise<TestServer> {
  const { url, stop } = await startNatsServer();
  const buses: NatsBus[] = [];
  onTestFinished(() => Promise.all(buses.map((bus) => bus.close())).then(stop));
  return {
    url,
    async connect() {
      const bus = await connectNats(url);
      buses.push(bus);
      return bus;
    },
  };
}
