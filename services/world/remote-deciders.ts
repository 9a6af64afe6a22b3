import { randomUUID } from 'node:crypto';
import { type Bus, NoAnswer } from '../../shared/bus/bus.ts';
import { call, untilAnswered } from '../../shared/bus/calls.ts';
import type { City } from '../../shared/domain/city.ts';
import type { TurnName } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { messageOf, OperatingError } from '../../shared/errors.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import { byDeadline, type Deadline } from './clock.ts';
import { fallbacks } from './fallbacks.ts';
import type { Deciders } from './step.ts';

/** The share of a paced step's time by which each answer is due. The first two are asked together. */
const DUE: Record<TurnName, number> = { reposition: 0.3, demand: 0.3, control: 0.75, accept: 0.9 };

export interface Asking {
  readonly signal: AbortSignal;
  readonly deadline: Deadline;
  readonly scenarioId: string;
  /** Turns that get the fallback unasked, as they did in the run that this one repeats. */
  readonly skipped: readonly TurnName[];
  /** Hears why a service is not answering, and null once it has. */
  onWait(service: string, why: string | null): void;
}

type Reply = { run: string; step: number };

/**
 * Asks the services over the bus, again and again until each answers for this run and step. In a paced run, one that
 * fails or misses its deadline is covered by a fallback.
 */
export function remoteDeciders(bus: Bus, state: WorldState, city: City, asking: Asking): Deciders {
  const { signal, deadline, scenarioId, onWait } = asking;
  const { run, step } = state;

  async function ask<T extends TurnName>(turn: T, observation: object): Promise<Awaited<ReturnType<Deciders[T]>>> {
    const endpoint: Endpoint = TURNS[turn];
    const [service] = endpoint.name.split('.');
    const cover = async (missed: string): Promise<never> =>
      ({ ...(await fallbacks(city)[turn](observation as never)), missed }) as never;
    if (asking.skipped.includes(turn)) return cover('it missed this turn in the parent run');

    const memoBy = state.memos[service as keyof WorldState['memos']]?.by ?? null;
    const request = { run, scenarioId, turn: randomUUID(), settings: state.settings, memoBy, ...observation };
    const attempt = async (): Promise<Reply> => {
      const reply = (await call(bus, run, endpoint, request)) as Reply;
      if (reply.run === run && reply.step === step) return reply;
      throw new NoAnswer(`it answered for step ${reply.step} of run ${reply.run}, not step ${step} of run ${run}`);
    };
    const over = new AbortController();
    let why = 'it has not answered yet';
    const note = (silence: string): void => {
      why = silence;
      if (!over.signal.aborted) onWait(service, why);
    };
    const dueMs = deadline(DUE[turn]);
    try {
      const reply = await byDeadline(untilAnswered(attempt, { signal: over.signal, onWait: note }), dueMs, signal);
      onWait(service, reply ? null : why);
      return (reply as never) ?? cover(why);
    } catch (error) {
      if (signal.aborted || !Number.isFinite(dueMs) || !(error instanceof OperatingError)) throw error;
      note(messageOf(error));
      return cover(why);
    } finally {
      over.abort();
    }
  }
  return {
    reposition: (observation) => ask('reposition', observation),
    demand: (observation) => ask('demand', observation),
    control: (observation) => ask('control', observation),
    accept: (observation) => ask('accept', observation),
  };
}
