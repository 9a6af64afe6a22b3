import type { Bus } from '../../shared/bus/bus.ts';
import { answer } from '../../shared/bus/calls.ts';
import { LogFollower } from '../../shared/bus/log-follower.ts';
import type { Logged } from '../../shared/domain/events.ts';
import { PROJECTOR_MEASURES } from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { openForWriting, settle } from '../../shared/store/run-file.ts';
import { Projection } from './projection.ts';

/** Keeps a run file's tables up to date with the events that its world publishes. */
export async function startProjector(
  bus: Bus,
  path: string,
): Promise<{ failed: Promise<unknown>; stop(): Promise<void> }> {
  const database = await openForWriting(path);
  // The tables can be rebuilt, so they need not wait for the disk as the log does.
  database.pragma('synchronous = NORMAL');
  // Steps that cannot be written now are fetched again.
  database.pragma('busy_timeout = 1000');
  const log = new EventLog(database);
  const run = log.runId();
  const projection = new Projection(database);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    database.close();
    closing ??= settle(path);
    return closing;
  };
  const take = (events: readonly Logged[]): void => {
    projection.take(events);
    if (events[events.length - 1].event.type !== 'RunEnded') return;
    follower.stop();
    void close();
  };
  const follower = new LogFollower(bus, run, 0, take, (seq) => log.page(seq));
  follower.reach(1).catch(() => {}); // It reads the opening events while the world starts.
  const unsubscribe = answer(bus, run, PROJECTOR_MEASURES, async ({ throughSeq }) => {
    await follower.reach(Math.max(1, throughSeq));
    return projection.summary();
  });
  return {
    failed: follower.failed,
    stop: () => {
      unsubscribe();
      follower.handOver();
      follower.stop();
      return close();
    },
  };
}
