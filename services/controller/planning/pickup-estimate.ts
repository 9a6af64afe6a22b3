import { perObject, roundTo, sum, times } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import type { Trip } from '../../../shared/domain/economics.ts';
import { type PlacedVehicle, pickupFinder, straightLineTimes } from '../../../shared/domain/idle-vehicles.ts';
import type { Pickup, PointDrive, Roads } from '../../../shared/domain/roads.ts';
import { keyedRandom } from '../../../shared/random.ts';
import { pointIn } from '../../../shared/scenario/locate.ts';
import { kmBetween, type Point } from '../../../shared/scenario/point.ts';
import type { Zone } from '../../../shared/scenario/schema.ts';

/** The points that stand for a zone's vehicles, and as many others for its passengers. */
const SAMPLES = 8;
/** On streets, so many of the drives between two zones are searched for, and correct the straight lines of all. */
const SEARCHED = 2;

const samplesOf = perObject((zones: readonly Zone[]) => {
  const [vehicles, passengers] = ['vehicle', 'passenger'].map((purpose) => {
    const random = keyedRandom(0, 0, `sampled ${purpose}`);
    return zones.map((_, zone) => times(SAMPLES, (sample) => pointIn(zones, zone, random, zone * SAMPLES + sample)));
  });
  // For each pair of zones and each passenger: the nearest vehicle, found when first needed, for all times of day.
  const nearest = new Int8Array(zones.length ** 2 * SAMPLES).fill(-1);
  const nearestVehicle = (from: number, to: number, passenger: number): Point => {
    const at = (from * zones.length + to) * SAMPLES + passenger;
    if (nearest[at] < 0) {
      const km = vehicles[from].map((vehicle) => kmBetween(vehicle, passengers[to][passenger]));
      nearest[at] = km.indexOf(Math.min(...km));
    }
    return vehicles[from][nearest[at]];
  };
  return { vehicles, passengers, nearestVehicle };
});

/** For a pair of zones: the mean drive to a passenger from the nearest of the sampled vehicles, the next, and so on. */
interface Ranked {
  readonly from: number;
  readonly to: number;
  readonly steps: readonly number[];
  readonly kmPerStep: number;
}

/** By a table of travel times, which two fleets of one speed share. */
const rankingsOf = perObject((_: City) => new WeakMap<object, Ranked[]>());

function rankedOn(city: City, roads: Roads): Ranked[] {
  const known = rankingsOf(city);
  if (!known.has(roads.travelSteps)) known.set(roads.travelSteps, rankDrives(city, roads));
  return known.get(roads.travelSteps) as Ranked[];
}

/** The pickups between zones that a fleet can expect of the world, with so many vehicles idle in each zone. */
export function expectedPickups(city: City, roads: Roads, idle: readonly number[]): readonly Pickup[] {
  if (!roads.drive) return roads.pickupsAmong(idle);
  const { maxPickupKm, instantSameZonePickup } = city.settings;
  const wholeSteps = (drive: number): number => Math.round(roads.stepsToBoard?.(drive) ?? drive);
  const pickups: Pickup[] = [];
  for (const { from, to, steps: ranked, kmPerStep } of rankedOn(city, roads)) {
    // The nearest of n lies about where 1 / (n + 1) of all the zone's points are nearer.
    const rank = (SAMPLES + 1) / (Math.max(1, idle[from]) + 1);
    const whole = Math.floor(rank);
    const part = rank % 1;
    const nearest = ranked[0] * (from === to ? Math.sqrt(rank) : 1);
    const steps = whole < 1 ? nearest : ranked[whole - 1] * (1 - part) + ranked[whole] * part;
    const km = Math.round(steps * kmPerStep * 100) / 100;
    if (from === to && instantSameZonePickup) pickups.push({ from, to, steps: wholeSteps(0), km: 0 });
    else if (from === to || (steps * city.stepMinutes <= roads.maxPickupMinutes && km <= maxPickupKm)) {
      pickups.push({ from, to, steps: wholeSteps(steps), km });
    }
  }
  return pickups;
}

/** How much longer a waiting passenger's pickup by a fleet's nearest vehicle is than the zones' pickups make it. */
export function extraPickupSteps(
  { settings, stepMinutes, zones }: City,
  roads: Roads,
  expected: readonly Pickup[],
  vehicles: readonly PlacedVehicle[],
): (request: Trip) => number {
  const hasIdle = new Set(vehicles.map(({ zone }) => zone));
  const shortest = new Float64Array(zones).fill(Number.POSITIVE_INFINITY);
  for (const { from, to, steps } of expected) if (hasIdle.has(from)) shortest[to] = Math.min(shortest[to], steps);
  const pickupsFor = pickupFinder(vehicles, straightLineTimes(roads));
  const outOfReach = (2 * roads.maxPickupMinutes) / stepMinutes;
  return (request) => {
    const steps = pickupsFor(request, 1)[0]?.steps ?? roads.stepsToBoard?.(outOfReach) ?? outOfReach;
    const extra = steps - shortest[request.origin];
    return Number.isFinite(extra) && !settings.instantSameZonePickup ? roundTo(extra, 2) : 0;
  };
}

function rankDrives(city: City, roads: Roads): Ranked[] {
  const drive = straightLineTimes(roads).drive as Roads['drive'] & {};
  const { vehicles, passengers, nearestVehicle } = samplesOf(city.scenario.zones);
  const farthest = (points: readonly Point[]): number =>
    Math.max(...points.map((each) => drive(points[0], each).steps));
  const fromSpread = vehicles.map(farthest);
  const toSpread = passengers.map(farthest);
  const reachSteps = roads.maxPickupMinutes / city.stepMinutes;
  const mostStraightSteps = (roads.guess ? 1.5 : 1) * reachSteps;
  const pairs: Ranked[] = [];
  for (let from = 0; from < city.zones; from++) {
    for (let to = 0; to < city.zones; to++) {
      const least = drive(vehicles[from][0], passengers[to][0]).steps - fromSpread[from] - toSpread[to];
      if (from !== to && least > reachSteps) continue;
      // Most pairs are well out of reach even by their nearest vehicles, which spares ranking the others.
      let byNearest = 0;
      for (let at = 0; at < SAMPLES; at++) byNearest += drive(nearestVehicle(from, to, at), passengers[to][at]).steps;
      if (from !== to && byNearest / SAMPLES > 1.1 * mostStraightSteps) continue;
      const steps = times(SAMPLES, () => 0);
      let km = 0;
      for (const passenger of passengers[to]) {
        const drives: PointDrive[] = [];
        for (const vehicle of vehicles[from]) insertByTime(drives, drive(vehicle, passenger));
        for (let rank = 0; rank < SAMPLES; rank++) {
          steps[rank] += drives[rank].steps / SAMPLES;
          km += drives[rank].km / SAMPLES;
        }
      }
      if (from !== to && steps[0] > mostStraightSteps) continue;
      const factors = streetFactors(roads, vehicles[from].slice(0, from === to ? SAMPLES : SEARCHED), passengers[to]);
      const timed = steps.map((each) => each * factors.steps);
      const kmPerStep = (km * factors.km) / sum(timed) || 0;
      if (from === to || timed[0] <= reachSteps) pairs.push({ from, to, steps: timed, kmPerStep });
    }
  }
  return pairs;
}

/** Keeps a short list in rising order of time, several times quicker than `sort` does. */
function insertByTime(drives: PointDrive[], drive: PointDrive): void {
  let at = drives.length;
  for (; at > 0 && drives[at - 1].steps > drive.steps; at--) drives[at] = drives[at - 1];
  drives[at] = drive;
}

/** How much longer drives are on the streets than their straight lines say. */
function streetFactors({ drive, guess }: Roads, starts: Point[], ends: Point[]): Record<'steps' | 'km', number> {
  if (!drive || !guess) return { steps: 1, km: 1 };
  const [found, guessed] = [drive, guess].map((by) => starts.map((start, at) => by(start, ends[at])));
  const ratio = (key: 'steps' | 'km'): number =>
    sum(found.map((each) => each[key])) / sum(guessed.map((each) => each[key])) || 1;
  return { steps: ratio('steps'), km: ratio('km') };
}
