import { sum, zeros } from '../shared/collections.ts';
import { LIMITS } from '../shared/limits.ts';
import type { Matrix } from '../shared/scenario/schema.ts';
import { DEFAULT_SETTINGS } from '../shared/scenario/settings.ts';
import type { ReplayedTrip } from './window.ts';

/** The share of a vehicle's time spent with a passenger, where demand is steady and dense. */
export const UTILISATION = 0.6;
/** Every recorded trip was served, so at least this share of the requests should find an idle vehicle in reach. */
const REACHED_SHARE = 0.9;
/** The other idle vehicles are taken to be stranded where few trips start. */
const USEFUL_SHARE = 1 / 3;
const LONGEST_PICKUP_MINUTES = 15;
/** Thin demand may multiply the fleet by up to this. */
const MOST_GROWTH = 3;

export interface Fleet {
  readonly vehicles: number;
  /** Which of the rules asked for the most vehicles. */
  readonly rule: 'steady' | 'peak' | 'thin';
  readonly maxPickupMinutes: number;
  /** The mean number of trips under way. */
  readonly occupied: number;
  /** Whether even this fleet leaves too many requests with no vehicle in reach. */
  readonly isTooThin: boolean;
}

/** Little's law, or the peak if that is more. Where vehicles are then too far apart: longer pickups, then more of them. */
export function chooseFleet(trips: readonly ReplayedTrip[], minutes: Matrix, windowMinutes: number): Fleet {
  const occupied = sum(trips.map((trip) => trip.minutes)) / windowMinutes;
  const [steady, peak] = [Math.ceil(occupied / UTILISATION), mostAtOnce(trips, minutes)];
  const least = Math.max(steady, peak);
  const most = Math.max(least, Math.min(trips.length, MOST_GROWTH * least));
  let [vehicles, maxPickupMinutes] = [least, DEFAULT_SETTINGS.maxPickupMinutes];
  let reached = reachOf(trips, minutes, maxPickupMinutes);
  while (reached(vehicles - occupied) < REACHED_SHARE && maxPickupMinutes < LONGEST_PICKUP_MINUTES) {
    reached = reachOf(trips, minutes, ++maxPickupMinutes);
  }
  while (reached(vehicles - occupied) < REACHED_SHARE && vehicles < most) vehicles++;
  return {
    vehicles: Math.min(LIMITS.fleet, vehicles),
    rule: vehicles > least ? 'thin' : peak > steady ? 'peak' : 'steady',
    maxPickupMinutes,
    occupied,
    isTooThin: reached(vehicles - occupied) < REACHED_SHARE,
  };
}

/** The most trips that hold a vehicle in one minute, each after a pickup inside its zone. */
function mostAtOnce(trips: readonly ReplayedTrip[], minutes: Matrix): number {
  const underWay: number[] = [];
  for (const { atMinute, origin, minutes: ride } of trips) {
    const end = atMinute + minutes[origin][origin] + ride;
    for (let minute = Math.floor(atMinute); minute < end; minute++) underWay[minute] = (underWay[minute] ?? 0) + 1;
  }
  return underWay.reduce((most, count) => Math.max(most, count));
}

/** The share of requests with a vehicle in reach, if so many idle ones are scattered at random where trips end. */
function reachOf(trips: readonly ReplayedTrip[], minutes: Matrix, pickupMinutes: number): (idle: number) => number {
  const [starts, ends] = [zeros(minutes.length), zeros(minutes.length)];
  for (const { origin, destination } of trips) {
    starts[origin] += 1 / trips.length;
    ends[destination] += 1 / trips.length;
  }
  const near = starts.map((_, to) => sum(ends.filter((_, from) => from === to || minutes[from][to] <= pickupMinutes)));
  return (idle) => sum(starts.map((share, zone) => share * (1 - Math.exp(-USEFUL_SHARE * idle * near[zone]))));
}
