import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, OperatingError } from '../../../shared/errors.ts';
import { type Batch, type Executor, type Job, outcomeSchema, readIfValid } from '../job.ts';
import type { SweepStreams, Ticket } from './streams.ts';

const POLL_MS = 100;
const RESTOCK_MS = 3000;

/**
 * Has workers perform a batch. It keeps comparing what is still to do with what the server holds, so it recovers
 * alike from its own restart and from a server that lost its data. `onWait` hears what holds it up, or null.
 */
export function onQueue(streams: SweepStreams, version: string, onWait: (why: string | null) => void): Executor {
  return async (batch) => {
    const { sweep, signal } = batch;
    const pending = new Map(batch.jobs.map((job) => [job.key, job]));
    const scenarios = new Set(batch.jobs.map((job) => job.scenario));
    const partsOf = new Map(Array.from(scenarios, (scenario) => [scenario, streams.partsOf(scenario)]));
    const parts = [...partsOf.values()].flatMap((each) => [...each]);

    const restock = async (): Promise<void> => {
      await streams.create();
      const stored = await streams.names('scenarios', sweep);
      for (const [name, part] of parts) if (!stored.has(name)) await streams.put('scenarios', sweep, name, part);
      // A worker stores a result before it takes the job off the queue, so looking in this order misses none.
      const queued = await streams.names('jobs', sweep);
      await collect(streams, batch, pending);
      for (const { key, scenario: packed, settings } of pending.values()) {
        if (signal.aborted) return;
        const scenario = { id: packed.id, parts: partsOf.get(packed)?.size as number };
        const ticket: Ticket = { version, sweep, key, scenario, settings };
        if (!queued.has(key)) await streams.put('jobs', sweep, key, JSON.stringify(ticket));
      }
      onWait((await streams.hasWorkers()) ? null : 'waiting for a worker: start one with mixfleet worker --nats URL');
    };

    for (let dueMs = 0; pending.size > 0 && !signal.aborted; await sleep(POLL_MS)) {
      try {
        if (performance.now() < dueMs) await collect(streams, batch, pending);
        else {
          await restock();
          dueMs = performance.now() + RESTOCK_MS;
        }
      } catch (error) {
        if (error instanceof OperatingError) throw error;
        onWait(`waiting for NATS: ${messageOf(error)}`);
      }
    }
    // Results of runs still under way stay for the next start. What cannot be removed now expires.
    const shelves = pending.size > 0 ? (['jobs'] as const) : (['jobs', 'scenarios', 'results'] as const);
    await Promise.allSettled(shelves.map((shelf) => streams.remove(shelf, sweep)));
    if (pending.size > 0) signal.throwIfAborted();
  };
}

/** A run that was performed twice is pending only once, and so counts once. */
async function collect(streams: SweepStreams, { sweep, onOutcome }: Batch, pending: Map<string, Job>): Promise<void> {
  for (const key of await streams.names('results', sweep)) {
    const job = pending.get(key);
    const data = job && (await streams.get('results', sweep, key));
    if (job && data) {
      const outcome = readIfValid(outcomeSchema, () => data.toString());
      onOutcome(job, outcome ?? { error: 'A worker sent a result that cannot be read.' });
      pending.delete(key);
    }
    await streams.remove('results', sweep, key);
  }
}
