import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { importTrips, type Measures, type Scenario, validate } from '../index.ts';
import { groupBy, mean, sum } from '../shared/collections.ts';
import { fixed } from '../shared/look/numbers.ts';
import { appWindows } from './support/app-fleets.ts';
import { dataPath } from './support/inputs.ts';
import type { Report } from './support/report.ts';

/** The twins that are set beside Toronto. */
const COMPARED = ['Austin from 17:00', 'New York'];
/** The upper ends of bands of the time with a passenger, in percent. */
const BANDS = [40, 45, 50, 55, 60, 100];
/** The fitted fleet is multiplied by each of these. */
const FLEET_FACTORS = [1.25, 1.1, 1, 0.94, 0.88, 0.83, 0.78, 0.74, 0.7, 0.66, 0.62, 0.58];

type Day = Pick<
  Measures,
  'utilisation' | 'pickupTimeShare' | 'kerbTimeShare' | 'meanWaitMinutes' | 'cancelled' | 'served'
>;

/** How close the twins of apps' fleets come to the recorded waits, and to the figures of a whole market. */
export default async function waits(report: Report): Promise<void> {
  const windows = appWindows();
  if (windows.length === 0) return report.note("Austin's and New York's trips", 'absent');
  for (const { label, ...options } of windows) {
    const { scenario } = await importTrips(options);
    const { measures, checks } = await validate({ scenario });
    const checkOf = (name: string): (typeof checks)[number] => checks.find((check) => check.name === name) as never;
    const { records, twin } = checkOf('wait');
    report.note(
      `${label}: mean wait, records and twin`,
      `${fixed(records ?? 0, 1)}, ${fixed(twin ?? 0, 1)}`,
      'minutes',
    );
    report.note('  time with a passenger', 100 * measures.utilisation, '%');
    report.atLeast('  served', 100 * measures.acceptanceRate, 97, '%');
    report.atMost('  distance between the distributions', checkOf('waitSpread').error ?? 1, 0.08);
    report.atMost('  error by place', 100 * (checkOf('waitByPlace').error ?? 1), 20, '%');
    report.note('  error by hour', 100 * (checkOf('waitByHour').error ?? 1), '%');
    if (COMPARED.includes(label)) describe(report, [measures], await withOtherFleets(scenario));
  }
  const days = torontoDays();
  if (!days) return report.note("Toronto's totals", 'absent');
  report.note('Toronto, 2025 for the shares, and from 2024 for the bands', days.length, 'days');
  describe(
    report,
    days.filter(({ year }) => year === 2025),
    days,
  );
}

async function withOtherFleets(scenario: Scenario): Promise<Day[]> {
  const runs: Day[] = [];
  for (const factor of FLEET_FACTORS) {
    const fleet = Math.round(factor * (scenario.settings?.fleet ?? 0));
    runs.push((await validate({ scenario, settings: { fleet } })).measures);
  }
  return runs;
}

function describe(report: Report, usual: readonly Day[], varied: readonly Day[]): void {
  const shares = (['pickupTimeShare', 'kerbTimeShare', 'utilisation'] as const).map(
    (key) => 100 * mean(usual.map((day) => day[key])),
  );
  const cancelledIn = (days: readonly Day[]): string =>
    fixed(100 * mean(days.map((day) => day.cancelled / day.served)), 1);
  report.note(
    '  time free, to a pickup, at the kerb and with a passenger',
    [100 - sum(shares), ...shares].map((share) => fixed(share)).join(', '),
    '%',
  );
  report.note("  passengers' cancellations for 100 trips", cancelledIn(usual));
  const byBand = groupBy(varied, ({ utilisation }) => BANDS.find((most) => 100 * utilisation <= most));
  for (const band of BANDS) {
    const days = byBand.get(band);
    if (!days) continue;
    const wait = fixed(mean(days.map((day) => day.meanWaitMinutes)), 1);
    report.note(`  with a passenger up to ${band}%: wait, and cancellations`, `${wait}, ${cancelledIn(days)}`);
  }
}

function torontoDays(): (Day & { year: number })[] | undefined {
  const path = dataPath('data/toronto-daily/days.csv.gz');
  if (!path) return undefined;
  const [names, ...rows] = gunzipSync(readFileSync(path))
    .toString()
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.flatMap((cells) => {
    const of = (name: string): number => Number(cells[names.indexOf(name)]);
    const year = Number(cells[0].slice(0, 4));
    const minutes = sum(['time_available', 'time_enroute', 'time_waiting', 'time_ontrip'].map(of));
    if (year < 2024 || !minutes) return [];
    return {
      year,
      utilisation: of('time_ontrip') / minutes,
      pickupTimeShare: of('time_enroute') / minutes,
      kerbTimeShare: of('time_waiting') / minutes,
      meanWaitMinutes: of('waittime_nonwav_avg'),
      cancelled: of('trips_cancelled_passenger_nonwav'),
      served: of('trips_started_nonwav'),
    };
  });
}
