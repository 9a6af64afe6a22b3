import type { Bus } from '../../shared/bus/bus.ts';
import { answer } from '../../shared/bus/calls.ts';
import { LogFollower } from '../../shared/bus/log-follower.ts';
import { PROJECTOR_MEASURES } from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { openForWriting } from '../../shared/store/run-file.ts';
import { Projection } from './projection.ts';

/** Keeps a run file's tables up to date with the events that its world publishes. */
export async function startProjector(bus: Bus, path: string): Promise<{ failed: Promise<unknown>; stop(): void }> {
  const database = await openForWriting(path);
  // The tables can be rebuilt, so they need not wait for the disk as the log does.
  database.pragma('synchronous = NORMAL');
  const run = new EventLog(database).runId();
  const projection = new Projection(database);
  const follower = new LogFollower(bus, run, 0, (events) => projection.take(events));
  const unsubscribe = answer(bus, run, PROJECTOR_MEASURES, async ({ throughSeq }) => {
    await follower.reach(Math.max(1, throughSeq));
    return projection.summary();
  });
  return {
    failed: follower.failed,
    stop: () => {
      unsubscribe();
      follower.stop();
      database.close();
    },
  };
}
