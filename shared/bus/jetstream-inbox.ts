import {
  AckPolicy,
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstream,
  StorageType,
} from '@nats-io/jetstream';
import { type NatsConnection, nanos } from '@nats-io/transport-node';
import { messageOf } from '../errors.ts';
import { INPUT_TOPIC, subjectOf } from '../protocol/endpoints.ts';
import { MOST_INPUT_BYTES } from '../protocol/inputs.ts';
import { NoAnswer } from './bus.ts';
import { type Inbox, inputCount, type Mail, NOT_OPEN } from './inbox.ts';

const TIMEOUT_MS = 2000;
const MOST_MESSAGES = 2_000_000;
/** Together these bound the memory of one reading, whatever the messages hold. */
const FETCH_MESSAGES = 200;
const BYTES_PER_INPUT = 400;

/** A stream that is read from its start and purged once the log holds its messages, so no position has to be kept. */
export class JetStreamInbox implements Inbox {
  readonly #client: JetStreamClient;
  readonly #name: string;
  readonly #subject: string;

  constructor(connection: NatsConnection, run: string) {
    this.#client = jetstream(connection, { timeout: TIMEOUT_MS });
    this.#name = `mixfleet-input-${run}`;
    this.#subject = subjectOf(run, INPUT_TOPIC);
  }

  open(): Promise<void> {
    return this.#manage(async ({ streams }) => {
      const subjects = [this.#subject];
      await streams.update(this.#name, { subjects }).catch((error) => {
        if (!isMissing(error)) throw error;
        const limits = { max_msg_size: MOST_INPUT_BYTES, max_msgs: MOST_MESSAGES, discard: DiscardPolicy.New };
        return streams.add({ name: this.#name, subjects, storage: StorageType.File, ...limits });
      });
    });
  }

  async push(message: unknown): Promise<void> {
    try {
      await this.#client.publish(this.#subject, JSON.stringify(message));
    } catch (error) {
      const unheard = error instanceof Error && error.name === 'JetStreamNotEnabled';
      throw new NoAnswer(unheard ? NOT_OPEN : `NATS did not store it: ${messageOf(error)}`);
    }
  }

  peek(mostInputs: number): Promise<Mail> {
    return this.#manage(async ({ streams, consumers }) => {
      if ((await streams.info(this.#name)).state.messages === 0) return { messages: [], discard: async () => {} };
      const config = { ack_policy: AckPolicy.None, mem_storage: true, inactive_threshold: nanos(10_000) };
      const info = await consumers.add(this.#name, config);
      const consumer = this.#client.consumers.getConsumerFromInfo(info);
      const messages: unknown[] = [];
      let [inputs, bytes, lastSeq] = [0, 0, 0];
      while (messages.length < info.num_pending && inputs < mostInputs && bytes < mostInputs * BYTES_PER_INPUT) {
        const wanted = Math.min(FETCH_MESSAGES, info.num_pending - messages.length);
        const until = messages.length + wanted;
        for await (const message of await consumer.fetch({ max_messages: wanted, expires: TIMEOUT_MS })) {
          // A purge would destroy a message that was lost on its way here.
          if (message.info.deliverySequence !== messages.length + 1) throw new Error('a message was lost in reading');
          if (inputs >= mostInputs) break;
          messages.push(parse(message.string()));
          inputs += inputCount(messages[messages.length - 1]);
          bytes += message.data.length;
          lastSeq = message.seq;
        }
        if (messages.length < until) break;
      }
      await consumer.delete().catch(() => {}); // It expires by itself.
      const purge = (): Promise<unknown> => streams.purge(this.#name, { seq: lastSeq + 1 });
      return { messages, discard: async () => void (lastSeq > 0 && (await this.#manage(purge))) };
    });
  }

  seal(): Promise<void> {
    return this.#manage(async ({ streams }) => {
      await streams.update(this.#name, { subjects: [`${this.#subject}.sealed`] });
    });
  }

  remove(): Promise<void> {
    return this.#manage(async ({ streams }) => void (await streams.delete(this.#name)));
  }

  async #manage<T>(act: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    try {
      return await act(await this.#client.jetstreamManager(false));
    } catch (error) {
      throw new NoAnswer(`JetStream: ${messageOf(error)}`);
    }
  }
}

function isMissing(error: unknown): boolean {
  return error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
