import { sum, times } from '../../../shared/collections.ts';
import type { Fleet } from '../../../shared/domain/state.ts';
import { InputError } from '../../../shared/errors.ts';
import type { Plan, PlannedMove, PlanningProblem } from '../planning/problem.ts';
import { termsOf } from '../planning/terms.ts';
import { encode } from './encode.ts';
import { loadKernel } from './load-kernel.ts';

/** A variable takes up to 160 bytes. */
const ARC_LIMIT = 10_000_000;

/** By fleet, what a vehicle is worth in each step and zone: `[step * zones + zone]`. */
export type Prices = Partial<Record<Fleet, ArrayLike<number>>>;

export interface FastPlan extends Plan {
  readonly prices: Prices;
  readonly sweeps: number;
}

/**
 * A feasible plan and a proved bound, within a relative gap unless the iteration limit comes first. Routes and moves are
 * listed for the first `listedSteps`.
 */
export function solveFast(
  problem: PlanningProblem,
  gap: number,
  start: Prices = {},
  terms = termsOf(problem),
  listedSteps = problem.horizonSteps,
): FastPlan {
  const { memory, reserve, begin, advance, finish } = loadKernel();
  const stands = problem.horizonSteps * problem.zones;
  const warm = terms.fleets.every(({ fleet }) => start[fleet]?.length === stands);
  const startPrices = terms.fleets.map(({ fleet }) => (warm && start[fleet]) || new Float64Array(stands));

  const columns = encode(problem, terms, startPrices);
  const address = reserve(sum(columns.map((column) => column.length))) >>> 0;
  const tape = new Float64Array(memory.buffer, address);
  let at = 0;
  for (const column of columns) {
    tape.set(column, at);
    at += column.length;
  }
  if (!begin(gap, warm, ARC_LIMIT)) {
    throw new InputError(
      `The planning problem has more than ${ARC_LIMIT} variables. Shorten the horizon, or thin the forecast.`,
    );
  }
  while (advance());

  const answerAddress = finish(listedSteps) >>> 0;
  const answer = new Float64Array(memory.buffer, answerAddress);
  at = 0;
  const take = (length: number): Float64Array => {
    at += length;
    return answer.slice(at - length, at);
  };
  const [objective, bound, sweeps] = take(3);
  const prices = Object.fromEntries(terms.fleets.map(({ fleet }) => [fleet, take(stands)]));
  // A route is written like a move, with the cell that it serves in the place of a zone.
  const takeFlows = (): PlannedMove[] =>
    times(answer[at++], () => ({
      fleet: terms.fleets[answer[at++]].fleet,
      step: answer[at++] | 0,
      from: answer[at++] | 0,
      to: answer[at++] | 0,
      flow: answer[at++],
    }));
  const moves = takeFlows();
  const routes = takeFlows().map(({ fleet, step, from, to, flow }) => ({ fleet, step, from, cell: to, flow }));
  return { objective, bound, sweeps, prices, moves, routes };
}
