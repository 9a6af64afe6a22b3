import type { Point } from '../../shared/scenario/point.ts';
import type { RecordedRequest, Scenario } from '../../shared/scenario/schema.ts';
import { type LinePlan, lineCity } from './line-city.ts';

const KM_PER_DEGREE = 111.195;

/** The point so many km east of the town's west end, on the equator. */
export const east = (km: number): Point => [Number((km / KM_PER_DEGREE).toFixed(6)), 0];

const zoneAt = (km: number): string => `z${Math.floor(km / 2)}`;

/**
 * `lineCity` with coordinates: squares of 2 km along the equator, where a km takes two minutes. Vehicle N works all
 * hour, and starts `starts[N]` km east.
 */
export function placedTown(starts: readonly number[], plan: LinePlan = {}): Scenario {
  const city = lineCity({ ...plan, settings: { fleet: starts.length, avShare: 0, steps: 20, ...plan.settings } });
  return {
    ...city,
    version: 2,
    zones: city.zones.map((zone, number) => {
      const [[left], [right]] = [east(2 * number), east(2 * number + 2)];
      const ring = [left, right, right, left, left].map((x, corner) => [x, [2, 3].includes(corner) ? 0.009 : -0.009]);
      return { ...zone, longitude: (left + right) / 2, latitude: 0, polygons: [[ring]] };
    }),
    travel: [{ ...city.travel[0], byDistance: [{ straightKm: 1, minutes: 2, km: 1 }] }],
    roster: {
      source: 'recorded',
      shifts: starts.map((km, vehicle) => ({
        vehicle,
        fromMinute: 0,
        toMinute: 60,
        zone: zoneAt(km),
        point: east(km),
      })),
    },
  };
}

/** A request between two places, each given in km east. */
export function ride(atMinute: number, from: number, to: number, more: Partial<RecordedRequest> = {}): RecordedRequest {
  const ends = { origin: zoneAt(from), destination: zoneAt(to), originPoint: east(from), destinationPoint: east(to) };
  return { atMinute, ...ends, fare: 10, ...more };
}
