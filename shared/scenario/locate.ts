import { perObject } from '../collections.ts';
import type { Random } from '../random.ts';
import { type Point, pointAt } from './point.ts';
import { contains, type Extent, extentOf } from './polygon.ts';
import type { Scenario, Zone } from './schema.ts';

const KM_PER_DEGREE = 111.2;
/** How far from a zone's centre a point may be that lies in no outline. */
const REACH_KM = { outlined: 2, centreOnly: 25 };

/** A thin or scattered zone fills little of its box, so many draws may miss it. */
const MOST_DRAWS = 200;

export const zoneNumbers = perObject(({ zones }: Scenario) => new Map(zones.map((zone, number) => [zone.id, number])));

const NO_EXTENT: Extent = [180, 90, -180, -90];

const boxesOf = perObject((zones: readonly Zone[]) =>
  zones.map(({ polygons = [] }) => extentOf(polygons.flat(2), NO_EXTENT)),
);

function isWithin(box: Extent, x: number, y: number): boolean {
  return x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];
}

/** The number of the zone that holds a point or, failing that, has its centre near it. */
export function zoneAt(zones: readonly Zone[], longitude: number, latitude: number): number | undefined {
  const holder = boxesOf(zones).findIndex(
    (box, zone) =>
      isWithin(box, longitude, latitude) && zones[zone].polygons?.some((rings) => contains(rings, longitude, latitude)),
  );
  if (holder >= 0) return holder;
  const eastScale = Math.cos((latitude * Math.PI) / 180);
  let nearest: { zone: number; km: number } | undefined;
  for (let number = 0; number < zones.length; number++) {
    const zone = zones[number];
    if (zone.longitude === undefined || zone.latitude === undefined) continue;
    const km = KM_PER_DEGREE * Math.hypot((zone.longitude - longitude) * eastScale, zone.latitude - latitude);
    const reachKm = zone.polygons ? REACH_KM.outlined : REACH_KM.centreOnly;
    if (km < (nearest?.km ?? reachKm) && km <= reachKm) nearest = { zone: number, km };
  }
  return nearest?.zone;
}

/** The zone of a vehicle that was in `last` and has moved to a point. Between zones, it stays in the last. */
export function zoneAfter(zones: readonly Zone[], last: number, [longitude, latitude]: Point): number {
  if (zones[last].polygons?.some((rings) => contains(rings, longitude, latitude))) return last;
  return zoneAt(zones, longitude, latitude) ?? last;
}

/** A random point of a zone: one of its spots, or else inside its outline, or else its centre. */
export function pointIn(zones: readonly Zone[], zone: number, random: Random, entity: number): Point {
  const { spots, polygons, longitude = 0, latitude = 0 } = zones[zone];
  if (spots) return spots[Math.floor(random(entity) * spots.length)];
  const [west, south, east, north] = boxesOf(zones)[zone];
  for (let draw = 0; polygons && draw < MOST_DRAWS; draw++) {
    const [across, up] = [random(entity, 2 * draw), random(entity, 2 * draw + 1)];
    const point = pointAt(west + across * (east - west), south + up * (north - south));
    if (polygons.some((rings) => contains(rings, point[0], point[1]))) return point;
  }
  return pointAt(longitude, latitude);
}
