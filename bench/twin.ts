import type { ImportReport, RunResult, ValidateResult } from '../index.ts';
import { dataPath, scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

const DAY = ['--date', '2008-05-28', '--from', '00:00', '--to', '24:00'];

/** A whole day of San Francisco's cabs as a fitted twin, against the same day in zones alone. */
export default async function twin(report: Report): Promise<void> {
  const cabs = dataPath('data/sf-2008');
  if (!cabs) return report.note("San Francisco's trips", 'absent');
  const [zones, fitted] = [scratchPath('sf-zones.json'), scratchPath('sf.json')];
  const compare = (what: string, limit: number, plain: { seconds: number }, full: { seconds: number }): void => {
    report.note(`${what}, zones alone`, plain.seconds, 's');
    report.note('  fitted', full.seconds, 's');
    report.atMost('  ratio', full.seconds / plain.seconds, limit, 'times');
  };
  compare(
    'Import',
    10,
    await mixfleet<ImportReport>('import', cabs, ...DAY, '--no-fit', '--out', zones),
    await mixfleet<ImportReport>('import', cabs, ...DAY, '--out', fitted),
  );
  const validated = await mixfleet<ValidateResult>('validate', fitted);
  report.note('Validation', validated.seconds, 's');
  report.holds('  the twin matches its records', validated.result.matches);
  for (const share of ['0', '0.4']) {
    const run = (scenario: string): Promise<{ seconds: number }> =>
      mixfleet<RunResult>(
        'run',
        scenario,
        '--controller',
        'stackelberg',
        '--av-share',
        share,
        '--bus',
        'nats',
        '--out',
        `${scenario}-${share}.db`,
      );
    compare(`A run over NATS with an AV share of ${share}`, 2, await run(zones), await run(fitted));
  }
}
