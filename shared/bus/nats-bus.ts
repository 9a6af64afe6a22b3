import { setTimeout as sleep } from 'node:timers/promises';
import {
  AuthorizationError,
  connect,
  credsAuthenticator,
  type Msg,
  type NatsConnection,
  RequestError,
  TimeoutError,
} from '@nats-io/transport-node';
import { messageOf, OperatingError } from '../errors.ts';
import type { Failure } from '../protocol/endpoints.ts';
import { type Bus, NOT_RUNNING, NoAnswer, type Unsubscribe } from './bus.ts';
import type { Patience } from './calls.ts';
import { natsAccess } from './nats-access.ts';
import { Parcels } from './parcels.ts';

const RECONNECT_MS = 100;

/**
 * Connects to an address (see `natsAccess`), and reconnects for as long as it takes. With `patience` it also waits for
 * a server that is not there yet, though not for one that refuses the credentials.
 */
export async function connectNats(address: string, patience?: Patience): Promise<NatsBus> {
  const { host, login, creds, tls } = natsAccess(address);
  for (;;) {
    try {
      const connection = await connect({
        servers: host,
        ...login,
        ...(creds && { authenticator: credsAuthenticator(Buffer.from(creds)) }),
        ...(tls && { tls }),
        maxReconnectAttempts: -1,
        reconnectTimeWait: RECONNECT_MS,
        // A connection that died without a word is noticed within half a minute.
        pingInterval: 10_000,
        timeout: 5000,
        noAsyncTraces: true,
      });
      return new NatsBus(connection);
    } catch (error) {
      const why = `Cannot connect to NATS at ${host}: ${messageOf(error) || 'connection refused'}.`;
      if (!patience || patience.signal?.aborted || error instanceof AuthorizationError) {
        throw new OperatingError(`${why} Check the address, the credentials and that the server runs.`);
      }
      patience.onWait?.(why);
      await sleep(RECONNECT_MS);
    }
  }
}

export class NatsBus implements Bus {
  readonly connection: NatsConnection;
  /** Hears of each request that was answered here. */
  onAnswer?: (subject: string, seconds: number, failure: Failure | undefined) => void;
  readonly #parcels: Parcels;
  #abandoned: Error | undefined;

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
      if (this.connection.isClosed()) throw this.#closedError();
      if (error instanceof TimeoutError) throw new NoAnswer('it has not answered yet', true);
      const absent = error instanceof RequestError && error.isNoResponders();
      throw new NoAnswer(absent ? NOT_RUNNING : messageOf(error));
    }
  }

  serve(subject: string, answer: (body: unknown) => Promise<unknown>): Unsubscribe {
    return this.#listen(subject, 'mixfleet', async (body, message) => {
      const startMs = performance.now();
      const reply = await answer(body);
      message.respond(this.#parcels.pack(reply));
      this.onAnswer?.(subject, (performance.now() - startMs) / 1000, (reply as { error?: Failure } | null)?.error);
    });
  }

  publish(subject: string, body: unknown): void {
    if (!this.connection.isClosed()) this.connection.publish(subject, this.#parcels.pack(body));
  }

  subscribe(subject: string, receive: (body: unknown) => void): Unsubscribe {
    return this.#listen(subject, undefined, receive);
  }

  async flush(): Promise<void> {
    while (!this.connection.isClosed()) {
      try {
        return await this.connection.flush();
      } catch {
        await sleep(RECONNECT_MS); // The connection dropped. Subscriptions are sent again when it is back.
      }
    }
    throw this.#closedError();
  }

  /** Gives up on a server that will not come back. Requests then fail with the reason. */
  abandon(reason: Error): Promise<void> {
    this.#abandoned = reason;
    return this.close();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  #closedError(): Error {
    return this.#abandoned ?? new OperatingError('The connection to NATS was closed.');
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
