import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import type { Bus, Unsubscribe } from '../../shared/bus/bus.ts';
import { announce, answer, call, failureFrom } from '../../shared/bus/calls.ts';
import type { Logged, WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { copyState, type WorldState } from '../../shared/domain/state.ts';
import {
  EVENTS_TOPIC,
  PROJECTOR_MEASURES,
  type RunStatus,
  STATUS_TOPIC,
  statusOf,
  WORLD_EVENTS,
  WORLD_SCENARIO,
  WORLD_STATUS,
} from '../../shared/protocol/endpoints.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { isWritable, readRunFile, settle, writeFailure } from '../../shared/store/run-file.ts';

const HEARTBEAT_MS = 1000;
const PROJECTOR_TIMEOUT_MS = 5000;
/** The projector's own transactions are shorter than this. */
const LOCKED_MS = 2000;

/** The world's record: the stored state and log, and all that it tells others about them. */
export class Journal {
  readonly log: EventLog;
  /** Tells this run from another that has its id. */
  readonly scenarioId: string;
  readonly #bus: Bus;
  readonly #database: Database;
  readonly #subscriptions: Unsubscribe[];
  readonly #heartbeat: NodeJS.Timeout;
  readonly #silent = new Map<string, string>();
  #state: WorldState;
  #failure: RunStatus['failure'] = null;
  #closing: Promise<void> | undefined;
  #synchronous = 'FULL';
  #whole = false;
  #stopped = false;

  constructor(bus: Bus, database: Database, state: WorldState) {
    this.log = new EventLog(database);
    this.#bus = bus;
    this.scenarioId = this.log.firstChecksum();
    this.#database = database;
    this.#state = state;
    const scenarioReply = { scenario: state.scenario };
    this.#subscriptions = [
      answer(bus, state.run, WORLD_SCENARIO, () => scenarioReply),
      answer(bus, state.run, WORLD_EVENTS, ({ afterSeq }) => ({ events: this.#page(afterSeq) })),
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
    if (this.#failure) return { ...status, phase: 'failed', failure: this.#failure };
    return this.#whole ? status : { ...status, phase: 'running' };
  }

  /** Stores events that happen between steps. */
  record(events: readonly WorldEvent[]): void {
    if (events.length === 0) return;
    const after = copyState(this.#state);
    for (const event of events) evolve(after, event);
    this.commit(events, after);
  }

  /** Nobody hears of an event before it is committed. `alsoTell` runs before the new status goes out. */
  commit(events: readonly WorldEvent[], after: WorldState, alsoTell = (): void => {}): void {
    try {
      this.#waitForDisk(after);
      announce(this.#bus, after.run, EVENTS_TOPIC, { events: this.log.append(this.#state.step, events) });
    } catch (error) {
      throw writeFailure(this.#database.name, error);
    }
    this.#state = after;
    if (after.ended) this.#silent.clear();
    alsoTell();
    this.#announce();
  }

  /** Waits while another program holds the file's write lock, and says so. */
  async untilWritable(): Promise<void> {
    for (const startMs = performance.now(); !this.#stopped && !isWritable(this.#database); await sleep(2)) {
      if (performance.now() - startMs > LOCKED_MS) this.noteSilence('the run file', 'another program is writing to it');
    }
    this.noteSilence('the run file', null);
  }

  /** A run counts as finished only once its file can be copied alone. A projector that is away completes it later. */
  async finish(): Promise<void> {
    const request = { throughSeq: this.log.lastSeq };
    await call(this.#bus, this.#state.run, PROJECTOR_MEASURES, request, PROJECTOR_TIMEOUT_MS).catch(() => {});
    await this.#close();
    this.#whole = true;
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

  stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#heartbeat);
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    return this.#close();
  }

  /**
   * A step survives a killed process as soon as it is committed, and a power cut once it has reached the disk. A run that
   * nothing outside steers would play lost steps again to the same hash, so its steps do not wait for the disk.
   */
  #waitForDisk({ settings, step, ended }: WorldState): void {
    const isRepeatable = settings.pace === null && !settings.paused && !settings.liveInput;
    const mode = isRepeatable && step > this.#state.step && !ended ? 'NORMAL' : 'FULL';
    if (mode !== this.#synchronous) this.#database.pragma(`synchronous = ${mode}`);
    this.#synchronous = mode;
  }

  #close(): Promise<void> {
    this.#database.close();
    this.#closing ??= settle(this.#database.name);
    return this.#closing;
  }

  #page(afterSeq: number): Logged[] {
    if (this.#database.open) return this.log.page(afterSeq);
    return readRunFile(this.#database.name, (database) => new EventLog(database).page(afterSeq));
  }

  #announce(): void {
    if (!this.#stopped) announce(this.#bus, this.#state.run, STATUS_TOPIC, this.status);
  }
}
