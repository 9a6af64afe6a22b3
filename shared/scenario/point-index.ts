import Flatbush from 'flatbush';
import { KM_PER_DEGREE, kmPerDegreeEast, type Point } from './point.ts';

/** Finds the points of a list that are nearest in a straight line. */
export class PointIndex {
  readonly #tree: Flatbush | undefined;
  readonly #eastScale: number;

  constructor(points: readonly Point[]) {
    this.#eastScale = kmPerDegreeEast(points[0]?.[1] ?? 0) / KM_PER_DEGREE;
    if (points.length === 0) return;
    this.#tree = new Flatbush(points.length);
    for (const point of points) this.#tree.add(point[0] * this.#eastScale, point[1]);
    this.#tree.finish();
  }

  /** Their places in the list, the nearest first. */
  nearest(to: Point, count: number, isWanted?: (index: number) => boolean): number[] {
    return this.#tree?.neighbors(to[0] * this.#eastScale, to[1], count, undefined, isWanted) ?? [];
  }
}

/** About 50 metres. */
const CELLS_PER_DEGREE = 2000;

/** Finds which of some fixed points is nearest, to within a small square. It remembers each square's answer. */
export function nearestOf(points: readonly Point[]): (to: Point) => number {
  const index = new PointIndex(points);
  const known = new Map<number, number>();
  return (to) => {
    const [east, north] = [Math.round(to[0] * CELLS_PER_DEGREE), Math.round(to[1] * CELLS_PER_DEGREE)];
    const key = east * 360 * CELLS_PER_DEGREE + north;
    let nearest = known.get(key);
    if (nearest === undefined) {
      [nearest] = index.nearest([east / CELLS_PER_DEGREE, north / CELLS_PER_DEGREE], 1);
      known.set(key, nearest);
    }
    return nearest;
  };
}
