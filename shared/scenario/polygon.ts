// Shapes on a plane. The dashboard's page imports this file, so it must not load Zod.

export type Point = readonly number[];
export type Ring = readonly Point[];
export type Extent = readonly [leastX: number, leastY: number, mostX: number, mostY: number];

/** The smallest box around the points, or around them and another box. */
export function extentOf(points: readonly Point[], other: Extent = [Infinity, Infinity, -Infinity, -Infinity]): Extent {
  let [leastX, leastY, mostX, mostY] = other;
  for (const [x, y] of points) {
    leastX = Math.min(leastX, x);
    leastY = Math.min(leastY, y);
    mostX = Math.max(mostX, x);
    mostY = Math.max(mostY, y);
  }
  return [leastX, leastY, mostX, mostY];
}

export function rectangle([leastX, leastY, mostX, mostY]: Extent): [x: number, y: number][] {
  return [
    [leastX, leastY],
    [mostX, leastY],
    [mostX, mostY],
    [leastX, mostY],
  ];
}

/** The ring with its first point again at its end. */
export function closed<P extends Point>(ring: readonly P[]): P[] {
  return [...ring, ring[0]];
}

/** A point is inside a polygon, holes aside, if a ray from it crosses the closed rings an odd number of times. */
export function contains(rings: readonly Ring[], x: number, y: number): boolean {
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
