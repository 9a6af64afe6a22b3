import type { RunResult } from '../index.ts';
import { scratchPath, storedScenario } from './support/inputs.ts';
import { baselineCommand, type Measured, measure, mixfleet } from './support/processes.ts';
import { median, type Report } from './support/report.ts';

type Run = Measured<RunResult>;

const REPEATS = 5;
const CITIES = [
  { name: 'san-francisco-evening', flags: ['--controller', 'baseline'], leastSpeedUp: 1.5, mustShrink: true },
  { name: 'singapore', flags: [], leastSpeedUp: 1, mustShrink: false },
  { name: 'new-york-700m', flags: [], leastSpeedUp: 1, mustShrink: false },
];

/** Whole runs against the same runs of version 0.3.0, taken in turn. */
export default async function release(report: Report): Promise<void> {
  const baseline = baselineCommand();
  if (!baseline) return report.note('MIXFLEET_BASELINE, a built checkout of commit 1a32335', 'absent');
  for (const { name, flags, leastSpeedUp, mustShrink } of CITIES) {
    const scenario = name === 'singapore' ? name : storedScenario(name);
    if (!scenario) {
      report.note(name, 'absent');
      continue;
    }
    for (const bus of ['nats', 'memory']) {
      const args = ['run', scenario, ...flags, '--bus', bus, '--out', scratchPath('release.db'), '--force'];
      const pairs: Run[][] = [];
      while (pairs.length < REPEATS) pairs.push([await measure(baseline, args), await mixfleet(...args)]);
      for (const [side, when] of ['then', 'now'].entries()) {
        report.note(`${name}, --bus ${bus}, ${when}`, median(pairs.map((pair) => pair[side].seconds)), 's');
        report.note('  largest process', median(pairs.map((pair) => pair[side].peakMiB)), 'MiB');
      }
      const ratio = (key: 'seconds' | 'peakMiB'): number => median(pairs.map(([then, now]) => then[key] / now[key]));
      report.atLeast('  faster by', ratio('seconds'), leastSpeedUp, 'times');
      if (mustShrink) report.atLeast('  smaller by', ratio('peakMiB'), 1, 'times');
      const differing = pairs.filter(([then, now]) => then.result.stateHash !== now.result.stateHash);
      report.atMost('  runs that end on another hash', differing.length, 0, 'runs');
    }
  }
}
