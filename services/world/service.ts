import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { type Bus, NOT_RUNNING } from '../../shared/bus/bus.ts';
import { announce } from '../../shared/bus/calls.ts';
import { perObject } from '../../shared/collections.ts';
import { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { evolve, type Watcher } from '../../shared/domain/evolve.ts';
import type { Itinerary } from '../../shared/domain/itinerary.ts';
import { copyState, type WorldState } from '../../shared/domain/state.ts';
import { ORDERS_TOPIC, RECEIPTS_TOPIC } from '../../shared/protocol/endpoints.ts';
import type { Lane, Role } from '../../shared/protocol/lanes.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { openForWriting } from '../../shared/store/run-file.ts';
import { lockRun } from '../../shared/store/run-lock.ts';
import { avOrdersOf } from './av-orders.ts';
import { repeatSwaps } from './changes.ts';
import { Clock, type Deadline } from './clock.ts';
import { Commands } from './commands.ts';
import { Intake, receiptsFor } from './intake.ts';
import { Journal } from './journal.ts';
import { type Asking, remoteDeciders } from './remote-deciders.ts';
import { askDirectly, Routing } from './routing.ts';
import { requireNoWorld } from './single-world.ts';
import { playStep } from './step.ts';

/** The share of a paced step's time that reading the inbox may take. */
const INPUT_DUE = 0.1;
const DECISIONS = {
  demand: 'RequestsReceived',
  drivers: 'DriversAccepted',
  controller: 'AvsDispatched',
  pricer: 'PricesSet',
} as const;

/**
 * Opens a run file and carries its run on from the last stored step. It answers for the log until stopped. On a bus that
 * others share, `lane` says which services are the run's.
 */
export async function startWorld(bus: Bus, path: string, lane?: Lane): Promise<World> {
  const unlock = lockRun(path);
  let database: Database | undefined;
  try {
    database = await openForWriting(path);
    const state = foldLog(database);
    await requireNoWorld(bus, state.run);
    return new World(bus, database, state, unlock, lane);
  } catch (error) {
    database?.close();
    unlock();
    throw error;
  }
}

export class World {
  readonly #bus: Bus;
  readonly #unlock: () => void;
  readonly #routing: Routing | undefined;
  readonly #asking: Omit<Asking, 'signal' | 'deadline' | 'onWait'>;
  readonly #journal: Journal;
  readonly #clock: Clock;
  readonly #commands: Commands;
  readonly #intake: Intake;
  readonly #cityFor: (settings: Settings) => City;
  readonly #gone = new Set<string>();
  #stopped = false;
  #step = new AbortController();

  constructor(bus: Bus, database: Database, state: WorldState, unlock: () => void, lane?: Lane) {
    this.#bus = bus;
    this.#unlock = unlock;
    const journal = new Journal(bus, database, state);
    this.#journal = journal;
    this.#clock = new Clock(state.scenario.clock.stepMinutes);
    const lastDecider = (role: Role): string | undefined => journal.log.lastDecider(DECISIONS[role]);
    this.#routing = lane && !state.ended ? new Routing(bus, state.run, lane, lastDecider) : undefined;
    const ask = this.#routing?.ask ?? askDirectly(bus, state.run);
    this.#asking = { ask, scenarioId: journal.scenarioId, late: {}, isDemandApart: lane === 'own' };
    this.#commands = new Commands(bus, ask, journal, this.#clock, () => this.#makeWayForCommands());
    this.#intake = new Intake(bus, state.run, journal.log.inputs, state.step === 0, (why) =>
      journal.noteSilence('input', why),
    );
    this.#cityFor = perObject((settings: Settings) => new City(state.scenario, settings));
    this.#play()
      .catch((error) => journal.fail(error))
      .finally(() => this.#stopped || this.#commands.carryOut());
  }

  /** Abandons the step under way. The next world to open the file plays it again. */
  async stop(): Promise<void> {
    this.#stopped = true;
    this.#step.abort();
    this.#clock.wake();
    this.#commands.stop();
    this.#routing?.stop();
    const closing = this.#journal.stop();
    this.#unlock();
    await closing;
  }

  async #play(): Promise<void> {
    const journal = this.#journal;
    const { step, ended } = journal.state;
    if (step > 0 && !ended && journal.log.lastType() === 'StepEnded')
      journal.record([{ type: 'WorldResumed', at: new Date().toISOString() }]);
    if (!ended && journal.state.settings.liveInput) await this.#intake.keepOpen();
    for (await yieldToOthers(); !journal.state.ended && !this.#stopped; await yieldToOthers()) {
      if (journal.state.settings.liveInput && journal.state.settings.paused) await this.#intake.keepOpen();
      if (this.#commands.pending) await journal.untilWritable();
      if (this.#stopped) return;
      journal.record(repeatSwaps(journal.state));
      this.#commands.carryOut();
      const deadline = await this.#clock.next(journal.state.settings);
      if (!deadline || this.#stopped) continue;
      if (this.#step.signal.aborted) this.#step = new AbortController();
      await this.#playStep(deadline, this.#step.signal).catch((error) => {
        if (!this.#step.signal.aborted) throw error;
        this.#clock.advance();
      });
    }
    this.#routing?.stop();
    if (!this.#stopped) await journal.finish();
  }

  async #playStep(deadline: Deadline, signal: AbortSignal): Promise<void> {
    const journal = this.#journal;
    const before = journal.state;
    const { run, step, settings } = before;
    const city = this.#cityFor(settings);
    const script = before.script.get(step);
    const last = step + 1 >= settings.steps;
    const returns: WorldEvent[] = [];
    const onWait = (service: string, why: string | null): void => {
      journal.noteSilence(service, why);
      if (why?.startsWith(NOT_RUNNING)) this.#gone.add(service);
      else if (why === null && this.#gone.delete(service) && step > 0)
        returns.push({ type: 'ServiceReturned', service });
      this.#makeWayForCommands();
    };

    let messages: readonly unknown[] = [];
    const takesInput = settings.liveInput || this.#intake.inUse;
    if (takesInput && last) messages = await this.#intake.takeLast({ signal, onWait: (why) => onWait('input', why) });
    else if (settings.liveInput) messages = await this.#intake.take(deadline(INPUT_DUE), signal);
    else if (takesInput) messages = await this.#intake.takeRest();
    signal.throwIfAborted();
    const delivery = this.#intake.sort(messages, script?.inputs ?? [], before, city);

    const state = copyState(before);
    const started: Itinerary[][] = [];
    const noteOrders: Watcher = (_event, _state, changes) => started.push([...changes.started]);
    const deciders = remoteDeciders(state, city, { ...this.#asking, signal, deadline, onWait });
    const events = await playStep(state, city, deciders, delivery, settings.liveInput ? noteOrders : undefined);
    await journal.untilWritable();
    signal.throwIfAborted();
    if (last) {
      events.push({ type: 'RunEnded' });
      evolve(state, { type: 'RunEnded' });
    }
    journal.commit([...returns, ...events], state, () => {
      if (!takesInput) return;
      const receipts = receiptsFor(delivery, before.totals.requests);
      if (receipts.length > 0) announce(this.#bus, run, RECEIPTS_TOPIC, { step, receipts });
      announce(this.#bus, run, ORDERS_TOPIC, avOrdersOf(before, started.flat(), events, journal.log.inputs));
    });
    if (takesInput) await this.#intake.done();
  }

  /** A step that waits for a silent service might never end, so it is abandoned and played again after the command. */
  #makeWayForCommands(): void {
    if (!this.#commands.pending) return;
    this.#clock.wake();
    const { silent, settings } = this.#journal.status;
    if (settings.pace === null && silent.some((service) => service !== 'input')) this.#step.abort();
  }
}
