import { sum } from '../../../shared/collections.ts';
import { gainOf } from '../../../shared/domain/economics.ts';
import { bestMatching } from '../../../shared/flow/matching.ts';
import type { PlanningProblem } from './problem.ts';

/** The largest total gain of step 0's drivers when no AV takes a request, by the matching that drivers use in a run. */
export function followerOptimum(problem: PlanningProblem): number {
  const matches = bestMatching({
    vehicles: problem.hvSupply[0],
    pickups: problem.pickups,
    requests: problem.demand.filter((cell) => cell.step === 0),
    ...gainOf(problem, problem),
  });
  return sum(matches.map((match) => match.count * match.value));
}
