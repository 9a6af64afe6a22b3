import type { Service } from './service.ts';
import { type Guess, meanWaitIn, type Play, reachedShare, type Tried } from './trial.ts';

/** The share of their shifts that vehicles are taken to carry a passenger, where the records do not say. */
export const USUAL_UTILISATION = 0.5;

/**
 * What records cannot tell, from the strictest. The next is tried while drivers serve less than `enough`. More vehicles
 * change every answer, so they are the last resort.
 */
const ALLOWANCES = [
  { maxPickupMinutes: 10, patienceMinutes: 5, utilisation: USUAL_UTILISATION, enough: 0.985 },
  { maxPickupMinutes: 15, patienceMinutes: 10, utilisation: USUAL_UTILISATION, enough: 0.98 },
  { maxPickupMinutes: 25, patienceMinutes: 10, utilisation: USUAL_UTILISATION, enough: 0.975 },
  { maxPickupMinutes: 25, patienceMinutes: 10, utilisation: 0.4, enough: 0.975 },
  { maxPickupMinutes: 25, patienceMinutes: 15, utilisation: 0.3, enough: 0.975 },
  { maxPickupMinutes: 40, patienceMinutes: 15, utilisation: 0.2, enough: 0.975 },
] as const;
/** Passengers wait for a match this many times the mean wait, at least, where that is known. */
const PATIENCE_PER_WAIT = 2;
/** A looser allowance is kept only if it serves this share more. */
const LEAST_GAIN = 0.002;
/** v may cost this share of the requests that drivers who took any paying trip would serve, down to a least. */
const DECLINED_SHARE = 0.005;
const LEAST_SERVED = 0.975;
/** Where the mean wait is known, v may also lengthen it by this share. */
const MOST_WAIT_ADDED = 0.03;
const HALVINGS = { all: 4, knownWait: 2, knownShare: 8 };
/** With a known served share, v is sought up to this multiple of mean earnings. */
const HIGHEST_RATE_FACTOR = 4;

/** An app sends drivers farther than a taxi is hailed from, and its passengers are slower to give up. */
export function firstAllowance({ isApp, meanWait }: Service): Pick<Guess, 'maxPickupMinutes' | 'patienceMinutes'> {
  const { maxPickupMinutes, patienceMinutes } = ALLOWANCES[isApp ? 2 : 0];
  const forTheWaits = 5 * Math.ceil((PATIENCE_PER_WAIT * (meanWait?.minutes ?? 0)) / 5);
  return {
    maxPickupMinutes: Math.max(maxPickupMinutes, forTheWaits),
    patienceMinutes: Math.max(patienceMinutes, forTheWaits),
  };
}

/** Loosens a guess until drivers can serve the trips, or the share of them that the real fleet did. */
export async function loosen(play: Play, first: Tried, servedShare: number | undefined): Promise<Tried> {
  let best = first;
  for (let level = 1; level < ALLOWANCES.length; level++) {
    const { enough: _, ...allowance } = ALLOWANCES[level];
    const { guess } = best;
    const looser: Guess = {
      ...guess,
      maxPickupMinutes: Math.max(guess.maxPickupMinutes, allowance.maxPickupMinutes),
      patienceMinutes: Math.max(guess.patienceMinutes, allowance.patienceMinutes),
      utilisation:
        allowance.utilisation < USUAL_UTILISATION
          ? Math.min(guess.utilisation, allowance.utilisation)
          : guess.utilisation,
    };
    if (reachedShare(best) >= (servedShare ?? ALLOWANCES[level - 1].enough)) break;
    if (JSON.stringify(looser) === JSON.stringify(guess)) continue;
    const tried = await play(looser);
    if (reachedShare(tried) > reachedShare(best) + LEAST_GAIN) best = tried;
  }
  return best;
}

/** The highest v at which drivers still serve the trips. `willing` is the run in which they take all that pay their driving. */
export async function highestRate(
  play: Play,
  willing: Tried,
  known: { readonly meanRatePerMinute: number; readonly servedShare?: number; readonly hasMeanWait: boolean },
): Promise<Tried> {
  const { servedShare, hasMeanWait } = known;
  const most = reachedShare(willing);
  const floor = willing.servedShare >= LEAST_SERVED ? LEAST_SERVED / (1 - willing.cancelledShare) : 0;
  const target = Math.min(servedShare ?? Math.max(floor, most - DECLINED_SHARE), most);
  const longestWait =
    hasMeanWait && !servedShare ? (1 + MOST_WAIT_ADDED) * meanWaitIn(willing) : Number.POSITIVE_INFINITY;
  let best = willing;
  let [low, high] = [0, known.meanRatePerMinute * (servedShare ? HIGHEST_RATE_FACTOR : 1)];
  for (let halving = 0; halving < HALVINGS[servedShare ? 'knownShare' : hasMeanWait ? 'knownWait' : 'all']; halving++) {
    const middle = (low + high) / 2;
    const tried = await play({ ...willing.guess, driverRatePerMinute: Number(middle.toPrecision(3)) });
    if (reachedShare(tried) >= target && !(meanWaitIn(tried) > longestWait)) [low, best] = [middle, tried];
    else high = middle;
    // An app's drivers also turn down long pickups, so a higher v seldom passes, and is not worth another run.
    if (hasMeanWait && !servedShare && low > 0) break;
  }
  return best;
}
