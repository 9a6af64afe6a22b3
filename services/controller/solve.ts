import type { SolveReport } from '../../shared/domain/events.ts';
import { loadHighs, solveWithHighs } from './highs/solve.ts';
import { type Plan, type PlanningProblem, relativeGap } from './planning/problem.ts';

export interface Solved {
  readonly plan: Plan;
  readonly report: SolveReport;
}

/** Solves a planning problem. The time reported includes building the model. */
export async function solveProblem(problem: PlanningProblem): Promise<Solved> {
  const highs = await loadHighs();
  const started = performance.now();
  const plan = solveWithHighs(highs, problem);
  const solveMs = performance.now() - started;
  return {
    plan,
    report: { solver: 'highs', objective: plan.objective, bound: plan.bound, gap: relativeGap(plan), solveMs },
  };
}
