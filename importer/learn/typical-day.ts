import { roundTo, times } from '../../shared/collections.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Matrix } from '../../shared/scenario/schema.ts';
import type { Day } from '../trips/store.ts';
import { type Place, straightKm } from '../zones/geometry.ts';
import { MEASURES, type Measure, type PairMedians, pairMedians } from './medians.ts';
import { pairValues } from './pair-values.ts';
import { periodValues } from './period-values.ts';
import type { Periods } from './periods.ts';
import { cityRates, requestRates } from './request-rates.ts';

/** Road distance over straight-line distance, for records that have no distances at all. */
const DETOUR = 1.3;

export interface Learned {
  /** A matrix for each period, rounded as the scenario file holds it. */
  readonly byPeriod: readonly Matrix[];
  readonly medians: PairMedians;
}

/** What the days of history say about each period. */
export interface TypicalDay extends Readonly<Record<keyof typeof MEASURES, Learned>> {
  readonly periods: Periods;
  readonly requestsPerHour: readonly Matrix[];
  /** The whole city's requests in each hour of the day. */
  readonly cityPerHour: readonly number[];
}

export function learnTypicalDay(
  history: readonly Day[],
  places: readonly Place[],
  periods: Periods,
  notes: string[],
): TypicalDay {
  const zones = places.length;
  const blocks = history.flatMap((day) => day.blocks);
  const straight = Float64Array.from(places.flatMap((from) => places.map((to) => straightKm(from, to))));
  const toMatrix = (values: Float64Array, round: (value: number) => number): Matrix =>
    times(zones, (origin) => Array.from(values.subarray(origin * zones, (origin + 1) * zones), round));
  const learn = (measure: Measure, round: (value: number) => number): Learned => {
    const medians = pairMedians(blocks, zones, measure);
    // Cleaning leaves a time and a fare on every trip, so only distances can be wholly absent.
    const isRecorded = medians.count.some((trips) => trips > 0);
    if (!isRecorded) notes.push(`The records have no distances, so each is ${DETOUR} times the straight line.`);
    const allDay = isRecorded ? pairValues(medians, straight, zones) : straight.map((km) => DETOUR * km);
    const byPeriod = periodValues(blocks, measure, allDay, periods, zones).map((values) => toMatrix(values, round));
    return { byPeriod, medians };
  };
  return {
    periods,
    minutes: learn(MEASURES.minutes, (minutes) => Math.min(LIMITS.travelMinutes, roundTo(minutes, 1))),
    distanceKm: learn(MEASURES.distanceKm, (km) => roundTo(km, km < 10 ? 2 : 1)),
    fare: learn(MEASURES.fare, (fare) => roundTo(fare, fare < 10 ? 2 : 1)),
    requestsPerHour: requestRates(history, periods, zones).map((rates) =>
      toMatrix(rates, (rate) => roundTo(rate, rate < 1 ? 3 : 2)),
    ),
    cityPerHour: cityRates(history),
  };
}
