// The mean wait and the cancellations drift from their goals while the rest of a twin is fitted. This brings them back.
import { mean, roundTo } from '../../shared/collections.ts';
import { minutesToArrive } from '../../shared/domain/stages.ts';
import { LIMITS } from '../../shared/limits.ts';
import { ASSUMED_CANCELLED_SHARE } from './cancel-limit.ts';
import { type Guess, meanWaitIn, type Play, reachedShare, type Tried } from './trial.ts';

/** Those that are known. */
export interface Goals {
  readonly meanWait?: number;
  readonly cancelledShare?: number;
}

const MOST_DRIFT = { wait: 0.025, cancelledShare: 0.0075 };
const MOST_RUNS = 4;
/** Of a change in the mean wait, the share to be made directly. Longer pickups leave fewer vehicles free, which does the rest. */
const DIRECT_SHARE = 0.8;
/** A nearer mean wait is not worth losing more than this share of the requests. */
const MOST_LOST = 0.01;

export async function settle(play: Play, fitted: Tried, goals: Goals): Promise<Tried> {
  let best = fitted;
  let boldness = 1;
  for (let run = 0; run < MOST_RUNS && driftOf(best, goals) > 1; run++) {
    const tried = await play(corrected(best, goals, boldness));
    const isBetter =
      driftOf(tried, goals) < driftOf(best, goals) && reachedShare(tried) > reachedShare(fitted) - MOST_LOST;
    if (isBetter) best = tried;
    else boldness /= 2;
  }
  return best;
}

/** As a multiple of what is allowed. */
function driftOf(tried: Tried, { meanWait, cancelledShare }: Goals): number {
  // Fewer cancellations than were only assumed are no fault.
  const offCancelled = cancelledShare
    ? Math.abs(tried.cancelledShare - cancelledShare)
    : tried.cancelledShare - ASSUMED_CANCELLED_SHARE;
  const offWait = meanWait ? Math.abs(meanWaitIn(tried) / meanWait - 1) : 0;
  return Math.max(offWait / MOST_DRIFT.wait, offCancelled / MOST_DRIFT.cancelledShare);
}

function corrected(tried: Tried, { meanWait, cancelledShare }: Goals, boldness: number): Guess {
  const { stages, cancelAfterMinutes } = tried.guess;
  const toArrive = mean(tried.pickups.map(({ driveMinutes }) => minutesToArrive(stages, driveMinutes)));
  const missing = meanWait ? DIRECT_SHARE * (meanWait - meanWaitIn(tried)) : 0;
  // All of a pickup's time is stretched alike, which keeps its shape.
  const stretch = Math.min(2, Math.max(0.5, 1 + (missing / toArrive || 0))) ** boldness;
  const pickup = {
    ...stages.pickup,
    fixedMinutes: roundTo(stretch * stages.pickup.fixedMinutes, 2),
    driveFactor: Math.max(0.01, roundTo(stretch * stages.pickup.driveFactor, 3)),
  };
  // Cancellations fall with the square of the passengers' limits.
  const tooMany = Math.max(
    cancelledShare ? 0.25 : 1,
    tried.cancelledShare / (cancelledShare ?? ASSUMED_CANCELLED_SHARE),
  );
  const limit =
    cancelAfterMinutes && Math.min(LIMITS.travelMinutes, stretch * tooMany ** (boldness / 2) * cancelAfterMinutes);
  return { ...tried.guess, stages: { ...stages, pickup }, cancelAfterMinutes: limit && Number(limit.toPrecision(3)) };
}
