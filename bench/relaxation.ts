import { type Controller, run } from '../index.ts';
import { playAgainstDrivers } from '../services/controller/exact/response.ts';
import { solveGame } from '../services/controller/exact/solve.ts';
import { loadHighs, solveWithHighs } from '../services/controller/highs/solve.ts';
import { stackelberg } from '../services/controller/mpc.ts';
import { situationOf } from '../services/controller/planning/from-observation.ts';
import { type PlanningProblem, relativeGap } from '../services/controller/planning/problem.ts';
import { sum } from '../shared/collections.ts';
import type { Report } from './support/report.ts';

const AV_SHARES = [0.2, 0.4, 0.6];
const STEPS = [30, 60, 90];
const WEIGHTS = [0, 0.5, 1, 2, 6, 20];
const HORIZON_STEPS = 8;
/** Flows are continuous on both sides, as in the paper. */
const LIMITS = { gap: 0.001, nodes: 20, wholeSteps: 0 };

/**
 * How far the relaxation's AV plan, met by the drivers' true response, falls short of the exact game's. The search
 * may stop before it proves its plan, so the true gap lies between that to its plan and that to its bound.
 */
export default async function relaxation(report: Report): Promise<void> {
  const highs = await loadHighs();
  const problems = await sampleProblems();
  const best = problems.map((problem) => solveGame(highs, problem, LIMITS));
  const mean = (values: number[]): number => (100 * sum(values)) / values.length;
  report.note(`Problems from small, 8 zones and ${HORIZON_STEPS} steps`, problems.length);
  report.note('The exact plans are proved within, on average', mean(best.map(relativeGap)), '%');
  for (const followerWeight of WEIGHTS) {
    const scores = problems.map(
      (problem) => playAgainstDrivers(problem, solveWithHighs(highs, { ...problem, followerWeight })).objective,
    );
    const [gaps, most] = (['objective', 'bound'] as const).map((key) =>
      scores.map((score, at) => 1 - score / best[at][key]),
    );
    const remark = `% (worst ${(100 * Math.max(...gaps)).toFixed(2)}; against the proved bounds ${mean(most).toFixed(2)})`;
    report.note(`Mean gap of the relaxation at λ = ${followerWeight}`, mean(gaps), remark);
  }
}

/** The problems that the paper's controller meets in runs of the built-in town. */
async function sampleProblems(): Promise<PlanningProblem[]> {
  const problems: PlanningProblem[] = [];
  const controller: Controller = {
    name: 'sampler',
    decide(observation, city) {
      if (STEPS.includes(observation.step)) problems.push(situationOf(observation, city, 0).problem);
      return stackelberg.decide(observation, city);
    },
  };
  for (const [index, avShare] of AV_SHARES.entries()) {
    const settings = { avShare, seed: index + 1, horizonSteps: HORIZON_STEPS, steps: Math.max(...STEPS) + 1 };
    await run({ scenario: 'small', controller, settings });
  }
  return problems;
}
