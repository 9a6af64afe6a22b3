import { kmBetween, type Point, pointAlong } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';

export interface Drive {
  readonly minutes: number;
  readonly km: number;
}

/** A drive, and the way that it takes. */
export interface Route extends Drive {
  /** The streets' edges, in order. */
  readonly edges: readonly number[];
  readonly points: readonly Point[];
  /** For each point, the share of the drive's time that has passed there. */
  readonly shares: readonly number[];
}

export function pointOnRoute({ points, shares }: Route, share: number): Point {
  const next = Math.max(
    1,
    shares.findIndex((passed) => passed >= share),
  );
  return pointAlong(
    points[next - 1],
    points[next],
    (share - shares[next - 1]) / (shares[next] - shares[next - 1] || 1),
  );
}

/** How long it takes from here to there, at one time of day. Everything that times a drive between points asks this. */
export interface Driving {
  between(from: Point, to: Point): Drive;
  /** Only streets know the way. */
  route?(from: Point, to: Point): Route;
}

export type DistanceTable = NonNullable<Scenario['travel'][number]['byDistance']>;

const NO_DRIVE = { straightKm: 0, minutes: 0, km: 0 };

/** Reads a drive off a table by its straight line: evenly between two rows, and in proportion past the last. */
export function drivingByDistance(rows: DistanceTable): Driving {
  return {
    between(from, to) {
      const straightKm = kmBetween(from, to);
      let next = 0;
      while (next < rows.length - 1 && rows[next].straightKm < straightKm) next++;
      const above = rows[next];
      const below = next > 0 && straightKm <= above.straightKm ? rows[next - 1] : NO_DRIVE;
      const share = (straightKm - below.straightKm) / (above.straightKm - below.straightKm);
      return {
        minutes: below.minutes + share * (above.minutes - below.minutes),
        km: below.km + share * (above.km - below.km),
      };
    },
  };
}

/** Whether a scenario's vehicles and requests have coordinates. */
export function hasPositions({ travel }: Pick<Scenario, 'travel'>): boolean {
  return travel[0].byDistance !== undefined;
}
