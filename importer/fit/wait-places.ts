// Where and when passengers wait long, learned from other hours or days.
import { groupBy, mean, roundTo, sum, times } from '../../shared/collections.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import { PointIndex } from '../../shared/scenario/point-index.ts';
import type { TrialPickup } from './trial.ts';

interface Wait extends Pick<TrialPickup, 'originPoint' | 'waitMinutes'> {
  /** Of the day, for a wait on another day. */
  readonly hour?: number;
}

export interface OtherWaits {
  readonly waits: readonly Wait[];
  readonly minutes: readonly number[];
  /** How far a pickup is from the others: the logarithm of the km within which a hundredth of them lie. */
  readonly remoteness?: (point: Point) => number;
}

const MOST_SAMPLES = 1500;
const SCATTER_KM = { least: 0.1, most: 4 };
/** A slope that is off by this much changes the scatter e times. */
const SLOPE_PER_FOLD = 0.12;

/** An hour's difference from the rest is halved when it rests on this many waits. */
const SHRINK_WAITS = 20;

function sampleOf<T>(items: readonly T[]): T[] {
  const count = Math.min(items.length, MOST_SAMPLES);
  return times(count, (at) => items[Math.floor((at * items.length) / count)]);
}

export function otherWaitsOf(waits: readonly Wait[]): OtherWaits {
  const minutes = waits.map((wait) => wait.waitMinutes);
  const points = sampleOf(waits).flatMap(({ originPoint }) => (originPoint ? [originPoint] : []));
  if (points.length === 0) return { waits, minutes };
  const index = new PointIndex(points);
  const neighbours = Math.max(5, Math.round(points.length / 100));
  const remoteness = (point: Point): number =>
    Math.log(0.1 + kmBetween(point, points[index.nearest(point, neighbours).at(-1) as number]));
  return { waits, minutes, remoteness };
}

/** If the twin's waits rise more steeply than the records' from busy places to remote ones, its drivers are too bunched. */
export function scatterFor({ waits, remoteness }: OtherWaits, pickups: readonly Wait[], scatterKm: number): number {
  if (!remoteness) return scatterKm;
  const slopeOf = (all: readonly Wait[]): number => {
    const some = sampleOf(all);
    const xs = some.map(({ originPoint }) => remoteness(originPoint as Point));
    const ys = some.map(({ waitMinutes }) => Math.log(1 + waitMinutes));
    const centre = mean(xs);
    return sum(xs.map((x, at) => (x - centre) * ys[at])) / sum(xs.map((x) => (x - centre) ** 2)) || 0;
  };
  const folds = Math.min(1, Math.max(-1, (slopeOf(pickups) - slopeOf(waits)) / SLOPE_PER_FOLD));
  return roundTo(Math.min(SCATTER_KM.most, Math.max(SCATTER_KM.least, scatterKm * Math.exp(folds))), 2);
}

/** For each hour of the day: how much longer other days' waits were in it than in all hours. Nothing without other days. */
export function hourFactorsOf({ waits }: OtherWaits): number[] | undefined {
  if (waits[0].hour === undefined) return undefined;
  const byHour = groupBy(waits, ({ hour }) => hour);
  const overall = mean(waits.map(({ waitMinutes }) => waitMinutes));
  return times(24, (hour) => {
    const own = byHour.get(hour) ?? [];
    return (sum(own.map(({ waitMinutes }) => waitMinutes / overall)) + SHRINK_WAITS) / (own.length + SHRINK_WAITS);
  });
}
