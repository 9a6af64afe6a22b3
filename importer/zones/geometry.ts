import { roundTo } from '../../shared/collections.ts';
import { KM_PER_DEGREE, kmPerDegreeEast } from '../../shared/scenario/point.ts';
import { closed, type Point, type Ring } from '../../shared/scenario/polygon.ts';

/** An outer ring, then its holes. */
export type Polygon = readonly Ring[];

export interface Place {
  readonly longitude: number;
  readonly latitude: number;
  readonly areaKm2: number;
}

const OUTLINE_DECIMALS = 5;

/** The centroid and area of some polygons, whichever way their rings wind. A city is small enough to be flat. */
export function placeOf(polygons: readonly Polygon[]): Place {
  const [east, north] = polygons[0][0][0];
  let [area, momentX, momentY] = [0, 0, 0];
  for (const polygon of polygons) {
    polygon.forEach((ring, index) => {
      let [twiceArea, x, y] = [0, 0, 0];
      ring.forEach((point, at) => {
        const next = ring[(at + 1) % ring.length];
        const [ax, ay, bx, by] = [point[0] - east, point[1] - north, next[0] - east, next[1] - north];
        const cross = ax * by - bx * ay;
        twiceArea += cross;
        x += (ax + bx) * cross;
        y += (ay + by) * cross;
      });
      const sign = Math.sign(twiceArea) * (index === 0 ? 1 : -1);
      area += (sign * twiceArea) / 2;
      momentX += (sign * x) / 6;
      momentY += (sign * y) / 6;
    });
  }
  if (area <= 0) return { longitude: east, latitude: north, areaKm2: 0 };
  const latitude = north + momentY / area;
  return { longitude: east + momentX / area, latitude, areaKm2: area * KM_PER_DEGREE * kmPerDegreeEast(latitude) };
}

/** Between centroids or, inside one zone, the mean distance between two points of a square of its area. */
export function straightKm(from: Place, to: Place): number {
  if (from === to) return 0.52 * Math.sqrt(from.areaKm2);
  const east = (to.longitude - from.longitude) * kmPerDegreeEast((from.latitude + to.latitude) / 2);
  return Math.hypot(east, (to.latitude - from.latitude) * KM_PER_DEGREE);
}

/** An outline for maps, true to a hundredth of the zone's width. Islets and holes smaller than that vanish. */
export function outlineOf(polygons: readonly Polygon[], areaKm2: number): number[][][][] {
  const toleranceDegrees = Math.sqrt(areaKm2) / 100 / KM_PER_DEGREE;
  return polygons
    .map((polygon) => polygon.map((ring) => simplify(ring, toleranceDegrees)))
    .filter(([outer]) => outer.length >= 4)
    .map((rings) => rings.filter((ring) => ring.length >= 4));
}

/** The ring need not arrive closed. */
function simplify(open: Ring, tolerance: number): number[][] {
  const ring = closed(open);
  const kept = cornersOf(ring, tolerance);
  return ring.filter((_, at) => kept.has(at)).map(([x, y]) => [x, y].map((part) => roundTo(part, OUTLINE_DECIMALS)));
}

/** The places of the points that a line needs to stay within a tolerance, by Douglas and Peucker's method. */
export function cornersOf(ring: Ring, tolerance: number): Set<number> {
  const kept = new Set([0, ring.length - 1]);
  const spans = [[0, ring.length - 1]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [first, last] = span;
    let [farthest, greatest] = [-1, tolerance];
    for (let at = first + 1; at < last; at++) {
      const distance = distanceToSegment(ring[at], ring[first], ring[last]);
      if (distance > greatest) [farthest, greatest] = [at, distance];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([first, farthest], [farthest, last]);
  }
  return kept;
}

function distanceToSegment(point: Point, from: Point, to: Point): number {
  const [x, y, dx, dy] = [point[0] - from[0], point[1] - from[1], to[0] - from[0], to[1] - from[1]];
  const along = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - along * dx, y - along * dy);
}
