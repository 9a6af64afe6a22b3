// Fits the supply and the pickups to the waits. Of the replayed window's own waits, it is told only their mean.
import { mean, roundTo } from '../../shared/collections.ts';
import { shareBeyondLimit } from '../../shared/domain/passengers.ts';
import { minutesToArrive } from '../../shared/domain/stages.ts';
import { LIMITS } from '../../shared/limits.ts';
import { type Guess, meanWaitIn, type Play, reachedShare, type TrialPickup, type Tried } from './trial.ts';
import { type OtherWaits, scatterFor } from './wait-places.ts';
import { likeliestStages, type WaitShape } from './wait-shape.ts';

export interface WaitGoal extends Pick<WaitShape, 'meanWait' | 'first' | 'assumed'> {
  readonly others?: OtherWaits;
  /** False if the records or the user give the shifts. */
  readonly choosesSupply: boolean;
  /** The share of requests that the supply must be able to serve. */
  readonly servedShare: number;
}

/** Records of served trips hold only passengers who did not cancel, so few of them should in the twin, at their own waits. */
export const ASSUMED_CANCELLED_SHARE = 0.01;

const ROUNDS = 3;
const UTILISATIONS = { least: 0.15, most: 0.7 };
/** The supply that is likeliest before the waits are seen, and one standard deviation of it and of a drive factor's logarithm. */
const USUAL = { utilisation: 0.42, utilisationDoubt: 0.08, driveFactorDoubt: 0.3 };
/** In one round, the number of free vehicles changes by no more than this factor. */
const MOST_CHANGE = 2.5;

const MOST_DRIFT = { wait: 0.02, cancelledShare: 0.0075 };
/** Of a change in the mean wait, the share to be made directly. Longer pickups leave fewer vehicles free, which does the rest. */
const DIRECT_SHARE = 0.8;

/** Plays a few runs, each with the supply, scatter and stages that the one before suggests. */
export async function fitWaits(play: Play, first: Tried, goal: WaitGoal, cancelledShare: number): Promise<Tried> {
  const { driveFactor: usualFactor } = goal.first.pickup;
  let tried = first;
  let mostUtilisation: number = UTILISATIONS.most;
  for (let round = 1; round <= ROUNDS; round++) {
    const { guess } = tried;
    const pickups = tried.pickups.filter(({ isBooked }) => !isBooked);
    if (pickups.length === 0) break;
    if (reachedShare(tried) < goal.servedShare) mostUtilisation = 0.9 * guess.utilisation;
    const changeFor = freeVehiclesFor(pickups, usualFactor);
    const utilisationAt = (change: number): number => guess.utilisation / (1 + tried.freeShare * (change - 1));
    const doubtOf = (factor: number): number =>
      goal.choosesSupply
        ? (Math.log(utilisationAt(changeFor(factor)) / USUAL.utilisation) * USUAL.utilisation) / USUAL.utilisationDoubt
        : Math.log(factor / usualFactor) / USUAL.driveFactorDoubt;
    const meanWait = meanWaitOfUnbooked(tried, goal.meanWait);
    const stages = likeliestStages({ ...goal, meanWait, otherWaits: goal.others?.minutes, doubtOf }, pickups);
    const next: Guess = { ...guess, stages, cancelAfterMinutes: cancelLimitFor(tried, cancelledShare) };
    if (round === ROUNDS || !goal.choosesSupply) return play(next);
    const change = Math.min(MOST_CHANGE, Math.max(1 / MOST_CHANGE, changeFor(stages.pickup.driveFactor)));
    tried = await play({
      ...next,
      stages: { ...stages, pickup: { ...stages.pickup, driveFactor: usualFactor } },
      utilisation: roundTo(Math.max(UTILISATIONS.least, Math.min(mostUtilisation, utilisationAt(change))), 3),
      scatterKm: goal.others ? scatterFor(goal.others, pickups, guess.scatterKm) : guess.scatterKm,
    });
  }
  return tried;
}

/**
 * By how much the free vehicles must multiply for pickups at the usual drive factor to take as long as these would at
 * another. The nearest of n scattered vehicles is nearer by the square root of n.
 */
function freeVehiclesFor(pickups: readonly TrialPickup[], usualFactor: number): (factor: number) => number {
  const held = mean(pickups.map((pickup) => pickup.heldMinutes));
  const drive = mean(pickups.map((pickup) => pickup.driveMinutes));
  return (factor) => ((held + usualFactor * drive) / (held + factor * drive)) ** 2 || 1;
}

function meanWaitOfUnbooked({ pickups }: Tried, meanWait: number): number {
  const ofBooked = mean(pickups.map(({ isBooked, waitMinutes }) => (isBooked ? waitMinutes : 0)));
  return Math.max(0, meanWait - ofBooked) / mean(pickups.map(({ isBooked }) => Number(!isBooked)));
}

/** The `cancelAfterMinutes` at which a share of a run's passengers would cancel. */
export function cancelLimitFor({ pickups, guess }: Tried, share: number): number | null {
  if (share === 0 || pickups.length === 0) return null;
  const untilArrival = pickups.map(({ waitMinutes }) => Math.max(0, waitMinutes - guess.stages.kerb.meanMinutes));
  // Those who waited long are the fewer among the served for the run's own cancellations.
  const weights = untilArrival.map((wait) =>
    guess.cancelAfterMinutes ? 1 / Math.max(0.1, 1 - shareBeyondLimit(guess.cancelAfterMinutes, wait)) : 1,
  );
  let [low, high] = [0.1, LIMITS.travelMinutes as number];
  while (high / low > 1.005) {
    const middle = Math.sqrt(low * high);
    const cancelling =
      mean(untilArrival.map((wait, at) => weights[at] * shareBeyondLimit(middle, wait))) / mean(weights);
    if (cancelling > share) low = middle;
    else high = middle;
  }
  return Number(low.toPrecision(3));
}

/** A last run, if the mean wait or the cancellations have drifted from their goals while the rest was fitted. */
export async function settle(
  play: Play,
  tried: Tried,
  meanWait: number | undefined,
  recordedCancelledShare: number | undefined,
): Promise<Tried> {
  const cancelledShare = recordedCancelledShare ?? ASSUMED_CANCELLED_SHARE;
  const driftOf = (run: Tried): number => {
    const extraCancelled = run.cancelledShare - cancelledShare;
    return Math.max(
      meanWait ? Math.abs(meanWaitIn(run) / meanWait - 1) / MOST_DRIFT.wait : 0,
      // Fewer cancellations than were only assumed are no fault.
      (recordedCancelledShare ? Math.abs(extraCancelled) : extraCancelled) / MOST_DRIFT.cancelledShare,
    );
  };
  if (!(driftOf(tried) > 1)) return tried;
  const { stages, cancelAfterMinutes } = tried.guess;
  const toArrive = mean(tried.pickups.map(({ driveMinutes }) => minutesToArrive(stages, driveMinutes)));
  const missing = meanWait ? DIRECT_SHARE * (meanWait - meanWaitIn(tried)) : 0;
  // All of a pickup's time is stretched alike, which keeps its shape.
  const stretch = Math.min(2, Math.max(0.5, 1 + (missing / toArrive || 0)));
  const pickup = {
    ...stages.pickup,
    fixedMinutes: roundTo(stretch * stages.pickup.fixedMinutes, 2),
    driveFactor: roundTo(stretch * stages.pickup.driveFactor, 3),
  };
  // Cancellations fall with the square of the passengers' limits.
  const longer = stretch * Math.max(recordedCancelledShare ? 0.5 : 1, Math.sqrt(tried.cancelledShare / cancelledShare));
  const limit =
    cancelAfterMinutes && Number(Math.min(LIMITS.travelMinutes, longer * cancelAfterMinutes).toPrecision(3));
  const settled = await play({ ...tried.guess, stages: { ...stages, pickup }, cancelAfterMinutes: limit });
  return driftOf(settled) < driftOf(tried) ? settled : tried;
}
