import { importTrips, type Scenario, type ValidateResult, validate } from '../index.ts';
import { sum, times } from '../shared/collections.ts';
import { dataPath } from './support/inputs.ts';
import type { Report } from './support/report.ts';

const DAYS = times(14, (day) => `2008-05-${18 + day}`);
const BLIND_DAYS = ['2008-05-21', '2008-05-28', '2008-05-31'];

/** How close the twins of San Francisco's days come to their records, with vehicle ids and without. */
export default async function validation(report: Report): Promise<void> {
  const cabs = dataPath('data/sf-2008');
  if (!cabs) return report.note("San Francisco's trips", 'absent');
  const twinOf = async (date: string, column: string[] = []): Promise<Scenario> =>
    (await importTrips({ files: [cabs], date, from: '00:00', to: '24:00', column })).scenario;
  for (const date of DAYS) {
    const result = await validate({ scenario: await twinOf(date) });
    report.note(date, result.matches ? 'matches' : 'misses', errorsOf(result));
    if (!BLIND_DAYS.includes(date)) continue;
    const blind = await validate({ scenario: await twinOf(date, ['vehicle=']) });
    report.atLeast('  served with the ids hidden', blind.measures.acceptanceRate, 0.97);
    const real = result.hours.map(({ records }) => records.onShift ?? 0);
    const errors = blind.hours.map(({ twin }, hour) => Math.abs((twin.onShift ?? 0) - real[hour]));
    report.note('  error of the inferred shifts, by hour', (100 * sum(errors)) / sum(real), '%');
    report.note('  in the worst hour', 100 * Math.max(...errors.map((error, hour) => error / real[hour])), '%');
  }
}

function errorsOf({ checks }: ValidateResult): string {
  return checks.flatMap(({ name, error }) => (error === null ? [] : `${name} ${error.toFixed(3)}`)).join(', ');
}
