import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { z } from 'zod';
import { perObject, RecentCache } from '../collections.ts';
import { City } from '../domain/city.ts';
import { messageOf, OperatingError, placeOf } from '../errors.ts';
import { plugInsOf } from '../plug-ins/registry.ts';
import { CHECKS, type Endpoint, type turnEnvelope, WORLD_SCENARIO } from '../protocol/endpoints.ts';
import { inLane, type Lane, pingOf, type Role, roleOf } from '../protocol/lanes.ts';
import { EXTERNAL } from '../protocol/models.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import { type Bus, NoAnswer, type Unsubscribe } from './bus.ts';
import { answer, call } from './calls.ts';

type Turn = z.infer<typeof turnEnvelope> & { step: number; memo?: unknown };

/** Who takes a turn, and how. */
export interface Decider<Q, A> {
  readonly name: string;
  check?(city: City): void | Promise<void>;
  decide(observation: Q, city: City): Omit<A, 'run' | 'step' | 'by'> | Promise<Omit<A, 'run' | 'step' | 'by'>>;
}

const RUNS_KEPT = 4;
const SCENARIO_TIMEOUT_MS = 5000;
/** A world repeats a question while it waits, so one that has been quiet for this long has stopped waiting. */
const QUIET_MS = 5000;

/** Services in one process share a city, and so all that is worked out for it. */
const cachesOf = perObject((_: Bus) => ({
  scenarios: new RecentCache<string, Promise<Scenario>>(RUNS_KEPT),
  cities: new RecentCache<string, City>(RUNS_KEPT),
}));

const textOf = perObject((settings: Settings) => JSON.stringify(settings));

/** The shell around a service's decisions. All that it keeps are caches, so it may be restarted at any moment. */
export class TurnServer {
  readonly #bus: Bus;
  readonly #run: string;
  readonly #lane: Lane | undefined;
  readonly #subscriptions: Unsubscribe[] = [];
  readonly #lastHeardMs = new Map<string, number>();
  /** Whether it takes its own world's word, unchecked. A model given as an object must have the copy that a check makes. */
  readonly #trusts: boolean;
  #stopped = false;

  /** Serves one run, or all with `*`. Without a lane it is a plug-in like any other. */
  constructor(bus: Bus, run: string, lane?: Lane, ownModel?: object) {
    this.#trusts = !ownModel && (lane === 'own' || bus.isInProcess === true);
    this.#bus = bus;
    this.#run = run;
    this.#lane = lane;
  }

  serve<Q extends z.ZodType<Turn>, A extends z.ZodType>(
    endpoint: Endpoint<Q, A>,
    deciderFor: (settings: Settings) => Decider<z.output<Q>, z.input<A>> | Promise<Decider<z.output<Q>, z.input<A>>>,
  ): this {
    const role = roleOf(endpoint);
    const replies = new RecentCache<string, Promise<z.input<A>>>(RUNS_KEPT);
    const latest = new RecentCache<string, number>(RUNS_KEPT);
    const decide = async (request: z.output<Q>, city: City, heardMs: number): Promise<z.input<A>> => {
      const { run, step } = request;
      const decider = await deciderFor(city.settings);
      // A paced world does not wait, so a slow decider finds several questions queued. Only the last still matters.
      if (city.settings.pace !== null) await yieldToOthers();
      if (latest.get(run, () => step) > step) throw new NoAnswer('the run has moved on');
      if (this.#stopped) throw new NoAnswer('it is stopping');
      for (const plugIn of plugInsOf(role)) plugIn.overtake(run);
      // A decider gets no memo but its own, and a copy of that.
      const observation = { ...request, memo: request.memoBy === decider.name ? structuredClone(request.memo) : null };
      if (request.dueInMs) observation.dueInMs = Math.max(0, Math.ceil(request.dueInMs + heardMs - performance.now()));
      try {
        return { ...(await decider.decide(observation, city)), run, step, by: decider.name } as z.input<A>;
      } catch (error) {
        if (error instanceof OperatingError || error instanceof NoAnswer) throw error;
        const place = placeOf(error);
        throw new OperatingError(
          `"${decider.name}" failed in ${endpoint.name} at step ${step}: ${messageOf(error)}${place ? ` (${place})` : ''}`,
        );
      }
    };
    const isFirst = this.#subscriptions.length === 0;
    this.#answer(endpoint, async (request) => {
      const [key, heardMs] = [`${request.run} ${request.turn}`, performance.now()];
      this.#lastHeardMs.set(request.run, heardMs);
      this.#overtakeQuietRuns(role);
      latest.forget(request.run);
      latest.get(request.run, () => request.step);
      const city = await this.#cityOf(request);
      try {
        return await replies.get(key, () => decide(request, city, heardMs));
      } catch (error) {
        if (error instanceof NoAnswer) replies.forget(key);
        throw this.#stopped ? new NoAnswer('it is stopping') : error;
      }
    });
    if (!isFirst) return this;
    this.#subscriptions.push(() => {
      for (const plugIn of plugInsOf(role)) plugIn.abandon(this.#run);
    });
    if (role !== 'demand') {
      this.#answer(CHECKS[role], async (request) => {
        await (await deciderFor(request.settings)).check?.(await this.#cityOf(request));
        return {};
      });
    }
    if (this.#lane)
      this.#subscriptions.push(answer(this.#bus, this.#run, inLane(pingOf(role), this.#lane), () => ({})));
    return this;
  }

  stop(): void {
    this.#stopped = true;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
  }

  /** A model that got stuck in a run that has since ended must not hold up the others. */
  #overtakeQuietRuns(role: Role): void {
    for (const [run, heardMs] of this.#lastHeardMs) {
      if (performance.now() - heardMs < QUIET_MS) continue;
      this.#lastHeardMs.delete(run);
      for (const plugIn of plugInsOf(role)) plugIn.overtake(run);
    }
  }

  /** A service with a lane also answers on the open subject, where it takes no question away from a plug-in. */
  #answer<Q extends z.ZodType<{ settings: Settings }>, A extends z.ZodType>(
    endpoint: Endpoint<Q, A>,
    handle: (request: z.output<Q>) => Promise<z.input<A>>,
  ): void {
    const bus = this.#bus;
    const run = this.#run;
    const lane = this.#lane;
    const unlessExternal = (request: z.output<Q>): Promise<z.input<A>> | undefined =>
      request.settings[roleOf(endpoint)] === EXTERNAL ? undefined : handle(request);
    const trusted = { ...endpoint, trusted: this.#trusts };
    const served = lane
      ? [
          answer(bus, run, inLane(trusted, lane), handle),
          answer(bus, run, endpoint, unlessExternal, `mixfleet-${lane}`),
        ]
      : [answer(bus, run, trusted, handle)];
    this.#subscriptions.push(...served);
  }

  async #cityOf({ run, scenarioId, settings }: Pick<Turn, 'run' | 'scenarioId' | 'settings'>): Promise<City> {
    const key = `${run} ${scenarioId} ${this.#trusts}`;
    const { scenarios, cities } = cachesOf(this.#bus);
    const scenario = await scenarios.get(key, async () => {
      try {
        const endpoint = { ...WORLD_SCENARIO, compact: this.#lane === 'own', trusted: this.#trusts };
        return (await call(this.#bus, run, endpoint, {}, SCENARIO_TIMEOUT_MS)).scenario;
      } catch (error) {
        scenarios.forget(key);
        throw error;
      }
    });
    return cities.get(`${key} ${textOf(settings)}`, () => new City(scenario, settings));
  }
}
