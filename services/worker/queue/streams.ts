import { gunzipSync, gzipSync } from 'node:zlib';
import {
  AckPolicy,
  type Consumer,
  type JetStreamClient,
  type JetStreamManager,
  jetstream,
  jetstreamManager,
  RetentionPolicy,
} from '@nats-io/jetstream';
import { type NatsConnection, nanos } from '@nats-io/transport-node';
import * as z from 'zod';
import { withJetStream } from '../../../shared/bus/jetstream-trouble.ts';
import type { NatsBus } from '../../../shared/bus/nats-bus.ts';
import { ensureStream } from '../../../shared/bus/streams.ts';
import { LIMITS } from '../../../shared/limits.ts';
import { hashOf, type PackedScenario } from '../job.ts';
import { requireFitConsumer, requireFitShelf } from './needs.ts';

/** A run whose worker has been silent for this long goes to another. */
export const SILENCE_MS = 8000;
const KEPT_MS = 7 * 24 * 3_600_000;
const MOST_PART_BYTES = 512 * 1024;
/** Ample for a ticket or a result, which holds the settings and the measures. */
const MOST_NOTE_BYTES = 64 * 1024;
const CONSUMER = 'workers';

/** Each is a stream with one message for each subject `mixfleet-sweep.v1.SHELF.SWEEP.NAME`. */
const SHELVES = ['jobs', 'results', 'scenarios'] as const;
type Shelf = (typeof SHELVES)[number];

const streamOf = (shelf: Shelf): string => `mixfleet-sweep-${shelf}`;
const subjectOf = (shelf: Shelf, ...tokens: string[]): string => ['mixfleet-sweep.v1', shelf, ...tokens].join('.');
const token = z.string().regex(/^[0-9a-f]{1,64}$/);

/** The settings are checked once the version is known to match. */
export const ticketSchema = z.object({
  version: z.string().max(100),
  sweep: token,
  key: token,
  scenario: z.object({ id: token, parts: z.int().min(1) }),
  settings: z.unknown(),
});
export type Ticket = z.infer<typeof ticketSchema>;

/** What sweeps and workers share on a NATS server. */
export class SweepStreams {
  readonly #connection: NatsConnection;
  readonly #client: JetStreamClient;
  readonly #manager: JetStreamManager;

  private constructor(connection: NatsConnection, manager: JetStreamManager) {
    this.#connection = connection;
    this.#client = jetstream(connection);
    this.#manager = manager;
  }

  static open(bus: NatsBus): Promise<SweepStreams> {
    return withJetStream(bus, "A sweep's queue", async () => {
      const streams = new SweepStreams(bus.connection, await jetstreamManager(bus.connection));
      await streams.create();
      return streams;
    });
  }

  /** Creates what is missing, and gives the consumer that all workers share. */
  async create(): Promise<Consumer> {
    for (const shelf of SHELVES) {
      const name = streamOf(shelf);
      const retention = shelf === 'jobs' ? RetentionPolicy.Workqueue : RetentionPolicy.Limits;
      const subject = subjectOf(shelf, '>');
      const wanted = { name, subjects: [subject], retention, max_msgs_per_subject: 1, max_age: nanos(KEPT_MS) };
      const { config } = await ensureStream(this.#connection, this.#manager, wanted);
      const messageBytes = shelf === 'scenarios' ? MOST_PART_BYTES : MOST_NOTE_BYTES;
      requireFitShelf(config, { subject, retention, messageBytes });
    }
    const { consumers } = this.#manager;
    const config = { durable_name: CONSUMER, ack_policy: AckPolicy.Explicit, ack_wait: nanos(SILENCE_MS) };
    const info = await consumers.info(streamOf('jobs'), CONSUMER).catch(() => consumers.add(streamOf('jobs'), config));
    requireFitConsumer(streamOf('jobs'), info.config);
    return this.#client.consumers.getConsumerFromInfo(info);
  }

  /** Whether any worker is waiting for a run or performing one. */
  async hasWorkers(): Promise<boolean> {
    const { num_waiting, num_ack_pending } = await this.#manager.consumers.info(streamOf('jobs'), CONSUMER);
    return num_waiting + num_ack_pending > 0;
  }

  async put(shelf: Shelf, sweep: string, name: string, content: string | Uint8Array): Promise<void> {
    await this.#client.publish(subjectOf(shelf, sweep, name), content);
  }

  async get(shelf: Shelf, sweep: string, name: string): Promise<Buffer | undefined> {
    const last_by_subj = subjectOf(shelf, sweep, name);
    const message = await this.#manager.streams.getMessage(streamOf(shelf), { last_by_subj });
    return message ? Buffer.from(message.data) : undefined;
  }

  async names(shelf: Shelf, sweep: string): Promise<Set<string>> {
    const subjects_filter = subjectOf(shelf, sweep, '*');
    const { state } = await this.#manager.streams.info(streamOf(shelf), { subjects_filter });
    return new Set(Object.keys(state.subjects ?? {}).map((subject) => subject.slice(subjects_filter.length - 1)));
  }

  async remove(shelf: Shelf, sweep: string, name = '*'): Promise<void> {
    await this.#manager.streams.purge(streamOf(shelf), { filter: subjectOf(shelf, sweep, name) });
  }

  /** A scenario, compressed and cut into named parts that fit in a message. */
  partsOf({ id, text }: PackedScenario): Map<string, Uint8Array> {
    const bytes = gzipSync(text);
    const size = Math.min(MOST_PART_BYTES, Math.floor((this.#connection.info?.max_payload ?? MOST_PART_BYTES) / 2));
    const parts = new Map<string, Uint8Array>();
    for (let at = 0; at < bytes.length; at += size) parts.set(`${id}-${parts.size}`, bytes.subarray(at, at + size));
    return parts;
  }

  /** Undefined if the scenario is gone or damaged. */
  async scenarioOf({ sweep, scenario: { id, parts } }: Ticket): Promise<PackedScenario | undefined> {
    const pieces: Buffer[] = [];
    while (pieces.length < parts) {
      const piece = await this.get('scenarios', sweep, `${id}-${pieces.length}`);
      if (!piece) return undefined;
      pieces.push(piece);
    }
    try {
      const text = gunzipSync(Buffer.concat(pieces), { maxOutputLength: LIMITS.inputFileBytes }).toString();
      return hashOf(text) === id ? { id, text } : undefined;
    } catch {
      return undefined;
    }
  }
}
