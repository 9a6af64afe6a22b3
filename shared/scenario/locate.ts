import { perObject } from '../collections.ts';
import type { Zone } from './schema.ts';

const KM_PER_DEGREE = 111.2;
/** How far from a zone's centre a point may be that lies in no outline. */
const REACH_KM = { outlined: 2, centreOnly: 25 };

type Box = readonly [west: number, south: number, east: number, north: number];

const boxesOf = perObject((zones: readonly Zone[]) =>
  zones.map(({ polygons = [] }) =>
    polygons
      .flat(2)
      .reduce<Box>(
        ([west, south, east, north], [x, y]) => [
          Math.min(west, x),
          Math.min(south, y),
          Math.max(east, x),
          Math.max(north, y),
        ],
        [180, 90, -180, -90],
      ),
  ),
);

/** The number of the zone that holds a point or, failing that, has its centre near it. */
export function zoneAt(zones: readonly Zone[], longitude: number, latitude: number): number | undefined {
  const holder = boxesOf(zones).findIndex(
    ([west, south, east, north], zone) =>
      longitude >= west &&
      longitude <= east &&
      latitude >= south &&
      latitude <= north &&
      zones[zone].polygons?.some((rings) => contains(rings, longitude, latitude)),
  );
  if (holder >= 0) return holder;
  const eastScale = Math.cos((latitude * Math.PI) / 180);
  let nearest: { zone: number; km: number } | undefined;
  for (const [number, zone] of zones.entries()) {
    if (zone.longitude === undefined || zone.latitude === undefined) continue;
    const km = KM_PER_DEGREE * Math.hypot((zone.longitude - longitude) * eastScale, zone.latitude - latitude);
    const reachKm = zone.polygons ? REACH_KM.outlined : REACH_KM.centreOnly;
    if (km < (nearest?.km ?? reachKm) && km <= reachKm) nearest = { zone: number, km };
  }
  return nearest?.zone;
}

/** A point is inside a polygon, holes aside, if a ray from it crosses the rings an odd number of times. */
export function contains(rings: readonly (readonly (readonly number[])[])[], x: number, y: number): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let at = 1; at < ring.length; at++) {
      const from = ring[at - 1];
      const to = ring[at];
      if (from[1] > y === to[1] > y) continue;
      if (x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1])) inside = !inside;
    }
  }
  return inside;
}
