import {
  AckPolicy,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstream,
  StorageType,
  type StreamInfo,
} from '@nats-io/jetstream';
import { type NatsConnection, PermissionViolationError } from '@nats-io/transport-node';
import { times } from '../collections.ts';
import { messageOf } from '../errors.ts';
import { MOST_INPUT_BYTES } from '../protocol/inputs.ts';
import { NoAnswer } from './bus.ts';
import { explainDenials } from './denials.ts';
import { type Inbox, inputCount, type Mail, NOT_OPEN } from './inbox.ts';
import {
  type InputStream,
  inputStreamOf,
  purgesTooMuch,
  READER_IDLE,
  remembersRefusedIds,
  requireFit,
} from './input-stream.ts';
import { forgetMessageIds, LEAST_WINDOW } from './message-ids.ts';
import type { NatsBus } from './nats-bus.ts';
import { UnfitStream } from './stream-needs.ts';
import { ensureStream, findStream, isOurs, replicate, requireSoleTaker } from './streams.ts';

const TIMEOUT_MS = 2000;
const MOST_MESSAGES = 2_000_000;
/** A stream's limit on a message counts its headers. */
const HEADER_BYTES = 4096;
/** Together these bound the memory of one reading, whatever the messages hold. */
const FETCH_MESSAGES = 200;
const BYTES_PER_INPUT = 400;
/** A message that holds no input. */
const FILLER = '[]';

interface Link {
  readonly connection: NatsConnection;
  readonly client: JetStreamClient;
  readonly manager: JetStreamManager;
}

/** A stream that is read from its start and purged once the log holds its messages, so no position has to be kept. */
export class JetStreamInbox implements Inbox {
  readonly #bus: NatsBus;
  readonly #stream: InputStream;
  readonly #name: string;

  constructor(bus: NatsBus, run: string) {
    this.#bus = bus;
    this.#stream = inputStreamOf(run);
    this.#name = this.#stream.name;
  }

  check(): Promise<void> {
    return this.#manage(async (link) => {
      await this.#ensure(link, this.#stream.closedSubject);
      await requireSoleTaker(link.manager, this.#name, this.#stream.subject);
    });
  }

  open(isNewRun = false): Promise<void> {
    return this.#manage(async (link) => {
      const { subject, closedSubject } = this.#stream;
      const info = await this.#ensure(link, subject);
      // An earlier run's messages have left the stream, but their ids have not.
      if (isNewRun && info.state.last_seq > info.state.messages) {
        const config = this.#isOpen(info) ? { ...info.config, subjects: [subject] } : (await this.#close(link)).config;
        await forgetMessageIds(link.client, link.manager, config, FILLER);
        if (!purgesTooMuch(link.connection)) await link.manager.streams.purge(this.#name, { filter: closedSubject });
      }
      if (this.#isOpen(info)) return;
      await requireSoleTaker(link.manager, this.#name, subject);
      await link.manager.streams.update(this.#name, { subjects: [subject] });
    });
  }

  async openEmpty(): Promise<void> {
    // One that `check` has just made is kept, which spares a cluster a second election.
    const info = await this.#manage(({ manager }) => findStream(manager, this.#name));
    if (info && (this.#isOpen(info) || info.state.last_seq > 0)) await this.remove();
    await this.open(true);
  }

  push(message: unknown): Promise<void> {
    return this.#manage(async ({ connection, client, manager }) => {
      // The world may be down, and would then not notice that the stream has become unfit.
      const info = await findStream(manager, this.#name);
      if (!info || !this.#isOpen(info)) throw new NoAnswer(NOT_OPEN);
      requireFit(connection, this.#stream, info);
      await client.publish(this.#stream.subject, JSON.stringify(message)).catch((error) => {
        if (!(error instanceof Error && error.name === 'JetStreamNotEnabled')) throw error;
        throw new NoAnswer('the stream of its input has just closed, or has no leader as a NATS node is down');
      });
    });
  }

  peek(mostInputs: number): Promise<Mail> {
    return this.#manage(async (link) => {
      const info = await link.manager.streams.info(this.#name);
      requireFit(link.connection, this.#stream, info);
      replicate(link.connection, link.manager, info);
      const { messages, sequences } = await this.#read(link, info, mostInputs);
      const discard = async (): Promise<void> => {
        if (sequences.length > 0) await this.#manage((later) => this.#discard(later, sequences));
      };
      return { messages, discard };
    });
  }

  drain(): Promise<readonly unknown[]> {
    return this.#manage(async (link) => {
      const { streams } = link.manager;
      const sealed = this.#stream.closedSubject;
      await this.#close(link);
      // Neither adds or removes input. A cluster applies it after all that came before it, so the stream is then complete.
      if (purgesTooMuch(link.connection)) await link.client.publish(sealed, FILLER).catch(unlessRefused);
      else await streams.purge(this.#name, { filter: sealed });
      const info = await streams.info(this.#name);
      const { messages, sequences } = await this.#read(link, info, Number.POSITIVE_INFINITY);
      const { state, config } = await streams.info(this.#name);
      if (!config.subjects.includes(sealed) || (state.messages > 0 && (sequences.at(-1) ?? 0) < state.last_seq)) {
        throw new Error('some input has yet to be read');
      }
      return messages.filter((message) => !Array.isArray(message) || message.length > 0);
    });
  }

  remove(): Promise<void> {
    return this.#manage(async (link) => {
      const { streams } = link.manager;
      const info = await findStream(link.manager, this.#name);
      if (!info) return;
      if (isOurs(info)) return void (await streams.delete(this.#name));
      await this.#close(link);
      if (!purgesTooMuch(link.connection)) return void (await streams.purge(this.#name));
      const { messages, first_seq, last_seq } = (await streams.info(this.#name)).state;
      if (messages > 0)
        await this.#discard(
          link,
          times(last_seq - first_seq + 1, (at) => first_seq + at),
        );
    });
  }

  /** Finds the stream and refuses it if it is unfit, or else makes it with this subject. */
  async #ensure({ connection, manager }: Link, subject: string): Promise<StreamInfo> {
    const limits = { max_msg_size: MOST_INPUT_BYTES + HEADER_BYTES, max_msgs: MOST_MESSAGES };
    const window = remembersRefusedIds(connection) && { duplicate_window: LEAST_WINDOW };
    const wanted = { name: this.#name, subjects: [subject], storage: StorageType.File, ...limits, ...window };
    const info = await ensureStream(connection, manager, wanted);
    requireFit(connection, this.#stream, info);
    return info;
  }

  #close({ manager }: Link): Promise<StreamInfo> {
    return manager.streams.update(this.#name, { subjects: [this.#stream.closedSubject] });
  }

  async #discard(link: Link, sequences: readonly number[]): Promise<void> {
    if (!purgesTooMuch(link.connection)) {
      await link.manager.streams.purge(this.#name, { seq: sequences[sequences.length - 1] + 1 });
      return;
    }
    for (let first = 0; first < sequences.length; first += FETCH_MESSAGES) {
      await Promise.all(
        sequences
          .slice(first, first + FETCH_MESSAGES)
          .map((sequence) => link.manager.streams.deleteMessage(this.#name, sequence, false).catch(unlessGone)),
      );
    }
  }

  #isOpen({ config }: StreamInfo): boolean {
    return config.subjects?.includes(this.#stream.subject) ?? false;
  }

  async #read(
    { client, manager }: Link,
    { state }: StreamInfo,
    mostInputs: number,
  ): Promise<{ messages: unknown[]; sequences: number[] }> {
    const messages: unknown[] = [];
    const sequences: number[] = [];
    let [inputs, bytes] = [0, 0];
    if (state.messages === 0) return { messages, sequences };
    const config = { ack_policy: AckPolicy.None, mem_storage: true, inactive_threshold: READER_IDLE };
    const info = await manager.consumers.add(this.#name, config);
    const consumer = client.consumers.getConsumerFromInfo(info);
    while (messages.length < info.num_pending && inputs < mostInputs && bytes < mostInputs * BYTES_PER_INPUT) {
      const wanted = Math.min(FETCH_MESSAGES, info.num_pending - messages.length);
      const until = messages.length + wanted;
      const batch = await consumer.fetch({ max_messages: wanted, expires: TIMEOUT_MS });
      // A node that dies never says that the fetch has expired.
      const timer = setTimeout(() => batch.stop(), 2 * TIMEOUT_MS).unref();
      for await (const message of batch) {
        // A purge would destroy a message that was lost on its way here.
        if (message.info.deliverySequence !== messages.length + 1) throw new Error('a message was lost in reading');
        if (inputs >= mostInputs) break;
        messages.push(parse(message.string()));
        inputs += inputCount(messages[messages.length - 1]);
        bytes += message.data.length;
        sequences.push(message.seq);
      }
      clearTimeout(timer);
      if (messages.length < until) break;
    }
    await consumer.delete().catch(() => {}); // It expires by itself.
    return { messages, sequences };
  }

  async #manage<T>(act: (link: Link) => Promise<T>): Promise<T> {
    try {
      const connection = await this.#bus.secondConnection();
      const client = jetstream(connection, { timeout: TIMEOUT_MS });
      return await act({ connection, client, manager: await client.jetstreamManager(false) });
    } catch (error) {
      if (error instanceof NoAnswer || error instanceof UnfitStream) throw error;
      const cause = (error as Error).cause ?? error;
      throw new NoAnswer(
        `JetStream: ${cause instanceof PermissionViolationError ? explainDenials([cause]) : messageOf(error)}`,
      );
    }
  }
}

/** Servers have three codes for a message that is no longer there. */
function unlessGone(error: unknown): void {
  if (!(error instanceof JetStreamApiError && [10037, 10043, 10057].includes(error.code))) throw error;
}

/** A full stream refuses a message. */
function unlessRefused(error: unknown): void {
  if (!(error instanceof JetStreamApiError)) throw error;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
