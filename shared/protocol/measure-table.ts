// What is said of each measure. The dashboard's page imports this file, so it must not load Zod.

/** In the order in which tables show them. `Unserved` holds the reasons that unserved requests are divided among. */
const GROUPS = ['Money', 'Requests', 'Unserved', 'Waiting', 'Driving', 'By fleet', 'Charging', 'Faults'] as const;

interface Quantity {
  /** `¤` stands for the run's currency. A count has none. */
  readonly unit: string;
  /** The value is shown times this. */
  readonly factor: number;
  readonly decimals: number;
  /** It adds up over the steps, so that of a stretch of the run is the difference between its ends. */
  readonly isTotal: boolean;
  /** While that measure is 0, this one has no value. It is then stored as 0, and shown as none. */
  readonly needs?: 'requests' | 'served' | 'servedByAvs' | 'servedByHvs' | 'consumerSurplus';
  readonly isWait?: true;
}

const COUNT: Quantity = { unit: '', factor: 1, decimals: 0, isTotal: true };
const MONEY: Quantity = { ...COUNT, unit: '¤' };
const KM: Quantity = { ...COUNT, unit: 'km' };
const KWH: Quantity = { ...COUNT, unit: 'kWh' };
const MINUTES: Quantity = { ...COUNT, unit: 'minutes' };
const LEVEL: Quantity = { ...COUNT, isTotal: false };
const SHARE: Quantity = { unit: '%', factor: 100, decimals: 1, isTotal: false };
const HOURLY: Quantity = { unit: '¤ an hour', factor: 1, decimals: 1, isTotal: false };
const WAIT: Quantity = { unit: 'minutes', factor: 1, decimals: 1, isTotal: false, needs: 'served', isWait: true };
const HOURS: Quantity = { ...COUNT, unit: 'vehicle-hours', decimals: 1 };
const TRIP_RATE: Quantity = { unit: 'a vehicle-hour', factor: 1, decimals: 2, isTotal: false };

interface Details extends Pick<Quantity, 'needs'> {
  readonly meaning: string;
  /** For reports and studies, where the usual decimals would hide the differences between runs. */
  readonly reportDecimals?: number;
  /** A projector of an earlier version does not send it, so it is read as 0 if it is missing. */
  readonly isAddedLater?: true;
  /** Tables for a person leave it out unless rides have stages. */
  readonly isOfStages?: true;
  /** It is one fleet's own, and has no value unless that fleet has been at work. */
  readonly fleet?: FleetName;
}

export interface Measure extends Quantity, Details {
  readonly group: (typeof GROUPS)[number];
  readonly label: string;
  readonly better: 'more' | 'less' | 'neither';
}

function measure(
  group: Measure['group'],
  label: string,
  quantity: Quantity,
  better: Measure['better'],
  details: Details,
): Measure {
  return { group, label, better, ...quantity, ...details };
}

export type FleetName = 'av' | 'hv';

/** What is measured of each fleet by itself. A key is the fleet's name and then one of these. */
export const FLEET_LABELS = {
  Hours: 'Time at work',
  Utilisation: 'Utilisation',
  TripsPerHour: 'Trips',
  MeanWaitMinutes: 'Mean wait',
  LoadedKm: 'Driving loaded',
  PickupKm: 'Driving to pickups',
  UnassignedKm: 'Driving unassigned',
};

export type FleetPart = keyof typeof FLEET_LABELS;
export type FleetKey<F extends FleetName = FleetName> = `${F}${FleetPart}`;

export const FLEET_PARTS = Object.keys(FLEET_LABELS) as readonly FleetPart[];

/** Gives one fleet's values their keys. */
export function ofFleet<F extends FleetName, T>(fleet: F, parts: Record<FleetPart, T>): Record<FleetKey<F>, T> {
  return Object.fromEntries(FLEET_PARTS.map((part) => [fleet + part, parts[part]])) as Record<FleetKey<F>, T>;
}

function fleetMeasures<F extends FleetName>(fleet: F): Record<FleetKey<F>, Measure> {
  const [who, served] = fleet === 'av' ? (['AVs', 'servedByAvs'] as const) : (['drivers', 'servedByHvs'] as const);
  const own = (part: FleetPart, quantity: Quantity, better: Measure['better'], details: Details): Measure =>
    measure('By fleet', `${FLEET_LABELS[part]}, ${who}`, quantity, better, { ...details, fleet, isAddedLater: true });
  return ofFleet(fleet, {
    Hours: own('Hours', HOURS, 'neither', {
      meaning: `Time that ${who} were on shift or ending a job. While it is 0, their other measures have no value.`,
    }),
    Utilisation: own('Utilisation', SHARE, 'more', { meaning: `Share of the ${who}' time with a passenger aboard.` }),
    TripsPerHour: own('TripsPerHour', TRIP_RATE, 'more', {
      meaning: `Requests served by ${who}, for each of their hours at work.`,
    }),
    MeanWaitMinutes: own('MeanWaitMinutes', WAIT, 'less', {
      meaning: `Mean time from request to pickup, of passengers served by ${who}.`,
      reportDecimals: 2,
      needs: served,
    }),
    LoadedKm: own('LoadedKm', KM, 'neither', { meaning: `Distance that ${who} drove with a passenger.` }),
    PickupKm: own('PickupKm', KM, 'less', {
      meaning: `Distance that ${who} drove to passengers, including those who cancelled.`,
    }),
    UnassignedKm: own('UnassignedKm', KM, 'less', {
      meaning: `Distance that ${who} drove in repositioning${fleet === 'av' ? ' and to depots' : ''}.`,
    }),
  });
}

/** What a run achieved after its warm-up. JSON and CSV keep this order, so a new measure goes last. */
export const MEASURES = {
  requests: measure('Requests', 'Requests', COUNT, 'neither', { meaning: 'Requests made.' }),
  served: measure('Requests', 'Served', COUNT, 'more', {
    meaning: 'Requests matched to a vehicle, and not cancelled.',
  }),
  servedByAvs: measure('Requests', 'Served by AVs', COUNT, 'neither', { meaning: 'Requests matched to an AV.' }),
  servedByHvs: measure('Requests', 'Served by drivers', COUNT, 'neither', { meaning: 'Requests matched to an HV.' }),
  noVehicleNear: measure('Unserved', 'No vehicle near', COUNT, 'less', {
    meaning: 'Unserved requests with no idle vehicle in reach that could have taken them.',
  }),
  declinedByDrivers: measure('Unserved', 'Declined by drivers', COUNT, 'less', {
    meaning: 'Unserved requests that an idle driver in reach did not take.',
  }),
  declinedByController: measure('Unserved', 'Declined by controller', COUNT, 'less', {
    meaning: 'Unserved requests that the controller held, or with no driver in reach but an AV that was not sent.',
  }),
  turnedDownPrice: measure('Unserved', 'Turned down the price', COUNT, 'less', {
    meaning: 'Passengers who would not pay the price that they were quoted.',
  }),
  turnedDownWait: measure('Unserved', 'Turned down the wait', COUNT, 'less', {
    meaning: 'Passengers who turned down a vehicle that would have come too late for them.',
  }),
  turnedDownAv: measure('Unserved', 'Turned down an AV', COUNT, 'less', {
    meaning: 'Unserved passengers who refuse AVs, and had only AVs in reach.',
  }),
  stillWaiting: measure('Requests', 'Still waiting', LEVEL, 'less', {
    meaning: 'Of the unserved requests, those that have not left.',
  }),
  acceptanceRate: measure('Requests', 'Share served', SHARE, 'more', {
    meaning: 'Served requests as a share of all.',
    needs: 'requests',
  }),
  fares: measure('Money', 'Fares', MONEY, 'more', { meaning: 'Fares of the served requests.' }),
  bonuses: measure('Money', 'Bonuses', MONEY, 'neither', {
    meaning: 'Bonuses paid to drivers, for rides and for moves.',
  }),
  consumerSurplus: measure('Money', 'Consumer surplus', MONEY, 'more', {
    meaning:
      'What served passengers would have paid, less their fares and the cost of all waiting. It leaves out live input, and is 0 without a price elasticity.',
    needs: 'consumerSurplus',
  }),
  systemEarnings: measure('Money', 'System earnings', MONEY, 'more', {
    meaning: 'Fares, less the cost of all driving and all waiting.',
  }),
  operatorProfit: measure('Money', 'Operator profit', MONEY, 'more', {
    meaning: "AV fares less the AVs' costs and contractors' pay, plus fare less pay on HV trips, less bonuses.",
  }),
  driverEarnings: measure('Money', "All drivers' earnings", MONEY, 'more', {
    meaning: "Drivers' pay and bonuses less their driving costs, plus contractors' pay.",
  }),
  driverEarningsPerHour: measure('Money', 'Driver earnings', { ...HOURLY, decimals: 2 }, 'more', {
    meaning: 'Driver earnings for each hour on shift.',
  }),
  driverEarningsPerHourSd: measure('Money', 'Driver earnings, spread', HOURLY, 'neither', {
    meaning: 'Standard deviation of hourly earnings among drivers. A few very short shifts can inflate it.',
  }),
  driverEarningsPerHourP10: measure('Money', 'Driver earnings, 10th percentile', HOURLY, 'more', {
    meaning: 'Hourly earnings of the driver at the 10th percentile.',
  }),
  driverEarningsPerHourP90: measure('Money', 'Driver earnings, 90th percentile', HOURLY, 'more', {
    meaning: 'Hourly earnings of the driver at the 90th percentile.',
  }),
  meanWaitMinutes: measure('Waiting', 'Mean wait', WAIT, 'less', {
    meaning: 'Mean time from request to pickup, of served passengers.',
    reportDecimals: 2,
  }),
  medianWaitMinutes: measure('Waiting', 'Median wait', WAIT, 'less', {
    meaning: 'Median time from request to pickup.',
  }),
  p90WaitMinutes: measure('Waiting', 'Wait, 90th percentile', WAIT, 'less', {
    meaning: '90th percentile of the time from request to pickup.',
  }),
  utilisation: measure('Driving', 'Utilisation', SHARE, 'more', {
    meaning: 'Share of vehicle time with a passenger aboard.',
  }),
  emptyKm: measure('Driving', 'Empty driving', KM, 'less', {
    meaning: 'Distance driven to pickups and in repositioning.',
  }),
  totalKm: measure('Driving', 'All driving', KM, 'neither', { meaning: 'All distance driven.' }),
  energyUsedKwh: measure('Charging', 'Energy used', KWH, 'neither', {
    meaning: 'Energy that electric AVs used in driving.',
  }),
  energyChargedKwh: measure('Charging', 'Energy charged', KWH, 'neither', {
    meaning: 'Energy that they took at depots.',
  }),
  mostPlugsInUse: measure('Charging', 'Most plugs in use', LEVEL, 'neither', {
    meaning: 'The most plugs in use in one step, over all depots.',
  }),
  plugQueueMinutes: measure('Charging', 'Queueing for plugs', MINUTES, 'less', {
    meaning: 'Time that AVs waited at depots for a plug, added up.',
  }),
  towedAvs: measure('Charging', 'Towed AVs', COUNT, 'less', {
    meaning: 'Times that an AV was found out of reach of every depot, and towed to one, warm-up included.',
  }),
  refusedDecisions: measure('Faults', 'Refused orders', COUNT, 'less', {
    meaning: 'Impossible orders that the world refused, warm-up included.',
  }),
  fallbacks: measure('Faults', 'Fallbacks', COUNT, 'less', {
    meaning: 'Turns that the world decided for a service that failed or was late, warm-up included.',
  }),
  beyondBatteryRange: measure('Charging', 'Beyond battery range', COUNT, 'less', {
    meaning:
      'Of the requests with no vehicle near, those for which AVs were in reach, but none had the charge for the trip.',
    isAddedLater: true,
  }),
  cancelled: measure('Unserved', 'Cancelled', COUNT, 'less', {
    meaning: 'Passengers who were matched, and cancelled before the vehicle came.',
    isAddedLater: true,
  }),
  meanAcceptMinutes: measure('Waiting', 'Wait until accepted', WAIT, 'less', {
    meaning: 'The part of the mean wait from the request until a vehicle accepts it.',
    reportDecimals: 2,
    isAddedLater: true,
    isOfStages: true,
  }),
  meanArriveMinutes: measure('Waiting', 'Wait for the vehicle', WAIT, 'less', {
    meaning: 'The part from then until the vehicle arrives.',
    reportDecimals: 2,
    isAddedLater: true,
    isOfStages: true,
  }),
  meanKerbMinutes: measure('Waiting', 'Wait at the kerb', WAIT, 'less', {
    meaning: 'The part from its arrival until the ride starts.',
    reportDecimals: 2,
    isAddedLater: true,
    isOfStages: true,
  }),
  pickupTimeShare: measure('Driving', 'Time driving to pickups', SHARE, 'less', {
    meaning: 'Share of vehicle time on the way to a passenger.',
    isAddedLater: true,
    isOfStages: true,
  }),
  kerbTimeShare: measure('Driving', 'Time at the kerb', SHARE, 'less', {
    meaning: 'Share of vehicle time spent standing for a passenger to board.',
    isAddedLater: true,
    isOfStages: true,
  }),
  queuedRides: measure('Requests', 'Queued rides', COUNT, 'neither', {
    meaning: 'Served requests that a vehicle took before its last ride or move had ended.',
    isAddedLater: true,
  }),
  bookedRides: measure('Requests', 'Booked ahead', COUNT, 'neither', {
    meaning: 'Served requests that were booked ahead. Their waits count from the booked time.',
    isAddedLater: true,
    isOfStages: true,
  }),
  ...fleetMeasures('av'),
  ...fleetMeasures('hv'),
};

export type MeasureKey = keyof typeof MEASURES;
/** A ratio of nothing, such as the mean wait of nobody, is 0. */
export type Measures = Record<MeasureKey, number>;

export const MEASURE_KEYS = Object.keys(MEASURES) as readonly MeasureKey[];

/** The paper's six measures, and the drivers' earnings. */
export const HEADLINES: readonly MeasureKey[] = [
  'systemEarnings',
  'operatorProfit',
  'driverEarningsPerHour',
  'acceptanceRate',
  'meanWaitMinutes',
  'utilisation',
  'emptyKm',
];

const FLEETS_IN_PAIRS = FLEET_PARTS.flatMap((part): MeasureKey[] => [`av${part}`, `hv${part}`]);
const SHOWN_ORDER = [...new Set([...HEADLINES, ...FLEETS_IN_PAIRS, ...MEASURE_KEYS])];

export const BY_GROUP = Object.fromEntries(
  GROUPS.map((group) => [group, SHOWN_ORDER.filter((key) => MEASURES[key].group === group)]),
) as Record<Measure['group'], MeasureKey[]>;

export function isListed(key: MeasureKey, hasStages: boolean): boolean {
  return hasStages || !MEASURES[key].isOfStages;
}

export function isWait(key: MeasureKey): boolean {
  return MEASURES[key].isWait === true;
}

export function unitOf(key: MeasureKey, currency: string): string {
  return MEASURES[key].unit.replace('¤', () => currency);
}

export function hasValue(measures: Measures, key: MeasureKey): boolean {
  const { needs, fleet } = MEASURES[key];
  if (fleet && !measures[`${fleet}Hours`]) return false;
  return needs === undefined || measures[needs] !== 0;
}
