import type { Database } from 'better-sqlite3';
import type { Bus, Unsubscribe } from '../../shared/bus/bus.ts';
import { announce, answer, failureFrom } from '../../shared/bus/calls.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { copyState, type WorldState } from '../../shared/domain/state.ts';
import {
  EVENTS_TOPIC,
  type RunStatus,
  STATUS_TOPIC,
  statusOf,
  WORLD_EVENTS,
  WORLD_SCENARIO,
  WORLD_STATUS,
} from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { writeFailure } from '../../shared/store/run-file.ts';

const HEARTBEAT_MS = 1000;

/** The world's record: the stored state and log, and all that it tells others about them. */
export class Journal {
  readonly log: EventLog;
  readonly #bus: Bus;
  readonly #path: string;
  readonly #subscriptions: Unsubscribe[];
  readonly #heartbeat: NodeJS.Timeout;
  readonly #silent = new Map<string, string>();
  #state: WorldState;
  #failure: RunStatus['failure'] = null;
  #stopped = false;

  constructor(bus: Bus, database: Database, state: WorldState) {
    this.log = new EventLog(database);
    this.#bus = bus;
    this.#path = database.name;
    this.#state = state;
    this.#subscriptions = [
      answer(bus, state.run, WORLD_SCENARIO, () => ({ scenario: state.scenario })),
      answer(bus, state.run, WORLD_EVENTS, ({ afterSeq }) => ({ events: this.log.page(afterSeq) })),
      answer(bus, state.run, WORLD_STATUS, () => this.status),
    ];
    this.#heartbeat = setInterval(() => this.#announce(), HEARTBEAT_MS).unref();
  }

  /** As stored. Steps are played on a copy, so that one can be abandoned. */
  get state(): WorldState {
    return this.#state;
  }

  get status(): RunStatus {
    const waitingFor = [...this.#silent].map(([service, why]) => `${service} (${why})`).join(' and ') || null;
    const status = { ...statusOf(this.#state, this.log.lastSeq), waitingFor, silent: [...this.#silent.keys()] };
    return this.#failure ? { ...status, phase: 'failed', failure: this.#failure } : status;
  }

  /** Stores events that happen between steps. */
  record(events: readonly WorldEvent[]): void {
    if (events.length === 0) return;
    const after = copyState(this.#state);
    for (const event of events) evolve(after, event);
    this.commit(events, after);
  }

  /** Nobody hears of an event before it is on disk. `alsoTell` runs before the new status goes out. */
  commit(events: readonly WorldEvent[], after: WorldState, alsoTell = (): void => {}): void {
    try {
      announce(this.#bus, after.run, EVENTS_TOPIC, { events: this.log.append(this.#state.step, events) });
    } catch (error) {
      throw writeFailure(this.#path, error);
    }
    this.#state = after;
    if (after.ended) this.#silent.clear();
    alsoTell();
    this.#announce();
  }

  noteSilence(service: string, why: string | null): void {
    if ((this.#silent.get(service) ?? null) === why) return;
    if (why === null) this.#silent.delete(service);
    else this.#silent.set(service, why);
    this.#announce();
  }

  fail(error: unknown): void {
    this.#failure = failureFrom(error);
    this.#announce();
  }

  stop(): void {
    this.#stopped = true;
    clearInterval(this.#heartbeat);
    for (const unsubscribe of this.#subscriptions) unsubscribe();
  }

  #announce(): void {
    if (!this.#stopped) announce(this.#bus, this.#state.run, STATUS_TOPIC, this.status);
  }
}
