import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AuthorizationError,
  connect,
  credsAuthenticator,
  type Msg,
  type NatsConnection,
  PermissionViolationError,
  RequestError,
  type Subscription,
  TimeoutError,
} from '@nats-io/transport-node';
import { messageOf, OperatingError } from '../errors.ts';
import type { Failure } from '../protocol/endpoints.ts';
import { type Bus, NOT_RUNNING, NoAnswer, type Unsubscribe } from './bus.ts';
import type { Patience } from './calls.ts';
import { Denials, explainDenials } from './denials.ts';
import { type NatsAccess, natsAccess } from './nats-access.ts';
import { Parcels } from './parcels.ts';

const RECONNECT_MS = 100;
const RESUBSCRIBE_MS = 2000;

/**
 * Connects to an address (see `natsAccess`), and reconnects for as long as it takes. With `patience` it also waits for
 * a server that is not there yet, though not for one that refuses the credentials.
 */
export async function connectNats(address: string, patience?: Patience): Promise<NatsBus> {
  const access = natsAccess(address);
  for (;;) {
    try {
      return new NatsBus(await dial(access), access);
    } catch (error) {
      const why = `Cannot connect to NATS at ${access.hosts.join(' or ')}: ${messageOf(error) || 'connection refused'}.`;
      if (!patience || patience.signal?.aborted || error instanceof AuthorizationError) {
        throw new OperatingError(`${why} Check the address, the credentials and that the server runs.`);
      }
      patience.onWait?.(why);
      await sleep(RECONNECT_MS);
    }
  }
}

function dial({ hosts, login, creds, tls }: NatsAccess): Promise<NatsConnection> {
  return connect({
    servers: hosts,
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
}

/**
 * The client writes to its socket once more and then drops the socket's listeners. If the server has just gone, the
 * error of that write would have none, and end the process.
 */
function hangUp(connection: NatsConnection): Promise<void> {
  const socket = (connection as { protocol?: { transport?: { socket?: Socket } } }).protocol?.transport?.socket;
  if (socket) socket.removeAllListeners = () => Socket.prototype.removeAllListeners.call(socket).on('error', () => {});
  return connection.close();
}

export class NatsBus implements Bus {
  readonly connection: NatsConnection;
  /** Hears of each request that was answered here. */
  onAnswer?: (subject: string, seconds: number, failure: Failure | undefined) => void;
  /** Unless its owner listens for them, a denied subscription ends the bus. */
  readonly denials: Denials;
  readonly #access: NatsAccess;
  readonly #parcels: Parcels;
  #second: Promise<NatsConnection> | undefined;
  #abandoned: Error | undefined;

  constructor(connection: NatsConnection, access: NatsAccess) {
    this.connection = connection;
    this.#access = access;
    this.denials = new Denials(connection, (why, deaf) => deaf && void this.abandon(new OperatingError(why)));
    this.#parcels = new Parcels(connection, (subject, take) => this.#keepSubscribed(subject, undefined, take));
  }

  /** A connection of its own for JetStream, as a server whose store is stuck also stalls the connection that asked. */
  secondConnection(): Promise<NatsConnection> {
    if (this.connection.isClosed()) return Promise.reject(this.#closedError());
    this.#second ??= dial(this.#access).catch((error) => {
      this.#second = undefined;
      throw error;
    });
    return this.#second;
  }

  async request(subject: string, body: unknown, timeoutMs: number): Promise<unknown> {
    const payload = this.#parcels.pack(body);
    try {
      const reply = await this.connection.request(subject, payload, { timeout: timeoutMs });
      return await this.#parcels.unpack(reply.data);
    } catch (error) {
      if (this.connection.isClosed()) throw this.#closedError();
      if (error instanceof TimeoutError) throw new NoAnswer('it has not answered yet', true);
      const cause = (error as Error).cause ?? error;
      if (cause instanceof PermissionViolationError) throw new OperatingError(explainDenials([cause]));
      const absent = error instanceof RequestError && error.isNoResponders();
      throw new NoAnswer(absent ? NOT_RUNNING : messageOf(error));
    }
  }

  serve(subject: string, answer: (body: unknown) => Promise<unknown>, group = 'mixfleet'): Unsubscribe {
    return this.#listen(subject, group, async (body, message) => {
      const startMs = performance.now();
      const reply = await answer(body);
      if (reply === undefined) return;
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

  /** Resolves with the reason once the connection has ended. */
  async closed(): Promise<Error> {
    const why = await this.connection.closed();
    return why ? new OperatingError(`NATS closed the connection: ${messageOf(why)}`) : this.#closedError();
  }

  async close(): Promise<void> {
    void this.#second?.then(hangUp).catch(() => {});
    await hangUp(this.connection);
  }

  #closedError(): Error {
    return this.#abandoned ?? new OperatingError('The connection to NATS was closed.');
  }

  #listen(subject: string, queue: string | undefined, handle: (body: unknown, message: Msg) => unknown): Unsubscribe {
    return this.#keepSubscribed(subject, queue, (message) => {
      // A message that cannot be fetched or answered counts as lost, and its sender asks again.
      this.#parcels
        .unpack(message.data)
        .then((body) => handle(body, message))
        .catch(() => {});
    });
  }

  /** A denied subscription is tried again, as a server can reload its permissions. */
  #keepSubscribed(subject: string, queue: string | undefined, take: (message: Msg) => void): Unsubscribe {
    let subscription: Subscription | undefined;
    let retry: NodeJS.Timeout | undefined;
    const subscribe = (): void => {
      if (this.connection.isClosed()) return;
      subscription = this.connection.subscribe(subject, {
        queue,
        callback: (error, message) => {
          if (error) retry = setTimeout(subscribe, RESUBSCRIBE_MS).unref();
          else take(message);
        },
      });
    };
    subscribe();
    return () => {
      clearTimeout(retry);
      subscription?.unsubscribe();
    };
  }
}
