import { roundTo, sum } from '../collections.ts';
import type { Matrix, Scenario, Zone } from './schema.ts';

/** Kilometres east and north of the city's origin. */
export interface Point {
  readonly eastKm: number;
  readonly northKm: number;
}

interface Coordinates {
  readonly longitude: number;
  readonly latitude: number;
}

/** A square of a synthetic city, by its centre. */
export interface Block extends Point {
  readonly name: string;
  /** Relative weights. */
  readonly homes: number;
  readonly jobs: number;
}

export interface CityPlan {
  readonly name: string;
  readonly description: string;
  readonly blocks: readonly Block[];
  readonly blockKm: number;
  readonly origin?: Coordinates;
  readonly fleet: number;
  /** The mean over the scenario's two hours. */
  readonly requestsPerMinute: number;
  readonly profile?: Scenario['demand']['profile'];
}

const KM_PER_DEGREE = 111.2;
const DETOUR = 1.2;
/** In the morning, this share of trips starts at a home and this share ends at a job. */
const COMMUTING_SHARE = 0.8;
/** A destination this much farther away is chosen e times less often. */
const DISTANCE_DECAY_KM = 12;
const SURGE = { least: 1.15, most: 1.45 };

/** A two-hour morning in which people ride from homes to jobs, by a gravity model, at fares like Singapore's. */
export function syntheticCity(plan: CityPlan): Scenario {
  const { blocks, blockKm } = plan;
  const pairs = (value: (from: number, to: number) => number): Matrix =>
    blocks.map((_, from) => blocks.map((_, to) => value(from, to)));
  const distanceKm = pairs((from, to) => {
    const straightKm = Math.hypot(blocks[from].eastKm - blocks[to].eastKm, blocks[from].northKm - blocks[to].northKm);
    return roundTo(from === to ? blockKm / 2 : DETOUR * straightKm, 2);
  });
  const minutes = pairs((from, to) => roundTo(1.5 + 1.35 * distanceKm[from][to], 1));

  const homes = shares(blocks.map((block) => block.homes));
  const jobs = shares(blocks.map((block) => block.jobs));
  const starts = homes.map((share, zone) => COMMUTING_SHARE * share + (1 - COMMUTING_SHARE) * jobs[zone]);
  const ends = jobs.map((share, zone) => COMMUTING_SHARE * share + (1 - COMMUTING_SHARE) * homes[zone]);
  const choices = pairs((from, to) => ends[to] * Math.exp(-distanceKm[from][to] / DISTANCE_DECAY_KM)).map(shares);
  // Prices surge most where departures most outweigh arrivals.
  const surge = starts.map((out, zone) => SURGE.least + ((SURGE.most - SURGE.least) * out) / (out + ends[zone] || 1));

  return {
    version: 1,
    name: plan.name,
    description: plan.description,
    synthetic: true,
    currency: 'SGD',
    clock: { start: '08:00', durationMinutes: 120, stepMinutes: 1 },
    // Pickups reach the eight blocks around a vehicle's own.
    settings: { fleet: plan.fleet, maxPickupKm: roundTo(1.5 * DETOUR * blockKm, 2), maxPickupMinutes: 60 },
    zones: blocks.map((block, zone) => zoneOf(plan, block, zone, (starts[zone] + ends[zone]) / 2)),
    travel: [{ from: '08:00', minutes, distanceKm }],
    demand: {
      mean: [
        {
          from: '08:00',
          requestsPerHour: pairs((from, to) =>
            roundTo(60 * plan.requestsPerMinute * starts[from] * choices[from][to], 4),
          ),
          fare: pairs((from, to) =>
            roundTo(Math.max(6, 2.5 + 0.5 * distanceKm[from][to] + 0.16 * minutes[from][to]) * surge[from], 2),
          ),
        },
      ],
      ...(plan.profile && { profile: plan.profile }),
    },
  };
}

export function offsetKm(origin: Coordinates, { longitude, latitude }: Coordinates): Point {
  return {
    eastKm: (longitude - origin.longitude) * KM_PER_DEGREE * Math.cos((origin.latitude * Math.PI) / 180),
    northKm: (latitude - origin.latitude) * KM_PER_DEGREE,
  };
}

function shares(weights: readonly number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function zoneOf({ origin, blockKm }: CityPlan, block: Block, index: number, activity: number): Zone {
  const zone = { id: String(index), name: block.name, startWeight: roundTo(activity, 6) };
  if (!origin) return zone;
  const point = (east: number, north: number): number[] => [
    roundTo(
      origin.longitude +
        (block.eastKm + (east * blockKm) / 2) / KM_PER_DEGREE / Math.cos((origin.latitude * Math.PI) / 180),
      5,
    ),
    roundTo(origin.latitude + (block.northKm + (north * blockKm) / 2) / KM_PER_DEGREE, 5),
  ];
  const [longitude, latitude] = point(0, 0);
  const outline = [point(-1, -1), point(1, -1), point(1, 1), point(-1, 1), point(-1, -1)];
  return { ...zone, longitude, latitude, polygons: [[outline]] };
}
