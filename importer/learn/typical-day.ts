import { roundTo, times } from '../../shared/collections.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Matrix } from '../../shared/scenario/schema.ts';
import type { Note } from '../note.ts';
import type { Day } from '../trips/store.ts';
import type { ReplayedTrip, Window } from '../window.ts';
import { type Place, straightKm } from '../zones/geometry.ts';
import { MEASURES, type PairMedians, pairMedians } from './medians.ts';
import { pairValues } from './pair-values.ts';
import { periodValues } from './period-values.ts';
import { type Periods, periodInWindow } from './periods.ts';
import { cityRates, requestRates } from './request-rates.ts';
import { DETOUR, fareFor, KM_PER_MINUTE, minutesFor, TARIFF } from './rules-of-thumb.ts';
import { shortestPaths } from './separation.ts';

const UNKNOWN_MINUTES = 10;

export type MeasureName = keyof typeof MEASURES;

export interface Learned {
  /** A matrix for each period, rounded as the scenario file holds it. */
  readonly byPeriod: readonly Matrix[];
  readonly medians: PairMedians;
}

/** What the days of history say about each period. */
export interface TypicalDay extends Readonly<Record<MeasureName, Learned>> {
  readonly periods: Periods;
  readonly requestsPerHour: readonly Matrix[];
  /** The whole city's requests in each hour of the day. */
  readonly cityPerHour: readonly number[];
}

export interface Given {
  /** The user's travel times by zone pair, with NaN for a pair left to the records. */
  readonly minutes?: Float64Array;
  /** Multiplies demand. */
  readonly scale: number;
}

export function learnTypicalDay(
  history: readonly Day[],
  places: readonly Partial<Place>[],
  periods: Periods,
  given: Given,
  note: Note,
): TypicalDay {
  const zones = places.length;
  const blocks = history.flatMap((day) => day.blocks);
  const medians = {
    minutes: pairMedians(blocks, zones, MEASURES.minutes),
    distanceKm: pairMedians(blocks, zones, MEASURES.distanceKm),
    fare: pairMedians(blocks, zones, MEASURES.fare),
  };
  const isMapped = places.every((place) => place.longitude !== undefined);
  const straight = isMapped ? straightLines(places as Place[]) : pathsAsLines(medians, given, zones, note);
  const learn = (name: MeasureName, guess: () => Float64Array, rule: string): Float64Array[] => {
    if (!isRecorded(medians[name])) note(rule);
    const allDay = isRecorded(medians[name]) ? pairValues(medians[name], straight, zones) : guess();
    return periodValues(blocks, MEASURES[name], allDay, periods, zones);
  };
  const km = learn(
    'distanceKm',
    () => straight.map((each) => DETOUR * each),
    `The records have no distances, so each is estimated ${isMapped ? `as ${DETOUR} times the straight line` : `from its time at ${60 * KM_PER_MINUTE} km/h`}.`,
  );
  const minutes = learn(
    'minutes',
    () => km[0].map(minutesFor),
    `The records have no end times, so trip times that --travel-times does not give are estimated at ${60 * KM_PER_MINUTE} km/h.`,
  ).map((values) =>
    values.map((value, pair) => (given.minutes && given.minutes[pair] >= 0 ? given.minutes[pair] : value)),
  );
  const fares = learn(
    'fare',
    () => km[0].map((each, pair) => fareFor(each, minutes[0][pair])),
    `The records have no fares, so each is estimated as ${TARIFF.base} plus ${TARIFF.perKm} a km and ${TARIFF.perMinute} a minute.`,
  );
  const toMatrices = (byPeriod: readonly Float64Array[], round: (value: number) => number): Matrix[] =>
    byPeriod.map((values) =>
      times(zones, (origin) => Array.from(values.subarray(origin * zones, (origin + 1) * zones), round)),
    );
  const learned = (name: MeasureName, values: Float64Array[], round: (value: number) => number): Learned => ({
    byPeriod: toMatrices(values, round),
    medians: medians[name],
  });
  const rates = requestRates(history, periods, zones).map((each) => each.map((rate) => rate * given.scale));
  return {
    periods,
    minutes: learned('minutes', minutes, (each) => Math.min(LIMITS.travelMinutes, roundTo(each, 1))),
    distanceKm: learned('distanceKm', km, (each) => roundTo(each, each < 10 ? 2 : 1)),
    fare: learned('fare', fares, (fare) => roundTo(fare, fare < 10 ? 2 : 1)),
    requestsPerHour: toMatrices(rates, (rate) => roundTo(rate, rate < 1 ? 3 : 2)),
    cityPerHour: cityRates(history),
  };
}

/** What the trip's zone pair usually has at its time. A trip outside all periods takes the first. */
export function usualFor(typical: TypicalDay, window: Window, trip: ReplayedTrip, measure: MeasureName): number {
  const period = Math.max(0, periodInWindow(typical.periods, window, trip.atMinute));
  return typical[measure].byPeriod[period][trip.origin][trip.destination];
}

export function isRecorded({ count }: PairMedians): boolean {
  return count.some((trips) => trips > 0);
}

function straightLines(places: readonly Place[]): Float64Array {
  return Float64Array.from(places.flatMap((from) => places.map((to) => straightKm(from, to))));
}

/** Stands in for straight lines where zones have no position. */
function pathsAsLines(
  medians: Readonly<Record<MeasureName, PairMedians>>,
  given: Given,
  zones: number,
  note: Note,
): Float64Array {
  const roadKm = [
    medians.distanceKm.median,
    medians.minutes.median.map((minutes) => minutes * KM_PER_MINUTE),
    given.minutes?.map((minutes) => minutes * KM_PER_MINUTE || 0),
  ].find((values) => values?.some((value) => value > 0));
  if (!roadKm) {
    note(
      `The records have no end times, distances or coordinates, so every trip is assumed to take ${UNKNOWN_MINUTES} minutes. Give --zones or --travel-times before you rely on a run.`,
      'warning',
    );
    return new Float64Array(zones * zones).fill((UNKNOWN_MINUTES * KM_PER_MINUTE) / DETOUR);
  }
  note('The zones have no positions, so pairs without trips follow the shortest paths along those with trips.');
  return shortestPaths({ median: roadKm }, zones).map((km) => km / DETOUR);
}
