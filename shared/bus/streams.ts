import {
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { UnfitStream } from './stream-needs.ts';

/** Tells our streams from those that an operator made beforehand, whose settings are left alone. */
const OURS = 'Made by mixfleet.';
const REPLICAS = 3;
const MOST_BYTES = 2 ** 30;
const LEAST_BYTES = 2 ** 20;
/** An account's store must also hold the other streams. */
const SHARE_OF_STORE = 1 / 8;
/** JetStream's error codes. */
const NEEDS_MAX_BYTES = 10113;
const TOO_LARGE = [10002, 10023, 10047, 10122];

export type StreamWanted = Partial<StreamConfig> & { readonly name: string };

/** Finds a stream or makes it: with three replicas in a cluster, and with a size where the account asks for one. */
export async function ensureStream(
  connection: NatsConnection,
  manager: JetStreamManager,
  wanted: StreamWanted,
): Promise<StreamInfo> {
  const found = await findStream(manager, wanted.name);
  if (found) {
    replicate(connection, manager, found);
    return found;
  }
  for (const subject of wanted.subjects ?? []) await requireSoleTaker(manager, wanted.name, subject);
  const config = { ...wanted, description: OURS, discard: DiscardPolicy.New };
  if (!connection.info?.cluster) return addSized(manager, config);
  return addSized(manager, { ...config, num_replicas: REPLICAS }).catch((error) => {
    // A node is down, or the account allows no replicas.
    if (error instanceof JetStreamApiError) return addSized(manager, config);
    throw error;
  });
}

/** A subject can belong to one stream only. */
export async function requireSoleTaker(manager: JetStreamManager, name: string, subject: string): Promise<void> {
  const other = (await manager.streams.names(subject).next()).find((each) => each !== name);
  if (other === undefined) return;
  throw new UnfitStream(
    `The stream ${other} takes the messages on ${subject}, which mixfleet reads from the stream ${name}. Change the subjects of ${other} so that they leave these out.`,
  );
}

export function findStream(manager: JetStreamManager, name: string): Promise<StreamInfo | undefined> {
  return manager.streams.info(name).catch((error) => {
    if (codeIn(error) === JetStreamApiCodes.StreamNotFound) return undefined;
    throw error;
  });
}

export function isOurs({ config }: StreamInfo): boolean {
  return config.description === OURS;
}

const lastTriedMs = new WeakMap<NatsConnection, Map<string, number>>();
const REPLICATE_EVERY_MS = 3000;

/** Gives a stream that was made while a node was down its replicas, if the cluster now has room. It does not wait. */
export function replicate(connection: NatsConnection, manager: JetStreamManager, info: StreamInfo): void {
  const { name, num_replicas } = info.config;
  if (!connection.info?.cluster || !isOurs(info) || num_replicas >= REPLICAS) return;
  const tried = lastTriedMs.get(connection) ?? new Map<string, number>();
  if (performance.now() < (tried.get(name) ?? -REPLICATE_EVERY_MS) + REPLICATE_EVERY_MS) return;
  lastTriedMs.set(connection, tried.set(name, performance.now()));
  manager.streams.update(name, { num_replicas: REPLICAS }).catch(() => {});
}

async function addSized(manager: JetStreamManager, config: StreamWanted): Promise<StreamInfo> {
  try {
    return await manager.streams.add(config);
  } catch (error) {
    if (codeIn(error) !== NEEDS_MAX_BYTES) throw error;
  }
  const replicas = config.num_replicas ?? 1;
  const account = await manager.getAccountInfo();
  const { limits } = account.tiers?.[replicas > 1 ? 'R3' : 'R1'] ?? account;
  const bounds = [MOST_BYTES, limits.storage_max_stream_bytes, (limits.max_storage * SHARE_OF_STORE) / replicas];
  for (let bytes = Math.min(...bounds.filter((bound) => bound > 0)); ; bytes /= 2) {
    try {
      return await manager.streams.add({ ...config, max_bytes: Math.floor(bytes) });
    } catch (error) {
      if (!TOO_LARGE.includes(codeIn(error)) || bytes < 2 * LEAST_BYTES) throw error;
    }
  }
}

function codeIn(error: unknown): number {
  return error instanceof JetStreamApiError ? error.code : 0;
}
