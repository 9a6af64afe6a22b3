import { randomUUID } from 'node:crypto';
import { NoAnswer } from '../../shared/bus/bus.ts';
import { InvalidReply, untilAnswered } from '../../shared/bus/calls.ts';
import type { City } from '../../shared/domain/city.ts';
import type { TurnName } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { messageOf, OperatingError } from '../../shared/errors.ts';
import type { DemandDecision } from '../../shared/protocol/decisions.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import { roleOf } from '../../shared/protocol/lanes.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { byDeadline, type Deadline } from './clock.ts';
import type { Deciders } from './deciders.ts';
import { fallbacks } from './fallbacks.ts';
import { receivedLate } from './passengers.ts';
import type { Ask } from './routing.ts';

/** The share of a paced step's time by which each answer is due. The first two are asked together. */
const DUE: Record<TurnName, number> = { reposition: 0.3, demand: 0.3, price: 0.5, control: 0.75, accept: 0.9 };
/** A wait with no deadline is reported after this long. The memory bus has no timeout that would do so. */
const SILENCE_MS = 1500;
const AS_IN_PARENT = 'it missed this turn in the parent run';

type Reply = { run: string; step: number; by: string };

/** A question that was asked ahead, or missed its deadline. Its answer may yet come. */
interface Pending {
  readonly step: number;
  readonly turn: string;
  /** If it was asked ahead, the settings that must still be in force. */
  readonly settings?: Settings;
  attempt?: Promise<Reply>;
}

/** Ends the asking of one question. An `AbortController` for each would be a fortieth of a short run's time. */
class Ending {
  aborted = false;

  throwIfAborted(): void {
    if (this.aborted) throw new NoAnswer('the turn is over');
  }
}

export interface Asking {
  readonly ask: Ask;
  readonly signal: AbortSignal;
  readonly deadline: Deadline;
  readonly scenarioId: string;
  /** Kept from step to step, so that the answer of a slow demand service is not thrown away. */
  readonly late: { demand?: Pending };
  /** Whether demand is our own service in another process, which can work on the next step while the controller plans. */
  readonly isDemandApart?: boolean;
  /** Hears why a service is not answering, and null once it has. */
  onWait(service: string, why: string | null): void;
}

/**
 * Asks the services, again and again until each answers for this run and step. In a paced run, one that fails or misses
 * its deadline is covered by a fallback. So is a turn that a fork's parent missed.
 */
export function remoteDeciders(state: WorldState, city: City, asking: Asking): Deciders {
  const { signal, deadline, scenarioId, onWait, late } = asking;
  const { run, step, settings } = state;
  const script = state.script.get(step);

  /** The reply, or why there is none. */
  async function hear(turn: TurnName, observation: object, pending: Pending, dueMs: number): Promise<Reply | string> {
    const endpoint: Endpoint = TURNS[turn];
    const service = roleOf(endpoint);
    const memoBy = state.memos[service as keyof WorldState['memos']]?.by ?? null;
    const request = { run, scenarioId, turn: pending.turn, settings, memoBy, ...observation };
    const attempt = async (): Promise<Reply> => {
      const due = Number.isFinite(dueMs) && { dueInMs: Math.max(0, Math.ceil(dueMs - performance.now())) };
      pending.attempt ??= asking.ask(endpoint, { ...request, ...due }) as Promise<Reply>;
      try {
        const reply = await pending.attempt;
        if (reply.run === run && reply.step === pending.step) return reply;
        throw new NoAnswer(
          `it answered for step ${reply.step} of run ${reply.run}, not step ${pending.step} of run ${run}`,
        );
      } catch (error) {
        pending.attempt = undefined;
        if (!(error instanceof InvalidReply)) throw error;
        throw new OperatingError(`${error.message} It came from ${settings[service]} at step ${pending.step}.`);
      }
    };
    const over = new Ending();
    let why = 'it has not answered yet';
    const note = (reason: string): void => {
      why = reason;
      if (!over.aborted) onWait(service, why);
    };
    const silence = Number.isFinite(dueMs) ? undefined : setTimeout(() => note(why), SILENCE_MS);
    try {
      const reply = await byDeadline(untilAnswered(attempt, { signal: over, onWait: note }), dueMs, signal);
      onWait(service, reply ? null : why);
      return reply ?? why;
    } catch (error) {
      if (signal.aborted || !Number.isFinite(deadline(1)) || !(error instanceof OperatingError)) throw error;
      note(messageOf(error));
      return why;
    } finally {
      clearTimeout(silence);
      over.aborted = true;
    }
  }

  async function decide<T extends TurnName>(turn: T, observation: object): Promise<Awaited<ReturnType<Deciders[T]>>> {
    const reply = script?.fallbacks.includes(turn)
      ? AS_IN_PARENT
      : await hear(turn, observation, { step, turn: randomUUID() }, deadline(DUE[turn]));
    return (
      typeof reply === 'string' ? { ...(await fallbacks(city)[turn](observation as never)), missed: reply } : reply
    ) as never;
  }

  /** Requests are never dropped: the steps that the service owes are asked for first, and the last step waits for all. */
  async function demand(): ReturnType<Deciders['demand']> {
    const skipped = script?.fallbacks.includes('demand');
    // Live demand has no requests to owe, and the parent of a fork may have dropped its own.
    if (skipped ? script?.owed === undefined : settings.demand === 'live' && !state.demandOwed)
      return decide('demand', { step });
    const dueMs = step + 1 >= settings.steps ? Number.POSITIVE_INFINITY : deadline(DUE.demand);
    let requests: DemandDecision['requests'] = [];
    for (let next = step - state.demandOwed; ; next++) {
      const owed = step + 1 - next;
      const isAsked = late.demand?.step === next && (late.demand.settings ?? settings) === settings;
      const pending = (isAsked && late.demand) || { step: next, turn: randomUUID() };
      late.demand = undefined;
      const isPutOff = skipped && owed <= (script?.owed ?? 0);
      const reply = isPutOff ? AS_IN_PARENT : await hear('demand', { step: next }, pending, dueMs);
      if (typeof reply === 'string') {
        late.demand = pending;
        return { ...(await fallbacks(city).demand({ step })), requests, missed: reply, owed };
      }
      const decision = reply as Reply & DemandDecision;
      requests = requests.concat(receivedLate(decision.requests, (step - next) * city.stepMinutes));
      if (next === step) return { ...decision, requests };
    }
  }

  function askDemandAhead(): void {
    if (!asking.isDemandApart || Number.isFinite(deadline(1)) || step + 1 >= settings.steps) return;
    const question = { run, scenarioId, turn: randomUUID(), settings, memoBy: null, step: step + 1 };
    const attempt = asking.ask(TURNS.demand, question) as Promise<Reply>;
    attempt.catch(() => {}); // The next step hears of it.
    late.demand = { step: question.step, turn: question.turn, settings, attempt };
  }

  return {
    reposition: (observation) => decide('reposition', observation),
    demand,
    price: (observation) => decide('price', observation),
    control: (observation) => {
      const decision = decide('control', observation);
      askDemandAhead();
      return decision;
    },
    accept: (observation) => decide('accept', observation),
  };
}
