import type { RunResult } from '../analysis/run-result.ts';
import { avsAreFree } from '../shared/domain/av-cost.ts';
import { REFUSAL_REASONS } from '../shared/domain/events.ts';
import { stepsSoFar } from '../shared/domain/open-end.ts';
import { fleetInWords } from '../shared/look/fleet-in-words.ts';
import { REFUSAL_CURES } from '../shared/look/refusals.ts';
import { hasValue } from '../shared/protocol/has-value.ts';
import { FIXED_PRICES } from '../shared/scenario/settings.ts';
import { formatNumber, formatTable, plain, type Row } from './output.ts';

/** A run's measures, for a person. */
export function formatResult(result: RunResult): string {
  const { settings } = result;
  const currency = plain(result.currency);
  const count = (label: string, value: number, remark?: string): Row => [label, formatNumber(value), remark];
  const ifAny = (label: string, value: number, remark?: string): Row[] =>
    value === 0 ? [] : [count(label, value, remark)];
  const percent = (label: string, value: number, remark: string): Row => [label, formatNumber(100 * value, 1), remark];
  const fine = (value: number): string => formatNumber(value, 1);
  const steps = result.finished ? `${result.steps} steps` : stepsSoFar(result.steps, settings);
  const warmup = settings.warmupSteps > 0 ? `, the first ${settings.warmupSteps} not measured` : '';
  const heading = [
    `${result.scenario}${result.synthetic ? ' (synthetic)' : ''}: ${steps}${warmup}, ${formatNumber(settings.fleet)} vehicles, ${fleetInWords(settings, 'automated')}`,
    `controller ${settings.controller}, drivers ${settings.drivers}, ${settings.pricer === FIXED_PRICES ? '' : `pricer ${settings.pricer}, `}${settings.demand} demand, ${settings.forecast} forecast, seed ${settings.seed}`,
  ];
  const table = formatTable([
    count('System earnings', result.systemEarnings, currency),
    count(
      'Operator profit',
      result.operatorProfit,
      `${currency}${avsAreFree(settings) ? ', counting AVs as free' : ''}`,
    ),
    [
      'Driver earnings',
      formatNumber(result.driverEarningsPerHour, 2),
      `${currency} an hour (10th to 90th percentile: ${fine(result.driverEarningsPerHourP10)} to ${fine(result.driverEarningsPerHourP90)})`,
    ],
    ...ifAny('Bonuses', result.bonuses, `${currency}, in both figures above`),
    ...ifAny('Consumer surplus', result.consumerSurplus, currency),
    null,
    count('Requests', result.requests),
    count('  served by AVs', result.servedByAvs),
    count('  served by drivers', result.servedByHvs),
    count('  no vehicle near', result.noVehicleNear),
    ...ifAny('    beyond battery range', result.beyondBatteryRange),
    count('  declined by drivers', result.declinedByDrivers),
    count('  declined by controller', result.declinedByController),
    ...ifAny('  turned down the price', result.turnedDownPrice),
    ...ifAny('  turned down the wait', result.turnedDownWait),
    ...ifAny('  turned down an AV', result.turnedDownAv),
    !hasValue(result, 'acceptanceRate')
      ? ['Acceptance rate', '–', '(no requests)']
      : percent('Acceptance rate', result.acceptanceRate, '%'),
    !hasValue(result, 'meanWaitMinutes')
      ? ['Mean wait', '–', '(none served)']
      : [
          'Mean wait',
          fine(result.meanWaitMinutes),
          `minutes (median ${fine(result.medianWaitMinutes)}, 90th percentile ${fine(result.p90WaitMinutes)})`,
        ],
    null,
    percent('Utilisation', result.utilisation, '% of vehicle time with a passenger'),
    count('Empty driving', result.emptyKm, `km of ${formatNumber(result.totalKm)}`),
    ...ifAny('Energy used', result.energyUsedKwh, 'kWh'),
    ...ifAny('Energy charged', result.energyChargedKwh, `kWh, on at most ${result.mostPlugsInUse} plugs at once`),
    ...ifAny('Queueing for plugs', result.plugQueueMinutes, 'minutes'),
    ...ifAny('Towed AVs', result.towedAvs),
    ...ifAny('Refused orders', result.refusedDecisions, commonestRefusal(result)),
    ...ifAny('Fallbacks', result.fallbacks, '(the FallbackUsed events say why)'),
  ]);
  const footer = [
    `State hash ${result.stateHash || '(no step yet)'}`,
    ...(result.file ? [`Run file   ${result.file}`] : []),
  ];
  return [plain(heading.join('\n')), table, plain(footer.join('\n'))].join('\n\n');
}

function commonestRefusal({ refusals }: RunResult): string {
  const reason = REFUSAL_REASONS.reduce((most, each) => ((refusals[each] ?? 0) > (refusals[most] ?? 0) ? each : most));
  return `(commonest: ${reason}, ${formatNumber(refusals[reason] ?? 0)} of them) ${REFUSAL_CURES[reason]}`;
}
