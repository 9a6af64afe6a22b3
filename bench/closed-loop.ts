import type { RunResult, Settings } from '../index.ts';
import { sum } from '../shared/collections.ts';
import { newYork, scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

const SEEDS = [1, 2, 3];
/** The first hour only, as HiGHS takes over a second for each step of singapore-central. */
const STEPS = 60;

/** What the fast solver's gap, and the thinning of the mean forecast, cost in system earnings. */
export default async function closedLoop(report: Report): Promise<void> {
  report.note(`System earnings, averaged over ${SEEDS.length} seeds, in the first`, STEPS, 'steps');
  const cities = { Manhattan: await newYork('manhattan'), 'singapore-central': 'singapore-central' };
  for (const [name, scenario] of Object.entries(cities)) {
    if (scenario === null) {
      report.note(`${name}, for want of trip records`, 'skipped');
      continue;
    }
    const exact = await earnings(scenario, { solver: 'highs' });
    report.note(`${name}: mean earnings with HiGHS`, mean(exact));
    const fast = await earnings(scenario, { solver: 'fast' });
    report.atMost(`${name}: fast earns less by`, lossPercent(fast, exact), 0.5, `% ${bySeed(fast, exact)}`);

    const thinnedTo = (forecastUnitRequests: number): Promise<number[]> =>
      earnings(scenario, { solver: 'fast', forecast: 'mean', forecastUnitRequests });
    const dense = await thinnedTo(0);
    report.note(`${name}: mean earnings with the dense forecast`, mean(dense));
    for (const unit of [0.25, 1]) {
      const thinned = await thinnedTo(unit);
      const label = `${name}: a forecast in units of ${unit} earns less by`;
      report.note(label, lossPercent(thinned, dense), `% ${bySeed(thinned, dense)}`);
    }
  }
}

/** The seeds run side by side, as no time is measured here. */
function earnings(scenario: string, settings: Partial<Settings>): Promise<number[]> {
  return Promise.all(
    SEEDS.map(async (seed) => {
      const sets = Object.entries({ ...settings, seed, steps: STEPS }).map(([key, value]) => `--set=${key}=${value}`);
      const out = ['--out', scratchPath(`closed-loop-${seed}.db`), '--force'];
      return (await mixfleet<RunResult>('run', scenario, '--bus', 'memory', ...sets, ...out)).result.systemEarnings;
    }),
  );
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function lossPercent(values: readonly number[], reference: readonly number[]): number {
  return 100 * (1 - mean(values) / mean(reference));
}

/** Shows whether a mean difference stands out from chance. */
function bySeed(values: readonly number[], reference: readonly number[]): string {
  return `(by seed: ${values.map((value, index) => lossPercent([value], [reference[index]]).toFixed(2)).join(', ')})`;
}
