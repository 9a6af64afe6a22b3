import { groupBy, sum } from '../../shared/collections.ts';
import { KM_PER_DEGREE, kmPerDegreeEast, type Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Gap } from './served-trips.ts';

const SQUARE_KM = 2;
const FEWEST_IN_SQUARE = 30;

/** Null of nothing. */
export function meanOf(values: readonly number[]): number | null {
  return values.length > 0 ? sum(values) / values.length : null;
}

/** A twin without stages knows only whole steps, so the records are rounded before their spread is compared with its own. */
export function comparableMinutes(minutes: number, { clock, stages }: Scenario): number {
  return stages ? minutes : Math.round(minutes / clock.stepMinutes) * clock.stepMinutes;
}

/** Kolmogorov and Smirnov's: the largest difference between two samples' shares at or below any value. */
export function distanceBetween(first: readonly number[], second: readonly number[]): number {
  const [one, other] = [first, second].map((values) => Float64Array.from(values).sort());
  if (one.length === 0 || other.length === 0) return 1;
  let [inOne, inOther, largest] = [0, 0, 0];
  while (inOne < one.length && inOther < other.length) {
    const value = Math.min(one[inOne], other[inOther]);
    while (one[inOne] <= value) inOne++;
    while (other[inOther] <= value) inOther++;
    largest = Math.max(largest, Math.abs(inOne / one.length - inOther / other.length));
  }
  return largest;
}

/** The two sides' mean times in one place, or in one hour. */
export interface Means {
  readonly recordedTrips: number;
  readonly recordsMinutes: number;
  /** Null if the twin has none there. */
  readonly twinMinutes: number | null;
}

/** The mean gap after the drop-offs in one square of the map. */
export interface Square extends Means {
  /** Its south-west and north-east corners. */
  readonly corners: readonly [Point, Point];
}

/** Squares of 2 km, which do not depend on the zones. A square's key is its column and row. */
export function gridAround(near: Point | undefined): {
  keyOf(point: Point): string;
  cornersOf(key: string): [Point, Point];
} {
  const [width, height] = [SQUARE_KM / kmPerDegreeEast(Math.round(near?.[1] ?? 0)), SQUARE_KM / KM_PER_DEGREE];
  return {
    keyOf: (point) => `${Math.floor(point[0] / width)} ${Math.floor(point[1] / height)}`,
    cornersOf(key) {
      const [x, y] = key.split(' ').map(Number);
      return [
        [x * width, y * height],
        [(x + 1) * width, (y + 1) * height],
      ];
    },
  };
}

/** The squares that have enough recorded gaps. */
export function gapsBySquare(records: readonly Gap[], twin: readonly Gap[]): Square[] {
  const grid = gridAround(records[0]?.last.destinationPoint);
  const squareOf = ({ last: { destinationPoint: point } }: Gap): string => (point ? grid.keyOf(point) : '');
  const [recorded, simulated] = [records, twin].map((gaps) => groupBy(gaps, squareOf));
  return [...recorded]
    .filter(([key, gaps]) => key !== '' && gaps.length >= FEWEST_IN_SQUARE)
    .map(([key, gaps]) => ({
      corners: grid.cornersOf(key),
      recordedTrips: gaps.length,
      recordsMinutes: sum(gaps.map((gap) => gap.minutes)) / gaps.length,
      twinMinutes: meanOf(simulated.get(key)?.map((gap) => gap.minutes) ?? []),
    }));
}

/** The error of the twin's mean, as a share of the recorded one. */
export function errorIn({ recordsMinutes, twinMinutes }: Means): number {
  return (twinMinutes ?? 0) / Math.max(recordsMinutes, 1e-9) - 1;
}

/** The mean size of those errors, weighted by their trips. */
export function errorByPlace(squares: readonly Means[]): number {
  const weighted = squares.map((square) => square.recordedTrips * Math.abs(errorIn(square)));
  return sum(weighted) / sum(squares.map((square) => square.recordedTrips));
}
