import { importAmod, run, type Settings } from '../index.ts';
import { sum } from '../shared/collections.ts';
import { dataPath } from './support/inputs.ts';
import type { Report } from './support/report.ts';

const SEEDS = 30;
/** The profit of no repositioning under RL4AMOD's rules, when no vehicle is lost. */
const NO_REPOSITIONING = 28_400;

/** RL4AMOD's Brooklyn, under its rules. */
export default async function amod(report: Report): Promise<void> {
  const file = dataPath('data/amod/scenario_nyc_brooklyn.json');
  if (!file) return report.note("Brooklyn, for want of RL4AMOD's scenario", 'skipped');
  const { scenario } = importAmod({ file });
  const profit = async (label: string, settings: Partial<Settings>): Promise<number> => {
    const profits: number[] = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      profits.push((await run({ scenario, settings: { ...settings, seed } })).systemEarnings);
    }
    const mean = sum(profits) / SEEDS;
    const error = Math.sqrt(sum(profits.map((each) => (each - mean) ** 2)) / (SEEDS - 1) / SEEDS);
    report.note(`Brooklyn, mean profit of ${SEEDS} seeds: ${label}`, mean, `(standard error ${Math.round(error)})`);
    return mean;
  };
  const greedy = await profit('greedy', { controller: 'greedy' });
  report.atMost('greedy differs from 28,400 by', 100 * Math.abs(greedy / NO_REPOSITIONING - 1), 3, '%');
  await profit('MPC, 6 steps ahead', { horizonSteps: 6 });
  report.atLeast('MPC on the mean forecast', await profit('MPC, to the end', {}), 63_000);
  await profit('MPC, perfect forecast', { forecast: 'perfect' });
}
