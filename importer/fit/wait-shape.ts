// Chooses how a pickup's time divides and spreads, without a run for each choice: one run's drives are timed afresh.
import { getOrInsert, mean, roundTo, times } from '../../shared/collections.ts';
import { minutesToArrive } from '../../shared/domain/stages.ts';
import { gamma, keyedRandom } from '../../shared/random.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';
import { USUAL_APP } from './stage-times.ts';
import type { TrialPickup } from './trial.ts';

export interface WaitShape {
  readonly meanWait: number;
  /** The waits of other hours or days, if there are enough. Only their spread around their mean counts. */
  readonly otherWaits?: readonly number[];
  readonly first: Stages;
  /** The stages that the records do not show, which shrink where the waits leave no room for them. */
  readonly assumed: Readonly<Record<'accept' | 'kerb', boolean>>;
  /** How unlikely it is that the run's drives should take this multiple of their plain time, in standard deviations. */
  doubtOf(driveFactor: number): number;
}

const SAMPLES = 1500;
/** The shares of the mean wait that are tried for a pickup's fixed time, and the spreads. */
const FIXED_SHARES = times(29, (at) => at / 40);
const SPREADS = times(10, (at) => (3 * at) / 20);
/** One standard deviation: of the fixed time, as a share of the mean wait, and of the relative error of the waits' quantiles. */
const DOUBTS = { fixedShare: 0.1, misfit: 0.025 };
const DRIVE_FACTORS = { least: 0.35, most: 5 };

/**
 * A long fixed time with many vehicles gives the same mean wait as a short one with few. This takes the likeliest of those
 * pairs, by how near it stays to the first guess and to a usual supply, and by how it spreads the waits.
 */
export function likeliestStages(shape: WaitShape, pickups: readonly TrialPickup[]): Stages {
  const { meanWait, otherWaits, first } = shape;
  const misfitOf = otherWaits && misfits(otherWaits, meanWait, pickups);
  const usual = {
    heldMinutes: mean(pickups.map((each) => each.heldMinutes)),
    driveMinutes: mean(pickups.map((each) => each.driveMinutes)),
  };
  let best = { stages: first, doubt: Number.POSITIVE_INFINITY };
  for (const share of FIXED_SHARES) {
    const split = withMeanWait(withFixedTime(first, shape.assumed, share * meanWait), usual, meanWait);
    const offFirst = (share - first.pickup.fixedMinutes / meanWait) / DOUBTS.fixedShare;
    const ofSplit = offFirst ** 2 + shape.doubtOf(split.pickup.driveFactor) ** 2;
    for (const spread of misfitOf ? SPREADS : [first.pickup.spread]) {
      if (ofSplit >= best.doubt) break;
      const stages = { ...split, pickup: { ...split.pickup, spread } };
      const doubt = ofSplit + ((misfitOf?.(stages) ?? 0) / DOUBTS.misfit) ** 2;
      if (doubt < best.doubt) best = { stages, doubt };
    }
  }
  return best.stages;
}

/** The same stages, with the drives slowed or quickened until the usual pickup has the mean wait. */
function withMeanWait(
  stages: Stages,
  usual: Pick<TrialPickup, 'heldMinutes' | 'driveMinutes'>,
  meanWait: number,
): Stages {
  const { accept, pickup, kerb } = stages;
  const left = meanWait - usual.heldMinutes - accept.meanMinutes - pickup.fixedMinutes - kerb.meanMinutes;
  const factor = left / usual.driveMinutes;
  const driveFactor = roundTo(Math.min(DRIVE_FACTORS.most, Math.max(DRIVE_FACTORS.least, factor || 0)), 3);
  return { ...stages, pickup: { ...pickup, driveFactor } };
}

/** The stages that are only assumed take no longer, together, than the pickup's fixed time. */
function withFixedTime(stages: Stages, assumed: WaitShape['assumed'], fixedMinutes: number): Stages {
  const room = Math.min(1, fixedMinutes / (USUAL_APP.accept.meanMinutes + USUAL_APP.kerb.meanMinutes));
  const stage = (name: 'accept' | 'kerb'): Stages['kerb'] =>
    assumed[name] ? { ...USUAL_APP[name], meanMinutes: roundTo(room * USUAL_APP[name].meanMinutes, 2) } : stages[name];
  const pickup = { ...stages.pickup, fixedMinutes: roundTo(fixedMinutes, 2) };
  return { accept: stage('accept'), pickup, kerb: stage('kerb') };
}

/** How far the quantiles of the pickups' waits under some stages lie from those of the other waits, scaled to the mean. */
function misfits(
  otherWaits: readonly number[],
  meanWait: number,
  pickups: readonly TrialPickup[],
): (stages: Stages) => number {
  const evenly = <T>(items: ArrayLike<T>): T[] =>
    times(SAMPLES, (at) => items[Math.floor(((at + 0.5) * items.length) / SAMPLES)]);
  const scale = meanWait / mean(otherWaits);
  const wanted = evenly(Float64Array.from(otherWaits).sort()).map((wait) => scale * wait);
  const sample = evenly(pickups.toSorted((a, b) => a.driveMinutes - b.driveMinutes));
  const chancesOf = chances();
  return (stages) => {
    const { accept, pickup, kerb } = stages;
    const [accepting, arriving, boarding] = [accept, pickup, kerb].map(({ spread }, stage) => chancesOf(spread, stage));
    const waits = sample.map(
      ({ heldMinutes, driveMinutes }, at) =>
        heldMinutes +
        accept.meanMinutes * accepting[at] +
        minutesToArrive(stages, driveMinutes, arriving[at]) +
        kerb.meanMinutes * boarding[at],
    );
    const sorted = Float64Array.from(waits).sort();
    // Relative errors, so that the few longest waits do not outweigh the many short ones.
    return mean(wanted.map((wait, at) => Math.abs(sorted[at] - wait) / (wait + meanWait / 2)));
  };
}

/** Factors such as the world draws for a stage, with a mean of exactly 1. */
function chances(): (spread: number, stage: number) => number[] {
  const random = keyedRandom(0, 0, 'shape of waits');
  const known = new Map<string, number[]>();
  return (spread, stage) =>
    getOrInsert(known, `${spread} ${stage}`, () => {
      const factors = times(SAMPLES, (at) => gamma(random, at, spread, stage));
      const middle = mean(factors);
      return factors.map((factor) => factor / middle);
    });
}
