import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../shared/bus/bus.ts';
import { announce, answer } from '../../shared/bus/calls.ts';
import { BETWEEN_STEPS, type Logged } from '../../shared/domain/events.ts';
import { evolve, foldEvent } from '../../shared/domain/evolve.ts';
import * as protocol from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { openForReading } from '../../shared/store/run-file.ts';
import { requireNoWorld } from './single-world.ts';

const LINGER_MS = 1200;

export interface RepublishOptions {
  /** Simulated minutes for each real one, or null for no waiting. */
  readonly pace: number | null;
  readonly untilStep?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (status: protocol.RunStatus) => void;
}

/** Publishes a stored run as its world did, and answers for the part that has been published. */
export async function republish(bus: Bus, path: string, options: RepublishOptions): Promise<void> {
  const database = openForReading(path);
  await publishLog(bus, new EventLog(database), options).finally(() => database.close());
}

async function publishLog(bus: Bus, log: EventLog, options: RepublishOptions): Promise<void> {
  const state = foldEvent(undefined, log.page(0)[0].event);
  const { run } = state;
  await requireNoWorld(bus, run);
  let lastSeq = 0;
  const status = (): protocol.RunStatus => protocol.statusOf(state, lastSeq);
  const subscriptions = [
    answer(bus, run, protocol.WORLD_SCENARIO, () => ({ scenario: state.scenario })),
    answer(bus, run, protocol.WORLD_STATUS, status),
    answer(bus, run, protocol.WORLD_EVENTS, ({ afterSeq }) => ({
      events: log.page(afterSeq).filter(({ seq }) => seq <= lastSeq),
    })),
  ];
  const stepMs = options.pace === null ? 0 : (state.scenario.clock.stepMinutes * 60_000) / options.pace;
  const startedMs = performance.now();
  try {
    for (const events of batches(log)) {
      if (state.step === options.untilStep && lastSeq > 0) break;
      await sleep(Math.max(0, startedMs + state.step * stepMs - performance.now()), null, { signal: options.signal });
      for (const { event } of events) if (event.type !== 'RunStarted') evolve(state, event);
      lastSeq += events.length;
      announce(bus, run, protocol.EVENTS_TOPIC, { events });
      announce(bus, run, protocol.STATUS_TOPIC, status());
      await bus.flush();
      options.onProgress?.(status());
    }
    // A consumer may still be fetching a large message, or steps that it missed.
    await sleep(LINGER_MS, null, { signal: options.signal });
  } catch (error) {
    throw options.signal?.reason ?? error;
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
  }
}

function* batches(log: EventLog): Generator<Logged[]> {
  let batch: Logged[] = [];
  for (const logged of log.events()) {
    batch.push(logged);
    if (!BETWEEN_STEPS.includes(logged.event.type)) continue;
    yield batch;
    batch = [];
  }
}
