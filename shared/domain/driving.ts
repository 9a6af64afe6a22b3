import { kmBetween, type Point } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';

export interface Drive {
  readonly minutes: number;
  readonly km: number;
}

/** How long it takes from here to there, at one time of day. Everything that times a drive between points asks this. */
export interface Driving {
  between(from: Point, to: Point): Drive;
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
