import { connect, type Msg, type NatsConnection, RequestError, TimeoutError } from '@nats-io/transport-node';
import { InputError, messageOf, OperatingError } from '../errors.ts';
import { type Bus, NoAnswer, type Unsubscribe } from './bus.ts';
import { Parcels } from './parcels.ts';

/** Connects to `nats://[token@ or user:password@]host:port`, and reconnects for as long as it takes. */
export async function connectNats(address: string): Promise<NatsBus> {
  const url = parseAddress(address);
  const [user, pass] = [url.username, url.password].map(decodeURIComponent);
  try {
    const connection = await connect({
      servers: url.host,
      ...(pass ? { user, pass } : user ? { token: user } : {}),
      maxReconnectAttempts: -1,
      reconnectTimeWait: 100,
      timeout: 5000,
      noAsyncTraces: true,
    });
    return new NatsBus(connection);
  } catch (error) {
    throw new OperatingError(
      `Cannot connect to NATS at ${url.host}: ${messageOf(error)}. Check the address, the credentials and that the server runs.`,
    );
  }
}

function parseAddress(address: string): URL {
  const text = address.includes('://') ? address : `nats://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.host || url.protocol !== 'nats:') {
    throw new InputError('The NATS address is not valid. Write it like nats://127.0.0.1:4222.');
  }
  return url;
}

export class NatsBus implements Bus {
  readonly connection: NatsConnection;
  readonly #parcels: Parcels;

  constructor(connection: NatsConnection) {
    this.connection = connection;
    this.#parcels = new Parcels(connection);
  }

  async request(subject: string, body: unknown, timeoutMs: number): Promise<unknown> {
    const payload = this.#parcels.pack(body);
    try {
      const reply = await this.connection.request(subject, payload, { timeout: timeoutMs });
      return await this.#parcels.unpack(reply.data);
    } catch (error) {
      if (this.connection.isClosed()) throw new OperatingError('The connection to NATS was closed.');
      if (error instanceof TimeoutError) throw new NoAnswer('it has not answered yet', true);
      const absent = error instanceof RequestError && error.isNoResponders();
      throw new NoAnswer(absent ? 'it is not running' : messageOf(error));
    }
  }

  serve(subject: string, answer: (body: unknown) => Promise<unknown>): Unsubscribe {
    return this.#listen(subject, 'mixfleet', async (body, message) => {
      message.respond(this.#parcels.pack(await answer(body)));
    });
  }

  publish(subject: string, body: unknown): void {
    if (!this.connection.isClosed()) this.connection.publish(subject, this.#parcels.pack(body));
  }

  subscribe(subject: string, receive: (body: unknown) => void): Unsubscribe {
    return this.#listen(subject, undefined, receive);
  }

  flush(): Promise<void> {
    return this.connection.flush();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  #listen(subject: string, queue: string | undefined, handle: (body: unknown, message: Msg) => unknown): Unsubscribe {
    const subscription = this.connection.subscribe(subject, {
      queue,
      callback: (error, message) => {
        if (error) return;
        // A message that cannot be fetched or answered counts as lost, and its sender asks again.
        this.#parcels
          .unpack(message.data)
          .then((body) => handle(body, message))
          .catch(() => {});
      },
    });
    return () => subscription.unsubscribe();
  }
}
