import { writeFileSync } from 'node:fs';
import { run } from '../../index.ts';
import { type HighsOptions, loadHighs, solveWithHighs } from '../../services/controller/highs/solve.ts';
import { stackelberg } from '../../services/controller/mpc.ts';
import { situationOf } from '../../services/controller/planning/from-observation.ts';
import type { PlanningProblem } from '../../services/controller/planning/problem.ts';
import { readProblemFile } from '../../services/controller/planning/problem-file.ts';
import { dataPath, scratchPath } from './inputs.ts';

export interface CityProblem {
  readonly name: string;
  readonly file: string;
  readonly problem: PlanningProblem;
}

let problems: Promise<CityProblem[]> | undefined;

/** A step of a 126-zone city at 10, 40 and 100% AVs: the reference problems, or else step 40 of `singapore`. */
export function cityProblems(): Promise<CityProblem[]> {
  problems ??= (async () => {
    const found: CityProblem[] = [];
    for (const percent of [10, 40, 100]) {
      const name = `city-av${percent}`;
      const file = dataPath(`reference/${name}.json`) ?? (await capture(name, percent / 100));
      found.push({ name, file, problem: readProblemFile(file) });
    }
    return found;
  })();
  return problems;
}

async function capture(name: string, avShare: number): Promise<string> {
  const file = scratchPath(`${name}.json`);
  await run({
    scenario: 'singapore',
    settings: { avShare, steps: 41 },
    controller: {
      name: 'capture',
      decide(observation, city) {
        if (observation.step === 40) writeFileSync(file, JSON.stringify(situationOf(observation, city, 6).problem));
        return stackelberg.decide(observation, city);
      },
    },
  });
  return file;
}

/** Those that can win. Each later one is given only as long as the best so far. */
const SETTINGS: readonly HighsOptions[] = [
  { solver: 'ipm', run_crossover: 'off', presolve: 'off' },
  { solver: 'ipm', run_crossover: 'off', presolve: 'off', ipm_optimality_tolerance: 0.002 },
  { solver: 'ipm' },
  { solver: 'simplex' },
  { solver: 'pdlp' },
];

export interface HighsTime {
  readonly seconds: number;
  readonly setting: string;
  /** Of the first setting, which solves to full accuracy. */
  readonly optimum: number;
}

const times = new WeakMap<PlanningProblem, HighsTime>();

/** HiGHS at the quickest of its settings for this problem, model building included. */
export async function bestHighs(problem: PlanningProblem): Promise<HighsTime> {
  const highs = await loadHighs();
  let best = times.get(problem);
  for (const options of best ? [] : SETTINGS) {
    const started = performance.now();
    try {
      const { objective } = solveWithHighs(highs, problem, { ...options, ...(best && { time_limit: best.seconds }) });
      const seconds = (performance.now() - started) / 1000;
      if (best && best.seconds <= seconds) continue;
      best = { seconds, setting: JSON.stringify(options), optimum: best?.optimum ?? objective };
    } catch {
      // This setting ran out of time, or gave no plan.
    }
  }
  if (!best) throw new Error('HiGHS solved the problem at none of its settings.');
  times.set(problem, best);
  return best;
}

export async function bestHighsSeconds(problem: PlanningProblem): Promise<number> {
  return (await bestHighs(problem)).seconds;
}
