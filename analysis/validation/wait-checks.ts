// The checks of what passengers met with: how long they waited, where and when, and how many cancelled.
import { groupBy, mean, sum } from '../../shared/collections.ts';
import { MEASURES } from '../../shared/protocol/measure-table.ts';
import { MOST_FITTED_WAIT_ERROR } from '../../shared/scenario/check.ts';
import { minuteOfDay } from '../../shared/scenario/clock.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { CHANCE_DISTANCE, type Measured } from './check.ts';
import { type Sides, waitsOf } from './comparison.ts';
import { distanceBetween, errorByPlace, gridAround, type Means, meanOf } from './scores.ts';
import type { ServedTrip } from './served-trips.ts';

/** The mean wait in a square of 2 km or, if the records have no coordinates, in a zone. */
export interface WaitsInPlace extends Means {
  readonly corners?: readonly [Point, Point];
  readonly zone?: string;
}

const FEWEST_IN_GROUP = 20;
const FEWEST_WAITS = 100;
/** The mean size of a normal error is this many of its standard deviations. */
const MEAN_SIZE = Math.sqrt(2 / Math.PI);

function meansBy<K>({ records, twin }: Sides, keyOf: (trip: ServedTrip) => K): (Means & { key: K })[] {
  const [recorded, simulated] = [records, twin].map(({ trips }) => groupBy(trips, keyOf));
  return [...recorded].flatMap(([key, trips]) => {
    const waits = waitsOf(trips);
    if (waits.length < FEWEST_IN_GROUP || sum(waits) === 0) return [];
    const twinMinutes = meanOf(waitsOf(simulated.get(key) ?? []));
    return { key, recordedTrips: waits.length, recordsMinutes: mean(waits), twinMinutes };
  });
}

/** The places that have enough recorded waits, by where the trips start. */
export function waitsByPlaceOf({ zones }: Scenario, sides: Sides): WaitsInPlace[] {
  if (!zones.some((zone) => zone.spots)) {
    return meansBy(sides, (trip) => zones[trip.origin].id).map(({ key, ...means }) => ({ zone: key, ...means }));
  }
  const grid = gridAround(sides.records.trips[0].originPoint);
  return meansBy(sides, ({ originPoint }) => originPoint && grid.keyOf(originPoint)).flatMap(({ key, ...means }) =>
    key ? { corners: grid.cornersOf(key), ...means } : [],
  );
}

export function waitChecks(scenario: Scenario, sides: Sides, byPlace: readonly WaitsInPlace[]): Measured[] {
  const [recorded, simulated] = [sides.records, sides.twin].map(({ trips }) => waitsOf(trips));
  const [records, twin] = [meanOf(recorded), meanOf(simulated)];
  const isFitted = (name: NonNullable<Scenario['fittedTo']>[number]): boolean =>
    scenario.fittedTo?.includes(name) ?? false;
  const unseen = isFitted('wait')
    ? "The fit saw only the mean of the window's waits."
    : "The window's own waits are not used in the fit.";
  const lacking = (tooFew: string): string => (records ? tooFew : 'The records have no request times.');
  const shared = { records, twin, unit: 'minutes', independent: true, basis: unseen } as const;
  const rounded = (waits: number[]): number[] => waits.map(Math.round);
  const ofGroups = (groups: readonly Means[]): Pick<Measured, 'error' | 'limit' | 'errorIs'> => ({
    error: groups.length > 1 ? errorByPlace(groups) : null,
    limit: Math.max(0.2, 2 * chanceError(groups, recorded)),
    errorIs: 'relative',
  });
  const start = minuteOfDay(scenario.clock.start);
  return [
    {
      ...shared,
      name: 'wait',
      label: MEASURES.meanWaitMinutes.label,
      error: records ? Math.abs((twin ?? 0) / records - 1) : null,
      limit: 0.25,
      errorIs: 'relative',
      lacks: lacking(''),
      ...(isFitted('wait') && { independent: false, basis: 'The twin was fitted to this.' }),
      ...(!records && againstGivenWait(scenario, twin)),
    },
    {
      ...shared,
      name: 'waitSpread',
      label: 'Distribution of waits',
      error: records && recorded.length >= FEWEST_WAITS ? distanceBetween(rounded(recorded), rounded(simulated)) : null,
      limit: Math.max(0.08, CHANCE_DISTANCE / Math.sqrt(Math.max(FEWEST_WAITS, recorded.length))),
      errorIs: 'distance',
      lacks: lacking(`The records have ${recorded.length} waits, which is too few.`),
      ...(isFitted('waitSpread') && {
        independent: false,
        basis: "The times to accept and at the kerb are the window's own.",
      }),
    },
    {
      ...shared,
      name: 'waitByPlace',
      label: 'Wait by place',
      ...ofGroups(byPlace),
      lacks: lacking(`Fewer than two places have ${FEWEST_IN_GROUP} recorded waits.`),
    },
    {
      ...shared,
      name: 'waitByHour',
      label: 'Wait by hour',
      ...ofGroups(meansBy(sides, ({ requestMinute }) => Math.floor((start + requestMinute) / 60 + 1e-9))),
      lacks: lacking(`Fewer than two hours have ${FEWEST_IN_GROUP} recorded waits.`),
    },
    cancellations(sides, isFitted('cancelled')),
  ];
}

/** Where no waits are recorded, the mean that the import was given stands in for theirs. */
function againstGivenWait({ givenMeanWaitMinutes: given }: Scenario, twin: number | null): Partial<Measured> {
  if (given === undefined) return {};
  return {
    records: given,
    isGiven: true,
    error: Math.abs((twin ?? 0) / given - 1),
    limit: MOST_FITTED_WAIT_ERROR,
    independent: false,
    basis: "The figure under records is the import's --mean-wait, which the fit aimed at.",
  };
}

/** The error by place or by hour that chance alone gives a perfect twin, on average. */
function chanceError(groups: readonly Means[], waits: readonly number[]): number {
  const middle = mean(waits);
  const spread = Math.sqrt(mean(waits.map((wait) => (wait / middle - 1) ** 2)));
  const errors = groups.map(({ recordedTrips }) => recordedTrips * MEAN_SIZE * spread * Math.sqrt(2 / recordedTrips));
  return sum(errors) / sum(groups.map(({ recordedTrips }) => recordedTrips)) || 0;
}

function cancellations({ records, twin }: Sides, isFitted: boolean): Measured {
  const share = records.cancelledShare;
  const byChance = 2 * Math.sqrt((2 * (share ?? 0) * (1 - (share ?? 0))) / records.trips.length);
  return {
    name: 'cancelled',
    label: 'Cancellations',
    independent: !isFitted,
    records: share,
    twin: twin.cancelledShare,
    unit: 'share',
    error: share === null ? null : Math.abs((twin.cancelledShare ?? 0) - share),
    limit: Math.max(0.02, byChance),
    errorIs: 'difference',
    basis: isFitted ? "The passengers' readiness to cancel was fitted to this." : 'Nothing was fitted to this.',
    lacks: 'The records have no cancelled requests.',
  };
}
