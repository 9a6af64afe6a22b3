import { hasValue } from '../../shared/protocol/has-value.ts';
import { type Measures, measuresSchema } from '../../shared/protocol/measures.ts';
import { type Content, html, htmlTable, type Markup } from '../pages/html.ts';
import { headlineMeasures, type ShownMeasure, shownMeasure } from '../pages/measure-labels.ts';
import { fixed, signed } from '../pages/numbers.ts';
import type { RunHistory } from './run-history.ts';

type Key = keyof Measures;

const MIXED_CURRENCIES = 'own currency';
const REASONS: readonly Key[] = [
  'noVehicleNear',
  'declinedByDrivers',
  'declinedByController',
  'turnedDownPrice',
  'turnedDownWait',
  'turnedDownAv',
];

function allMeasures(currency: string): ShownMeasure[] {
  const hourly = `${currency} per driver-hour`;
  return [
    ...headlineMeasures(currency),
    shownMeasure('requests', 'Requests', 'requests', 0),
    shownMeasure('served', 'Served', 'requests', 0),
    shownMeasure('servedByAvs', 'Served by AVs', 'requests', 0),
    shownMeasure('servedByHvs', 'Served by drivers', 'requests', 0),
    shownMeasure('noVehicleNear', 'No vehicle near', 'requests', 0),
    shownMeasure('declinedByDrivers', 'Declined by drivers', 'requests', 0),
    shownMeasure('declinedByController', 'Declined by the controller', 'requests', 0),
    shownMeasure('turnedDownPrice', 'Turned down the price', 'requests', 0),
    shownMeasure('turnedDownWait', 'Turned down the wait', 'requests', 0),
    shownMeasure('turnedDownAv', 'Turned down an AV', 'requests', 0),
    shownMeasure('stillWaiting', 'Still waiting', 'requests', 0),
    shownMeasure('medianWaitMinutes', 'Median wait', 'minutes', 1),
    shownMeasure('p90WaitMinutes', 'Wait, 90th percentile', 'minutes', 1),
    shownMeasure('fares', 'Fares', currency, 0),
    shownMeasure('bonuses', 'Bonuses', currency, 0),
    shownMeasure('consumerSurplus', 'Consumer surplus', currency, 0),
    shownMeasure('driverEarnings', 'Driver earnings, total', currency, 0),
    shownMeasure('driverEarningsPerHourSd', 'Driver earnings, spread', hourly, 2),
    shownMeasure('driverEarningsPerHourP10', 'Driver earnings, 10th percentile', hourly, 2),
    shownMeasure('driverEarningsPerHourP90', 'Driver earnings, 90th percentile', hourly, 2),
    shownMeasure('totalKm', 'All driving', 'km', 0),
    shownMeasure('energyUsedKwh', 'Energy used', 'kWh', 0),
    shownMeasure('energyChargedKwh', 'Energy charged', 'kWh', 0),
    shownMeasure('mostPlugsInUse', 'Most plugs in use', 'plugs', 0),
    shownMeasure('plugQueueMinutes', 'Queueing for plugs', 'minutes', 0),
    shownMeasure('beyondBatteryRange', 'Requests beyond battery range', 'requests', 0),
    shownMeasure('towedAvs', 'Towed AVs', 'tows', 0),
    shownMeasure('refusedDecisions', 'Refused orders', 'orders', 0),
    shownMeasure('fallbacks', 'Fallbacks', 'turns', 0),
  ];
}

/** The runs' currency, or a phrase for it where they differ. */
export function currencyOf(runs: readonly RunHistory[]): string {
  const currencies = new Set(runs.map(({ state }) => state.scenario.currency));
  return currencies.size === 1 ? runs[0].state.scenario.currency : MIXED_CURRENCIES;
}

export function headlineTable(runs: readonly RunHistory[]): Markup {
  return measuresTable(runs, headlineMeasures(currencyOf(runs)));
}

export function otherMeasuresTable(runs: readonly RunHistory[]): Markup {
  return measuresTable(runs, allMeasures(currencyOf(runs)).slice(headlineMeasures('').length));
}

export function reasonsTable(runs: readonly RunHistory[]): Markup {
  const share = ({ measures }: RunHistory, count: number): Content =>
    html`${fixed(count)}${measures.requests > 0 && html`<small>${fixed((100 * count) / measures.requests, 1)}% of requests</small>`}`;
  const rows = allMeasures('')
    .filter(({ key }) => REASONS.includes(key))
    .map((measure) => [defined(measure), ...runs.map((run) => share(run, run.measures[measure.key]))]);
  const all = runs.map((run) => share(run, run.measures.requests - run.measures.served));
  return htmlTable(['Reason', ...runs.map(({ name }) => name)], [...rows, ['All unserved', ...all]]);
}

function measuresTable(runs: readonly RunHistory[], shown: readonly ShownMeasure[]): Markup {
  const rows = shown.map((measure) => [
    defined(measure),
    measure.unit,
    ...runs.map((run, index) => {
      if (!hasValue(run.measures, measure.key)) return '–';
      const value = fixed(measure.factor * run.measures[measure.key], measure.decimals);
      return html`${value}${index > 0 && hasValue(runs[0].measures, measure.key) && html`<small>${difference(measure, runs[0], run)}</small>`}`;
    }),
  ]);
  return htmlTable(['Measure', 'Unit', ...runs.map(({ name }) => name)], rows, 2);
}

function defined({ key, title }: ShownMeasure): Markup {
  return html`${title}<small>${measuresSchema.shape[key].description}</small>`;
}

function difference({ key, unit, factor, decimals }: ShownMeasure, first: RunHistory, run: RunHistory): string {
  if (unit.startsWith(MIXED_CURRENCIES) && first.state.scenario.currency !== run.state.scenario.currency)
    return 'another currency';
  const [base, change] = [first.measures[key], run.measures[key] - first.measures[key]];
  if (change === 0) return 'same';
  const amount = signed(factor * change, decimals);
  if (unit === '%') return `${amount} points`;
  return base === 0 ? amount : `${amount} (${signed((100 * change) / Math.abs(base), 1)}%)`;
}
