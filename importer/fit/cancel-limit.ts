import { mean } from '../../shared/collections.ts';
import { shareBeyondLimit } from '../../shared/domain/passengers.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Tried } from './trial.ts';

/** Records of served trips hold only passengers who did not cancel, so few of them should in the twin, at their own waits. */
export const ASSUMED_CANCELLED_SHARE = 0.01;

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
