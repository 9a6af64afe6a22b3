import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import type { Bus, Unsubscribe } from '../../shared/bus/bus.ts';
import { announce, answer, failureFrom } from '../../shared/bus/calls.ts';
import { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import {
  EVENTS_TOPIC,
  type RunStatus,
  STATUS_TOPIC,
  WORLD_EVENTS,
  WORLD_SCENARIO,
  WORLD_STATUS,
} from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { openForWriting, writeFailure } from '../../shared/store/run-file.ts';
import { lockRun } from '../../shared/store/run-lock.ts';
import { remoteDeciders } from './remote-deciders.ts';
import { playStep } from './step.ts';

/** Opens a run file and carries its run on from the last stored step. It answers for the log until stopped. */
export async function startWorld(bus: Bus, path: string): Promise<World> {
  const unlock = lockRun(path);
  let database: Database | undefined;
  try {
    database = await openForWriting(path);
    return new World(bus, database, foldLog(database), unlock);
  } catch (error) {
    database?.close();
    unlock();
    throw error;
  }
}

export class World {
  readonly #bus: Bus;
  readonly #database: Database;
  readonly #log: EventLog;
  readonly #state: WorldState;
  readonly #unlock: () => void;
  readonly #subscriptions: Unsubscribe[];
  readonly #stopping = new AbortController();
  readonly #silent = new Map<string, string>();
  #status: RunStatus;

  constructor(bus: Bus, database: Database, state: WorldState, unlock: () => void) {
    this.#bus = bus;
    this.#database = database;
    this.#log = new EventLog(database);
    this.#state = state;
    this.#unlock = unlock;
    this.#status = this.#storedStatus();
    this.#subscriptions = [
      answer(bus, state.run, WORLD_SCENARIO, () => ({ scenario: state.scenario })),
      answer(bus, state.run, WORLD_EVENTS, ({ afterSeq }) => ({ events: this.#log.page(afterSeq) })),
      answer(bus, state.run, WORLD_STATUS, () => this.#status),
    ];
    this.#play().catch((error) => {
      if (!this.#stopping.signal.aborted) this.#report({ phase: 'failed', failure: failureFrom(error) });
    });
  }

  /** Abandons the step under way. The next world to open the file plays it again. */
  stop(): void {
    this.#stopping.abort();
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    this.#database.close();
    this.#unlock();
  }

  async #play(): Promise<void> {
    const state = this.#state;
    const { signal } = this.#stopping;
    const city = new City(state.scenario, state.settings);
    const deciders = remoteDeciders(this.#bus, state, { signal, onWait: (...why) => this.#noteSilence(...why) });
    while (!state.ended) {
      await yieldToOthers(undefined, { signal });
      const { step } = state;
      const events = await playStep(state, city, deciders);
      signal.throwIfAborted();
      if (state.step >= state.settings.steps) {
        events.push({ type: 'RunEnded' });
        evolve(state, { type: 'RunEnded' });
      }
      this.#commit(step, events);
    }
  }

  /** Nobody hears of an event before it is on disk. */
  #commit(step: number, events: readonly WorldEvent[]): void {
    try {
      announce(this.#bus, this.#state.run, EVENTS_TOPIC, { events: this.#log.append(step, events) });
    } catch (error) {
      throw writeFailure(this.#database.name, error);
    }
    this.#report(this.#storedStatus());
  }

  #storedStatus(): RunStatus {
    const { run, ended, step, settings, stateHash } = this.#state;
    const phase = ended ? 'finished' : 'running';
    const { lastSeq } = this.#log;
    return { run, phase, step, steps: settings.steps, lastSeq, stateHash, waitingFor: null, failure: null };
  }

  #noteSilence(service: string, why: string | null): void {
    if (why === null) this.#silent.delete(service);
    else this.#silent.set(service, `${service} (${why})`);
    const waitingFor = [...this.#silent.values()].join(' and ') || null;
    if (waitingFor !== this.#status.waitingFor) this.#report({ waitingFor });
  }

  #report(change: Partial<RunStatus>): void {
    this.#status = { ...this.#status, ...change };
    announce(this.#bus, this.#state.run, STATUS_TOPIC, this.#status);
  }
}
