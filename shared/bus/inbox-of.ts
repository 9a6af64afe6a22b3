import { perObject, RecentCache } from '../collections.ts';
import type { Bus } from './bus.ts';
import type { Inbox } from './inbox.ts';
import { MemoryInbox } from './memory-inbox.ts';
import type { NatsBus } from './nats-bus.ts';

const inMemory = perObject((_: Bus) => new RecentCache<string, Inbox>(100));

/** A JetStream stream on NATS. In one process, a list that lasts as long as the bus. */
export async function inboxOf(bus: Bus, run: string): Promise<Inbox> {
  if (!('connection' in bus)) return inMemory(bus).get(run, () => new MemoryInbox());
  const { JetStreamInbox } = await import('./jetstream-inbox.ts');
  return new JetStreamInbox(bus as NatsBus, run);
}
