import type { RunResult } from '../analysis/run-result.ts';
import { avsAreFree } from '../shared/domain/av-cost.ts';
import { REFUSAL_REASONS } from '../shared/domain/events.ts';
import { stepsSoFar } from '../shared/domain/open-end.ts';
import { fleetInWords } from '../shared/look/fleet-in-words.ts';
import { REFUSAL_CURES } from '../shared/look/refusals.ts';
import { markWait } from '../shared/look/unchecked-waits.ts';
import {
  FLEET_LABELS,
  FLEET_PARTS,
  hasValue,
  isWait,
  MEASURES,
  type MeasureKey,
  unitOf,
} from '../shared/protocol/measure-table.ts';
import { FIXED_PRICES } from '../shared/scenario/settings.ts';
import { formatColumns, formatNumber, formatTable, plain, type Row } from './output.ts';

/** A run's measures, for a person. */
export function formatResult(result: RunResult): string {
  const { settings } = result;
  const steps = result.finished ? `${result.steps} steps` : stepsSoFar(result.steps, settings);
  const warmup = settings.warmupSteps > 0 ? `, the first ${settings.warmupSteps} not measured` : '';
  const heading = [
    `${result.scenario}${result.synthetic ? ' (synthetic)' : ''}: ${steps}${warmup}, ${formatNumber(settings.fleet)} vehicles, ${fleetInWords(settings, 'automated')}`,
    `controller ${settings.controller}, drivers ${settings.drivers}, ${settings.pricer === FIXED_PRICES ? '' : `pricer ${settings.pricer}, `}${settings.demand} demand, ${settings.forecast} forecast, seed ${settings.seed}`,
  ];
  const footer = [
    `State hash ${result.stateHash || '(no step yet)'}`,
    ...(result.file ? [`Run file   ${result.file}`] : []),
  ];
  const tables = [formatTable(measureRows(result)), ...(result.avHours > 0 ? [fleetTable(result)] : [])];
  return [plain(heading.join('\n')), ...tables, plain(footer.join('\n'))].join('\n\n');
}

function formatMeasure(result: RunResult, key: MeasureKey): string {
  return formatNumber(MEASURES[key].factor * result[key], MEASURES[key].decimals);
}

function fleetTable(result: RunResult): string {
  const cell = (key: MeasureKey): string => (hasValue(result, key) ? formatMeasure(result, key) : '–');
  const rows = FLEET_PARTS.map((part) => [FLEET_LABELS[part], cell(`av${part}`), cell(`hv${part}`)]);
  const units = FLEET_PARTS.map((part) => {
    const { unit } = MEASURES[`av${part}`];
    return isWait(`av${part}`) ? markWait(unit, result.waitsAreChecked) : unit;
  });
  const [head, ...lines] = formatColumns([['', 'AVs', 'drivers'], ...rows]).split('\n');
  return [head, ...lines.map((line, at) => `${line}  ${units[at]}`)].join('\n');
}

function measureRows(result: RunResult): (Row | null)[] {
  const value = (key: MeasureKey): string => formatMeasure(result, key);
  const row = (key: MeasureKey, afterUnit = ''): Row => {
    const { label, needs } = MEASURES[key];
    if (!hasValue(result, key)) return [label, '–', needs === 'requests' ? '(no requests)' : '(none served)'];
    return [label, value(key), unitOf(key, plain(result.currency)) + afterUnit];
  };
  const ifAny = (key: MeasureKey, afterUnit?: string): Row[] => (result[key] === 0 ? [] : [row(key, afterUnit)]);
  const indented = ([label, ...rest]: Row): Row => [`  ${label[0].toLowerCase()}${label.slice(1)}`, ...rest];
  const requestParts = [
    row('servedByAvs'),
    row('servedByHvs'),
    row('noVehicleNear'),
    ...ifAny('beyondBatteryRange').map(indented),
    row('declinedByDrivers'),
    row('declinedByController'),
    ...ifAny('turnedDownPrice'),
    ...ifAny('turnedDownWait'),
    ...ifAny('turnedDownAv'),
    ...ifAny('cancelled'),
  ];
  const ifStages = (rows: Row[]): Row[] => (result.hasStages ? rows : []);
  const waitParts = [row('meanAcceptMinutes'), row('meanArriveMinutes'), row('meanKerbMinutes')];
  const waitSpread = `, of served passengers only (median ${value('medianWaitMinutes')}, 90th percentile ${value('p90WaitMinutes')})`;
  const fares = result.faresEstimated ? ', from estimated fares' : '';
  return [
    row('systemEarnings', fares),
    row('operatorProfit', avsAreFree(result.settings) ? `, counting AVs as free${fares}` : fares),
    row(
      'driverEarningsPerHour',
      ` (10th to 90th percentile: ${value('driverEarningsPerHourP10')} to ${value('driverEarningsPerHourP90')})`,
    ),
    ...ifAny('bonuses', ', in both figures above'),
    ...ifAny('consumerSurplus'),
    null,
    row('requests'),
    ...requestParts.map(indented),
    row('acceptanceRate'),
    ...ifAny('stillWaiting', `of the unserved, ${result.finished ? 'when the run ended' : 'at the last step played'}`),
    ...ifAny('queuedRides', 'of those served, taken before the vehicle was free'),
    ...ifAny('bookedRides', 'of those served'),
    row('meanWaitMinutes', markWait(waitSpread, result.waitsAreChecked)),
    ...ifStages(result.served > 0 ? waitParts.map(indented) : []),
    null,
    row('utilisation', " with a passenger, of vehicles' time on shift or ending a drive"),
    ...ifStages([row('pickupTimeShare'), row('kerbTimeShare')]),
    row('emptyKm', ` of ${value('totalKm')}`),
    ...ifAny('energyUsedKwh'),
    ...ifAny('energyChargedKwh', `, on at most ${result.mostPlugsInUse} plugs at once`),
    ...ifAny('plugQueueMinutes'),
    ...ifAny('towedAvs'),
    ...ifAny('refusedDecisions', commonestRefusal(result)),
    ...ifAny('fallbacks', '(the FallbackUsed events say why)'),
  ];
}

function commonestRefusal({ refusals }: RunResult): string {
  const reason = REFUSAL_REASONS.reduce((most, each) => ((refusals[each] ?? 0) > (refusals[most] ?? 0) ? each : most));
  return `(commonest: ${reason}, ${formatNumber(refusals[reason] ?? 0)} of them) ${REFUSAL_CURES[reason]}`;
}
