import { roundTo, sum, times } from '../../shared/collections.ts';
import { hourOf, type ReplayedTrip } from '../window.ts';
import type { PlaceHabits } from './learned-habits.ts';
import type { Places } from './places.ts';

/** A place that is this many minutes farther is e times less likely to be chosen, demand aside. */
const NEARNESS_MINUTES = 8;
const STAY_MINUTES = 5;
const BALANCING_ROUNDS = 40;
/** Rarer moves are left out, which keeps the scenario small. */
const SMALLEST_SHARE = 0.002;
/** The weight, in trips, of a place's share of the whole day. It gives every place some drivers and some demand. */
const ALL_DAY_TRIPS = 20;

/**
 * Where the records do not follow vehicles, drivers are taken to go from where trips end to where trips start, in the
 * numbers that balance the two and to near places rather than far: a gravity model, balanced by Furness's method.
 */
export function assumeHabits(
  trips: readonly ReplayedTrip[],
  places: Places,
  bands: readonly (readonly number[])[],
): PlaceHabits[] {
  const count = places.list.length;
  const minutes = times(count, (from) => Float64Array.from(times(count, (to) => places.minutes(from, to))));
  const nearness = minutes.map((row) => row.map((each) => Math.exp(-Math.min(100, each / NEARNESS_MINUTES))));
  const starts = trips.map((trip) => places.at(trip.origin, trip.originPoint));
  const ends = trips.map((trip) => places.at(trip.destination, trip.destinationPoint));
  return bands.map((hours) => {
    const [demand, supply] = [starts, ends].map((placeOf) => {
      const counts = new Float64Array(count);
      trips.forEach(({ atMinute }, trip) => {
        counts[placeOf[trip]] += Number(hours.includes(hourOf(atMinute))) + ALL_DAY_TRIPS / trips.length;
      });
      return counts;
    });
    const pull = balance(nearness, supply, demand);
    const shares = nearness.map((row) => {
      const weights = row.map((each, to) => each * pull[to]);
      const total = sum(weights);
      return weights.map((weight) => weight / total);
    });
    const drives = shares.map((row, from) => sum(row.map((share, to) => share * minutes[from][to])));
    const meanDrive = sum(drives.map((drive, from) => drive * supply[from])) / sum(supply);
    return shares.map((row, from) => {
      const next = times(count, (to) => to).filter((to) => row[to] >= SMALLEST_SHARE);
      const weights = next.map((to) => Math.round(1000 * row[to]));
      return { valueMinutes: roundTo(meanDrive - drives[from], 1) + 0, stayMinutes: STAY_MINUTES, next, weights };
    });
  });
}

/** Each place's pull, such that the drivers who choose by pull times nearness meet its demand. */
function balance(nearness: readonly Float64Array[], supply: Float64Array, demand: Float64Array): Float64Array {
  const pull = demand.slice();
  for (let round = 0; round < BALANCING_ROUNDS; round++) {
    const reach = new Float64Array(pull.length);
    nearness.forEach((row, from) => {
      let total = 0;
      for (let to = 0; to < row.length; to++) total += row[to] * pull[to];
      const perPull = supply[from] / total;
      for (let to = 0; to < row.length; to++) reach[to] += row[to] * perPull;
    });
    for (let to = 0; to < pull.length; to++) pull[to] = demand[to] / reach[to];
  }
  return pull;
}
