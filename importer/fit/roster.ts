import { roundTo, sum, times, zeros } from '../../shared/collections.ts';
import { LIMITS } from '../../shared/limits.ts';
import { evenShare, keyedRandom, searchCumulative } from '../../shared/random.ts';
import type { Roster, Shift } from '../../shared/scenario/fleet-schema.ts';
import type { Zone } from '../../shared/scenario/schema.ts';
import type { ReplayedTrip } from '../window.ts';
import type { DrivenTrip } from './vehicle-trips.ts';

type Work = Omit<Shift, 'vehicle'>;

/** An inferred shift starts at the pickup of one of the next so many trips. */
const STARTING_TRIPS = 200;

/**
 * A shift lasts from its first request to its last drop-off. One that began before the scenario's `minutes` starts
 * where its vehicle last was, or, in a ride, when and where that ends.
 */
export function recordedRoster(shifts: readonly DrivenTrip[][], minutes: number, zones: readonly Zone[]): Roster {
  const byVehicle = new Map<number, Work[]>();
  for (const trips of shifts) {
    const before = trips.findLast(({ trip }) => trip.atMinute < 0);
    const { trip } = before ?? trips[0];
    const start = before
      ? { minute: Math.max(0, before.dropoffMinute), zone: trip.destination, point: trip.destinationPoint }
      : { minute: trip.atMinute, zone: trip.origin, point: trip.originPoint };
    const end = Math.min(minutes, Math.max(...trips.map(({ dropoffMinute }) => dropoffMinute)));
    const [fromMinute, toMinute] = [roundTo(start.minute, 2), roundTo(end, 2)];
    if (fromMinute >= toMinute) continue;
    const work = { fromMinute, toMinute, zone: zones[start.zone].id, point: start.point };
    byVehicle.set(trips[0].vehicle, [...(byVehicle.get(trips[0].vehicle) ?? []), work]);
  }
  const middle = (works: Work[]): number => sum(works.map((work) => work.fromMinute + work.toMinute)) / works.length;
  const inOrder = [...byVehicle.values()].sort(
    (a, b) => middle(a) - middle(b) || a[0].fromMinute - b[0].fromMinute || a[0].zone.localeCompare(b[0].zone, 'en'),
  );
  return { source: 'recorded', shifts: numbered(inOrder) };
}

/** So many vehicles work in each hour that they carry passengers for a share of their time. Trips are in order. */
export function inferredRoster(
  trips: readonly ReplayedTrip[],
  minutes: number,
  zones: readonly Zone[],
  utilisation: number,
): Roster {
  const wanted = vehiclesByMinute(trips, minutes, utilisation);
  const starts = trips.map((trip) => trip.atMinute);
  const random = keyedRandom(0, 0, 'inferred shift');
  const vehicles: Work[][] = [];
  let working = 0;
  wanted.forEach((count, minute) => {
    const first = Math.max(0, Math.min(searchCumulative(starts, minute), trips.length - STARTING_TRIPS));
    for (; working < count; working++) {
      const trip = trips[first + Math.floor(random(working, minute) * Math.min(STARTING_TRIPS, trips.length))];
      vehicles[working] ??= [];
      vehicles[working].push({
        fromMinute: minute,
        toMinute: minutes,
        zone: zones[trip.origin].id,
        point: trip.originPoint,
      });
    }
    for (; working > count; working--) (vehicles[working - 1].at(-1) as Work).toMinute = minute;
  });
  return { source: 'inferred', shifts: numbered(vehicles) };
}

/** Little's law for each hour, with an even change from the middle of one hour to that of the next. */
function vehiclesByMinute(trips: readonly ReplayedTrip[], minutes: number, utilisation: number): number[] {
  const hours = Math.max(1, Math.round(minutes / 60));
  const length = minutes / hours;
  const busy = zeros(hours);
  for (const trip of trips) busy[Math.min(hours - 1, Math.floor(trip.atMinute / length))] += trip.minutes / length;
  // Chance moves the trips under way by about their square root, which matters where there are few.
  const needed = busy.map((mean) => Math.max(1, mean / utilisation, mean + 3 * Math.sqrt(mean)));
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
