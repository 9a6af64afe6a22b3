import type { Measures } from '../../../../shared/protocol/measures.ts';

export interface MeasureStyle {
  readonly group: 'Money' | 'Requests' | 'Waiting' | 'Driving' | 'Charging' | 'Faults';
  readonly label: string;
  /** `¤` stands for the run's currency. A share is shown in `%`. */
  readonly unit: string;
  /** As on the command line. */
  readonly decimals: number;
}

const inGroup =
  (group: MeasureStyle['group'], usualUnit: string, usualDecimals: number) =>
  (label: string, unit = usualUnit, decimals = usualDecimals): MeasureStyle => ({ group, label, unit, decimals });
const money = inGroup('Money', '¤', 0);
const requests = inGroup('Requests', '', 0);
const waiting = inGroup('Waiting', 'min', 1);
const driving = inGroup('Driving', 'km', 0);
const charging = inGroup('Charging', 'kWh', 0);
const faults = inGroup('Faults', '', 0);

export const MEASURES: Record<keyof Measures, MeasureStyle> = {
  systemEarnings: money('System earnings'),
  operatorProfit: money('Operator profit'),
  fares: money('Fares'),
  bonuses: money('Bonuses'),
  consumerSurplus: money('Consumer surplus'),
  driverEarnings: money("All drivers' earnings"),
  driverEarningsPerHour: money('Driver earnings', '¤/h', 2),
  driverEarningsPerHourP10: money('10th percentile', '¤/h', 1),
  driverEarningsPerHourP90: money('90th percentile', '¤/h', 1),
  driverEarningsPerHourSd: money('Spread', '¤/h', 1),
  requests: requests('Requests'),
  acceptanceRate: requests('Acceptance rate', '%', 1),
  served: requests('Served'),
  servedByAvs: requests('Served by AVs'),
  servedByHvs: requests('Served by drivers'),
  noVehicleNear: requests('No vehicle near'),
  declinedByDrivers: requests('Declined by drivers'),
  declinedByController: requests('Declined by controller'),
  turnedDownPrice: requests('Turned down the price'),
  turnedDownWait: requests('Turned down the wait'),
  turnedDownAv: requests('Turned down an AV'),
  stillWaiting: requests('Still waiting'),
  meanWaitMinutes: waiting('Mean wait'),
  medianWaitMinutes: waiting('Median wait'),
  p90WaitMinutes: waiting('90th percentile'),
  utilisation: driving('Utilisation', '%', 1),
  emptyKm: driving('Empty driving'),
  totalKm: driving('All driving'),
  energyUsedKwh: charging('Energy used'),
  energyChargedKwh: charging('Energy charged'),
  mostPlugsInUse: charging('Most plugs in use', ''),
  plugQueueMinutes: charging('Queueing for plugs', 'min'),
  beyondBatteryRange: charging('Requests beyond battery range', ''),
  towedAvs: charging('Towed AVs', ''),
  refusedDecisions: faults('Refused orders'),
  fallbacks: faults('Fallbacks'),
};

export const HEADLINES = [
  'systemEarnings',
  'operatorProfit',
  'driverEarningsPerHour',
  'acceptanceRate',
  'meanWaitMinutes',
  'utilisation',
] as const;

/** 1 where more is better, and -1 where less is. The others are neither. */
export const BETTER: Partial<Record<keyof Measures, 1 | -1>> = {
  systemEarnings: 1,
  operatorProfit: 1,
  fares: 1,
  consumerSurplus: 1,
  driverEarnings: 1,
  driverEarningsPerHour: 1,
  driverEarningsPerHourP10: 1,
  driverEarningsPerHourP90: 1,
  acceptanceRate: 1,
  served: 1,
  utilisation: 1,
  noVehicleNear: -1,
  declinedByDrivers: -1,
  declinedByController: -1,
  turnedDownPrice: -1,
  turnedDownWait: -1,
  turnedDownAv: -1,
  stillWaiting: -1,
  meanWaitMinutes: -1,
  medianWaitMinutes: -1,
  p90WaitMinutes: -1,
  emptyKm: -1,
  plugQueueMinutes: -1,
  beyondBatteryRange: -1,
  towedAvs: -1,
  refusedDecisions: -1,
  fallbacks: -1,
};
