import { sum } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { InputError } from '../../../shared/errors.ts';
import type { Controller } from '../../../shared/protocol/models.ts';
import { loadHighs } from '../highs/solve.ts';
import { situationOf } from '../planning/from-observation.ts';
import { tallyMoves } from '../planning/move-estimate.ts';
import { ordersFor } from '../planning/orders.ts';
import { relativeGap } from '../planning/problem.ts';
import { roundFirstStep } from '../planning/rounding.ts';
import { solveGame } from './solve.ts';

const MOST_BINARIES = 2000;

/** Solves the paper's game itself, where `stackelberg` solves its relaxation. For small cities. */
export const exact: Required<Controller> = {
  name: 'exact',

  check(city) {
    const { horizonSteps } = city.settings;
    const binaries = binariesOf(city, horizonSteps);
    if (binaries <= MOST_BINARIES) return;
    let fitting = horizonSteps;
    while (fitting > 0 && binariesOf(city, fitting) > MOST_BINARIES) fitting--;
    const cure = fitting > 1 ? `Set horizonSteps to ${fitting} or less` : 'Use a smaller city';
    throw new InputError(
      `This city is too large for the exact controller: ${city.zones} zones and a horizon of ${horizonSteps} steps need about ${binaries} binary variables, and the limit is ${MOST_BINARIES}. ${cure}, or use --controller stackelberg.`,
    );
  },

  async decide(observation, city) {
    exact.check(city);
    const memo = observation.hvMoves ? undefined : { seenMoves: tallyMoves(observation, city.stepMinutes) };
    if (observation.idleAvs.every((ids) => ids.length === 0)) return { assignments: [], moves: [], memo };
    const highs = await loadHighs();
    const started = performance.now();
    const situation = situationOf(observation, city, 0);
    const { gap, exactNodes } = city.settings;
    const plan = solveGame(highs, situation.problem, { gap, nodes: exactNodes, wholeSteps: 1 });
    const { objective, bound } = plan;
    return {
      ...ordersFor(roundFirstStep(situation.problem, plan), situation, observation, city),
      solve: { solver: 'exact', objective, bound, gap: relativeGap(plan), solveMs: performance.now() - started },
      memo,
    };
  },
};

/** In each step, one for each zone and pickup, and two for each kind of request that may be waiting. */
function binariesOf(city: City, horizonSteps: number): number {
  const { forecast, forecastUnitRequests, stayProbability, demand, demandScale } = city.settings;
  const { originPerHour, toStep } = city.meanDemand(0);
  const { clock, demand: given } = city.scenario;
  const mean = sum(originPerHour) * toStep;
  const recorded = ((given.recorded?.length ?? 0) * demandScale * clock.stepMinutes) / clock.durationMinutes;
  const drawn = Math.min(city.zones ** 2, forecast === 'mean' ? mean / (forecastUnitRequests || 1e-9) : mean);
  const cells = Math.max(drawn, demand === 'recorded' ? recorded : 0);
  const stepsWaiting = stayProbability > 0 ? (horizonSteps + 1) / 2 : 1;
  return Math.round(horizonSteps * (city.zones + city.roads(0).pickups.length + 2 * cells * stepsWaiting));
}
