import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import { type Bus, NoAnswer } from '../../shared/bus/bus.ts';
import { call, untilAnswered } from '../../shared/bus/calls.ts';
import type { Memo, WorldState } from '../../shared/domain/state.ts';
import { type Endpoint, TURNS } from '../../shared/protocol/endpoints.ts';
import type { Deciders } from './step.ts';

export interface Waiting {
  readonly signal: AbortSignal;
  /** Hears why a service is not answering, and null once it has. */
  onWait(service: string, why: string | null): void;
}

/** Asks the services over the bus, again and again until each answers for this run and step. */
export function remoteDeciders(bus: Bus, state: WorldState, { signal, onWait }: Waiting): Deciders {
  async function ask<A extends z.ZodType<{ run: string; step: number }>>(
    endpoint: Endpoint<z.ZodType, A>,
    observation: object,
    memo: Memo | null,
  ): Promise<z.output<A>> {
    const { run, step, settings } = state;
    const [service] = endpoint.name.split('.');
    const request = { run, turn: randomUUID(), settings, memoBy: memo?.by ?? null, ...observation };
    const attempt = async (): Promise<z.output<A>> => {
      const reply = await call(bus, run, endpoint, request);
      if (reply.run === run && reply.step === step) return reply;
      throw new NoAnswer(`it answered for step ${reply.step} of run ${reply.run}, not step ${step} of run ${run}`);
    };
    const reply = await untilAnswered(attempt, { signal, onWait: (why) => onWait(service, why) });
    onWait(service, null);
    return reply;
  }
  return {
    reposition: (observation) => ask(TURNS.reposition, observation, state.memos.drivers),
    demand: (observation) => ask(TURNS.demand, observation, null),
    control: (observation) => ask(TURNS.control, observation, state.memos.controller),
    accept: (observation) => ask(TURNS.accept, observation, state.memos.drivers),
  };
}
