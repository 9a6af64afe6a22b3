import type { City } from '../../shared/domain/city.ts';
import type { ControlObservation } from '../../shared/protocol/decisions.ts';
import type { Controller } from '../../shared/protocol/models.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { Prices } from './fast/solve.ts';
import { recallPrices, rememberPrices } from './fast/warm-start.ts';
import { situationOf } from './planning/from-observation.ts';
import { tallyMoves } from './planning/move-estimate.ts';
import { ordersFor } from './planning/orders.ts';
import type { PlanningProblem } from './planning/problem.ts';
import { roundFirstStep } from './planning/rounding.ts';
import { type Solved, solveProblem } from './solve.ts';

/** The paper's controller: it plans with the drivers' gain in its objective. */
export const stackelberg = predictive('stackelberg', (settings) => settings.followerWeight);

/** Plans as if drivers took whichever trips suit the system. */
export const baseline = predictive('baseline', () => 0);

/** Solves a step's problem. `learned` joins the memo. */
type Planner = (
  problem: PlanningProblem,
  start: Prices,
  observation: ControlObservation,
  city: City,
) => Promise<Solved & { readonly learned?: object }>;

/** A controller that plans over the horizon, and carries out the plan's first step. */
export function predictive(
  name: string,
  followerWeight: (settings: Settings) => number,
  planner: Planner = (problem, start, _, city) => solveProblem(problem, city.settings, start),
): Controller {
  return {
    name,
    async decide(observation, city) {
      const learned = observation.hvMoves ? undefined : { seenMoves: tallyMoves(observation, city.stepMinutes) };
      if (observation.idleAvs.every((ids) => ids.length === 0)) {
        return { assignments: [], moves: [], memo: learned && { ...(observation.memo as object | null), ...learned } };
      }
      const situation = situationOf(observation, city, followerWeight(city.settings));
      const start = recallPrices(observation.memo, observation.step, city.zones);
      const { plan, report, prices, learned: more } = await planner(situation.problem, start, observation, city);
      return {
        ...ordersFor(roundFirstStep(situation.problem, plan), situation, observation, city),
        solve: report,
        memo: prices ? { ...rememberPrices(observation.step, prices), ...learned, ...more } : learned,
      };
    },
  };
}
