import { COMMAND_PATH } from '../runtime/package-root.ts';
import { appWindows } from './support/app-fleets.ts';
import { dataPath, scratchPath } from './support/inputs.ts';
import { baselineCommand, measure } from './support/processes.ts';
import { median, type Report } from './support/report.ts';

const REPEATS = 3;
const MOST_RATIO = 1.5;

/** What rides' stages and the fit to waits cost: each version imports the same trips, and runs its own twin of them. */
export default async function stages(report: Report): Promise<void> {
  const baseline = baselineCommand();
  if (!baseline) return report.note('MIXFLEET_BASELINE, a built checkout of commit 1a32335', 'absent');
  const cities = appWindows()
    .filter(({ label }) => ['Austin from 17:00', 'New York'].includes(label))
    .map(({ label, files, zones, from }) => ({
      label,
      flags: [...files, '--from', from, ...(zones ? ['--zones', zones] : [])],
    }));
  const cabs = dataPath('data/sf-2008');
  if (cabs)
    cities.push({ label: 'San Francisco', flags: [cabs, '--date', '2008-05-28', '--from', '15:00', '--to', '23:00'] });
  if (cities.length === 0) return report.note('Trip records', 'absent');
  for (const { label, flags } of cities) {
    const tasks: Record<string, (scenario: string) => string[]> = {
      import: (scenario) => ['import', ...flags, '--out', scenario, '--force'],
      'run with no AVs': (scenario) => ['run', scenario, '--av-share', '0', '--out', `${scenario}.db`, '--force'],
      'run with 40% AVs': (scenario) => [
        'run',
        scenario,
        '--controller',
        'stackelberg',
        '--out',
        `${scenario}.db`,
        '--force',
      ],
    };
    for (const [task, argsFor] of Object.entries(tasks)) {
      const pairs: number[][] = [];
      while (pairs.length < REPEATS) {
        const then = await measure(baseline, argsFor(scratchPath('then.json')));
        const now = await measure(COMMAND_PATH, argsFor(scratchPath('now.json')));
        pairs.push([then.seconds, now.seconds]);
      }
      report.note(`${label}, ${task}`, median(pairs.map(([, now]) => now)), 's');
      report.atMost('  of what it took', median(pairs.map(([then, now]) => now / then)), MOST_RATIO, 'times');
    }
  }
}
