import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { type Bus, NOT_RUNNING, NoAnswer } from '../../shared/bus/bus.ts';
import { call } from '../../shared/bus/calls.ts';
import { CHECKS, type Endpoint, subjectOf, TURNS } from '../../shared/protocol/endpoints.ts';
import { inLane, type Lane, PING_MS, pingOf, ROLES, type Role, roleOf } from '../../shared/protocol/lanes.ts';
import { EXTERNAL } from '../../shared/protocol/models.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

const PROBE_TIMEOUT_MS = 200;
const PROBE_AGAIN_MS = 2000;
const PING_TIMEOUT_MS = 3000;
/** For how long only the lane is asked: a service needs time to come up beside a new world, or to connect again. */
const PATIENCE_MS = { present: Number.POSITIVE_INFINITY, unseen: 3000, vacant: 1000, bystander: 0 };
const OPEN = { demand: TURNS.demand, drivers: TURNS.accept, controller: TURNS.control, pricer: TURNS.price };

export interface Question {
  readonly settings: Settings;
}

/** Puts one question to whoever should answer it. */
export type Ask = (endpoint: Endpoint, question: Question, timeoutMs?: number) => Promise<unknown>;

const OWN_DEMAND = { ...TURNS.demand, reply: TURNS.demand.reply.extend({ forecast: z.any() }) };

/** The long forecast of the demand service that the run's own command started is not checked. It is never stored. */
function trustingDemand(endpoint: Endpoint, isOwn: boolean | undefined): Endpoint {
  return isOwn && endpoint === TURNS.demand ? OWN_DEMAND : endpoint;
}

/** For a bus that no other run shares. */
export function askDirectly(bus: Bus, run: string): Ask {
  return (endpoint, question, timeoutMs) =>
    call(bus, run, trustingDemand(endpoint, bus.isInProcess), question, timeoutMs);
}

/**
 * What the world knows of the service in its lane. Once that has gone, the open subject is `vacant` if nobody was there,
 * and otherwise has a `bystander`.
 */
interface Presence {
  readonly state: 'unseen' | 'present' | 'vacant' | 'bystander';
  readonly sinceMs: number;
}

/**
 * Keeps a run with the models that it asked for. A plug-in on the open subject gets a turn only if the settings say
 * `external`, or if it came in the place of a service that had gone.
 */
export class Routing {
  readonly #bus: Bus;
  readonly #run: string;
  readonly #lane: Lane;
  readonly #lastDecider: (role: Role) => string | undefined;
  readonly #presence = new Map<Role, Presence>();
  #stopped = false;

  constructor(bus: Bus, run: string, lane: Lane, lastDecider: (role: Role) => string | undefined) {
    this.#bus = bus;
    this.#run = run;
    this.#lane = lane;
    this.#lastDecider = lastDecider;
    // Most runs have no pricer, so one is looked for only once it is needed.
    for (const role of ROLES) if (role !== 'pricer') void this.#watch(role);
  }

  readonly ask: Ask = async (endpoint, question, timeoutMs) => {
    const role = roleOf(endpoint);
    const put = (to: Endpoint): Promise<unknown> => call(this.#bus, this.#run, to, question, timeoutMs);
    if (question.settings[role] === EXTERNAL) return put(endpoint);
    if (!this.#presence.has(role)) void this.#watch(role);
    const { state, sinceMs } = this.#presence.get(role) as Presence;
    const inOwnLane = inLane(trustingDemand(endpoint, this.#lane === 'own'), this.#lane);
    if (performance.now() - sinceMs < PATIENCE_MS[state]) return put(inOwnLane);
    if (state === 'vacant' || (state === 'unseen' && (await this.#isMixfleets(role, question)))) return put(endpoint);
    // A program that had taken a service's place before the world was restarted keeps it.
    const last = state === 'unseen' ? this.#lastDecider(role) : undefined;
    const reply = last !== undefined && last !== question.settings[role] ? await put(endpoint) : undefined;
    if (reply && (reply as { by?: string }).by === last) return reply;
    const cure = role === 'demand' ? '' : `. To let another program decide, swap ${role} to external`;
    throw new NoAnswer(NOT_RUNNING + cure);
  };

  stop(): void {
    this.#stopped = true;
  }

  /** Whether `mixfleet service` is there with a model that its operator chose. Demand has no other way to be replaced. */
  async #isMixfleets(role: Role, question: Question): Promise<boolean> {
    if (role === 'demand') return true;
    return call(this.#bus, this.#run, CHECKS[role], question as never).then(
      () => true,
      (error) => (error instanceof NoAnswer ? false : Promise.reject(error)),
    );
  }

  async #watch(role: Role): Promise<void> {
    this.#note(role, 'unseen');
    const ping = subjectOf(this.#run, inLane(pingOf(role), this.#lane));
    for (; !this.#stopped; await sleep(PING_MS, undefined, { ref: false })) {
      const found = await this.#anyoneOn(ping, PING_TIMEOUT_MS);
      const { state, sinceMs } = this.#presence.get(role) as Presence;
      const looksAgain = state === 'bystander' && performance.now() > sinceMs + PROBE_AGAIN_MS;
      if (found) this.#note(role, 'present');
      else if (found === false && (state === 'present' || looksAgain) && !this.#stopped) {
        const open = await this.#anyoneOn(subjectOf(this.#run, OPEN[role]), PROBE_TIMEOUT_MS);
        this.#note(role, open === false ? 'vacant' : 'bystander');
      }
    }
  }

  /** Undefined if that is not known: the server, or whoever listens, says nothing. */
  #anyoneOn(subject: string, timeoutMs: number): Promise<boolean | undefined> {
    return this.#bus.request(subject, {}, timeoutMs).then(
      () => true,
      (error) => (error.message === NOT_RUNNING ? false : undefined),
    );
  }

  #note(role: Role, state: Presence['state']): void {
    this.#presence.set(role, { state, sinceMs: performance.now() });
  }
}
