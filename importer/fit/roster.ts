import { roundTo, sum, times, zeros } from '../../shared/collections.ts';
import { gapOf, pairsOf } from '../../shared/domain/consecutive-trips.ts';
import { destinationOf, originOf, type Place } from '../../shared/domain/space.ts';
import { LIMITS } from '../../shared/limits.ts';
import { evenShare, keyedRandom, normal, searchCumulative } from '../../shared/random.ts';
import type { Roster, Shift } from '../../shared/scenario/fleet-schema.ts';
import { zoneAfter } from '../../shared/scenario/locate.ts';
import { pointBeside } from '../../shared/scenario/point.ts';
import type { Zone } from '../../shared/scenario/schema.ts';
import { hourOf, type ReplayedTrip, type Window } from '../window.ts';
import type { Guess } from './trial.ts';
import { type DriveMinutes, type DrivenTrip, sentMinuteOf } from './vehicle-trips.ts';

type Work = Omit<Shift, 'vehicle'>;

/** An inferred shift starts near either end of one of the next so many trips. */
const STARTING_TRIPS = 200;
/** A recorded shift starts at the best-fitting of so many drop-offs. */
const STARTING_PLACES = 40;

export interface Drivers {
  readonly driversStand: boolean;
  readonly driveMinutes: DriveMinutes;
}

/**
 * A shift lasts from before its first passenger until its last drop-off, or a while after. One that began before the
 * scenario's `minutes` starts where its vehicle last was, or, in a ride, when and where that ends.
 */
export function recordedRoster(
  shifts: readonly DrivenTrip[][],
  minutes: number,
  zones: readonly Zone[],
  drivers: Drivers,
): Roster {
  const edgesOf = unseenEdges(shifts, drivers);
  const byVehicle = new Map<number, Work[]>();
  for (const [index, trips] of shifts.entries()) {
    const before = trips.findLast(({ trip }) => trip.atMinute < 0);
    const { start: first, idleMinutesAfter } = edgesOf(index);
    const start = before ? { minute: before.dropoffMinute, place: destinationOf(before.trip) } : first;
    const end = Math.max(...trips.map(({ dropoffMinute }) => dropoffMinute)) + idleMinutesAfter;
    const [fromMinute, toMinute] = [roundTo(Math.max(0, start.minute), 2), roundTo(Math.min(minutes, end), 2)];
    if (fromMinute >= toMinute) continue;
    const work = { fromMinute, toMinute, zone: zones[start.place.zone].id, point: start.place.point };
    byVehicle.set(trips[0].vehicle, [...(byVehicle.get(trips[0].vehicle) ?? []), work]);
  }
  const middle = (works: Work[]): number => sum(works.map((work) => work.fromMinute + work.toMinute)) / works.length;
  const inOrder = [...byVehicle.values()].sort(
    (a, b) => middle(a) - middle(b) || a[0].fromMinute - b[0].fromMinute || a[0].zone.localeCompare(b[0].zone, 'en'),
  );
  return { source: 'recorded', shifts: numbered(inOrder) };
}

/**
 * Records do not show a shift before its first passenger, so it borrows that time from another pair of consecutive trips,
 * and starts at a drop-off about that pair's hop away. A driver who cruises sets off from there in time for the pickup.
 * One who stands stands there as long as that pair's driver did, or is still where they last were, and waits one more gap at the end.
 */
function unseenEdges(
  shifts: readonly DrivenTrip[][],
  { driversStand, driveMinutes }: Drivers,
): (shift: number) => { start: { minute: number; place: Place }; idleMinutesAfter: number } {
  const [trips, pairs] = [shifts.flat(), pairsOf(shifts)];
  const random = keyedRandom(0, 0, 'start of a shift');
  const pick = <T>(items: readonly T[], shift: number, draw: number): T =>
    items[Math.floor(random(shift, draw) * items.length)];
  return (shift) => {
    const [first] = shifts[shift];
    const door = originOf(first.trip);
    const [last, next] = pick(pairs, shift, 0);
    const hop = driveMinutes(destinationOf(last.trip), originOf(next.trip));
    const misfit = (place: Place): number => Math.abs(driveMinutes(place, door) - hop);
    const earlier = shifts[shift - 1]?.at(-1);
    const place =
      driversStand && earlier?.vehicle === first.vehicle
        ? destinationOf(earlier.trip)
        : times(STARTING_PLACES, (draw) => destinationOf(pick(trips, shift, 1 + draw).trip)).reduce((best, other) =>
            misfit(other) < misfit(best) ? other : best,
          );
    const stood = driversStand
      ? Math.max(0, sentMinuteOf(next, destinationOf(last.trip), driveMinutes) - last.dropoffMinute)
      : 0;
    const minute = sentMinuteOf(first, place, driveMinutes) - stood;
    const rest = driversStand ? Math.max(0, gapOf(pick(pairs, shift, 1 + STARTING_PLACES))) : 0;
    return { start: { minute, place }, idleMinutesAfter: rest };
  };
}

/** So many vehicles work in each hour that they carry passengers for a share of their time. Trips are in order. */
export function inferredRoster(
  trips: readonly ReplayedTrip[],
  played: Window,
  zones: readonly Zone[],
  guess: Guess,
): Roster {
  const { minutes } = played;
  const { scatterKm } = guess;
  const wanted = vehiclesByMinute(trips, played, guess);
  const starts = trips.map((trip) => trip.atMinute);
  const random = keyedRandom(0, 0, 'inferred shift');
  const placing = keyedRandom(0, 0, 'place of an inferred shift');
  const vehicles: Work[][] = [];
  let working = 0;
  wanted.forEach((count, minute) => {
    const first = Math.max(0, Math.min(searchCumulative(starts, minute), trips.length - STARTING_TRIPS));
    for (; working < count; working++) {
      const trip = trips[first + Math.floor(random(working, minute) * Math.min(STARTING_TRIPS, trips.length))];
      const end = placing(working, 6 * minute) < 0.5 ? destinationOf(trip) : originOf(trip);
      const [east, north] = [1, 2].map((axis) => scatterKm * normal(placing, working, 3 * minute + axis));
      const point = end.point && pointBeside(end.point, east, north);
      const zone = point ? zoneAfter(zones, end.zone, point) : end.zone;
      vehicles[working] ??= [];
      vehicles[working].push({ fromMinute: minute, toMinute: minutes, zone: zones[zone].id, point });
    }
    for (; working > count; working--) (vehicles[working - 1].at(-1) as Work).toMinute = minute;
  });
  return { source: 'inferred', shifts: numbered(vehicles) };
}

/** Little's law for each hour, with an even change from the middle of one hour to that of the next. */
function vehiclesByMinute(trips: readonly ReplayedTrip[], { minutes, startMinute }: Window, guess: Guess): number[] {
  const hours = Math.max(1, Math.round(minutes / 60));
  const length = minutes / hours;
  const busy = zeros(hours);
  for (const trip of trips) busy[Math.min(hours - 1, Math.floor(trip.atMinute / length))] += trip.minutes / length;
  const utilisationIn = (hour: number): number =>
    guess.utilisation * (guess.utilisationByHour?.[hourOf(startMinute + (hour + 0.5) * length)] ?? 1);
  // Chance moves the trips under way by about their square root, which matters where there are few.
  const needed = busy.map((mean, hour) => Math.max(1, mean / utilisationIn(hour), mean + 3 * Math.sqrt(mean)));
  return times(minutes, (minute) => {
    const at = Math.min(hours - 1, Math.max(0, minute / length - 0.5));
    const count = needed[Math.floor(at)] * (1 - (at % 1)) + needed[Math.ceil(at)] * (at % 1);
    return Math.min(LIMITS.fleet, Math.ceil(count - 1e-9));
  });
}

/** Numbers vehicles that are in order of their hours, so that the first so many of any count work all hours alike. */
function numbered(vehicles: readonly Work[][]): Shift[] {
  return vehicles
    .map((works, at) => ({ works, key: evenShare(at) }))
    .sort((a, b) => a.key - b.key)
    .flatMap(({ works }, vehicle) => works.map((work) => ({ vehicle, ...work })));
}
