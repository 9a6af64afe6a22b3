// Fits the supply and the pickups to the waits. Of the replayed window's own waits, it is told only their mean.
import { groupBy, mean, roundTo, times } from '../../shared/collections.ts';
import { cancelLimitFor } from './cancel-limit.ts';
import { type Guess, type Play, reachedShare, type TrialPickup, type Tried } from './trial.ts';
import { hourFactorsOf, type OtherWaits, scatterFor } from './wait-places.ts';
import { likeliestStages, type WaitShape } from './wait-shape.ts';

export interface WaitGoal extends Pick<WaitShape, 'meanWait' | 'first' | 'assumed'> {
  readonly others?: OtherWaits;
  /** False if the records or the user give the shifts. */
  readonly choosesSupply: boolean;
  /** The share of requests that the supply must be able to serve. */
  readonly servedShare: number;
}

const ROUNDS = { fewest: 3, most: 7 };
/** The supply is settled once a run suggests changing it by less than this share. */
const SETTLED_CHANGE = 0.08;
const MOST_LOST = 0.03;
const UTILISATIONS = { least: 0.1, most: 0.75 };
/** Before the waits are seen. */
const LIKELIEST_UTILISATION = 0.42;
/** One standard deviation of the logarithm of each. */
const DOUBTS = { utilisation: 0.19, driveFactor: 0.3 };
/** In one round, the number of free vehicles changes by no more than this factor. */
const MOST_CHANGE = 2.5;

/** An hour's utilisation changes by this power of how much too short its waits are. */
const HOURLY_RESPONSE = 0.8;
const FEWEST_IN_HOUR = 20;

/** Plays a few runs, each with the supply, scatter and stages that the one before suggests. */
export async function fitWaits(play: Play, first: Tried, goal: WaitGoal, cancelledShare: number): Promise<Tried> {
  const hourFactors = goal.others && hourFactorsOf(goal.others);
  let tried = first;
  // Waits rise steeply as a fleet runs out of vehicles, so the utilisation is kept between those that were too low and too high.
  let { least, most } = UTILISATIONS;
  for (let round = 1; ; round++) {
    const { guess } = tried;
    const pickups = tried.pickups.filter(({ isBooked }) => !isBooked);
    if (pickups.length === 0) return tried;
    const { stages, utilisation } = suggestionOf(tried, pickups, goal);
    const next: Guess = { ...guess, stages, cancelAfterMinutes: cancelLimitFor(tried, cancelledShare) };
    const isShort = reachedShare(tried) < goal.servedShare;
    const isSettled = !isShort && Math.abs(utilisation / guess.utilisation - 1) < SETTLED_CHANGE;
    if (!goal.choosesSupply || round >= (isSettled ? ROUNDS.fewest : ROUNDS.most)) {
      const last = await play(next);
      // In a fleet that is nearly full, slower pickups lose passengers, and serving them comes first.
      const isOverloaded = reachedShare(last) < Math.min(goal.servedShare, reachedShare(tried)) - MOST_LOST;
      return isOverloaded ? play({ ...guess, cancelAfterMinutes: next.cancelAfterMinutes }) : last;
    }

    const wanted = isShort ? Math.min(utilisation, 0.9 * guess.utilisation) : utilisation;
    if (wanted < (1 - SETTLED_CHANGE) * guess.utilisation) most = guess.utilisation;
    // The first run has neither the fitted stages nor the fitted scatter, so it bounds nothing from below.
    if (wanted > (1 + SETTLED_CHANGE) * guess.utilisation && round > 1) least = guess.utilisation;
    const inBounds =
      wanted >= most ? (guess.utilisation + most) / 2 : wanted <= least ? (guess.utilisation + least) / 2 : wanted;
    tried = await play({
      ...next,
      stages: { ...stages, pickup: { ...stages.pickup, driveFactor: goal.first.pickup.driveFactor } },
      utilisation: roundTo(inBounds, 3),
      utilisationByHour: hourFactors && utilisationByHourFor(tried, pickups, hourFactors),
      scatterKm: goal.others ? scatterFor(goal.others, pickups, guess.scatterKm) : guess.scatterKm,
    });
  }
}

/** The stages that give a run the mean wait, and the supply at which they would give it with the usual drive factor. */
function suggestionOf(
  tried: Tried,
  pickups: readonly TrialPickup[],
  goal: WaitGoal,
): Pick<Guess, 'stages' | 'utilisation'> {
  const { driveFactor: usualFactor } = goal.first.pickup;
  const changeFor = freeVehiclesFor(pickups, usualFactor);
  const utilisationAt = (change: number): number => tried.guess.utilisation / (1 + tried.freeShare * (change - 1));
  const doubtOf = (factor: number): number =>
    goal.choosesSupply
      ? Math.log(utilisationAt(changeFor(factor)) / LIKELIEST_UTILISATION) / DOUBTS.utilisation
      : Math.log(factor / usualFactor) / DOUBTS.driveFactor;
  const meanWait = meanWaitOfUnbooked(tried, goal.meanWait);
  const stages = likeliestStages({ ...goal, meanWait, otherWaits: goal.others?.minutes, doubtOf }, pickups);
  const change = Math.min(MOST_CHANGE, Math.max(1 / MOST_CHANGE, changeFor(stages.pickup.driveFactor)));
  return { stages, utilisation: utilisationAt(change) };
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

/** Tightens the supply in the hours whose waits stood out more on other days than they do in this run, and eases it in the rest. */
function utilisationByHourFor(
  { guess }: Tried,
  pickups: readonly TrialPickup[],
  hourFactors: readonly number[],
): number[] {
  const byHour = groupBy(pickups, ({ hour }) => hour);
  const waitOf = (some: readonly TrialPickup[]): number => mean(some.map(({ waitMinutes }) => waitMinutes));
  const minutesPerFactor = waitOf(pickups) / mean(pickups.map(({ hour }) => hourFactors[hour]));
  const factors = times(24, (hour) => {
    const own = byHour.get(hour) ?? [];
    const tooShort = own.length < FEWEST_IN_HOUR ? 1 : (minutesPerFactor * hourFactors[hour]) / waitOf(own);
    return (guess.utilisationByHour?.[hour] ?? 1) * Math.min(1.3, Math.max(1 / 1.3, tooShort ** HOURLY_RESPONSE));
  });
  // All hours together keep their vehicles.
  const vehicles = mean(pickups.map(({ hour }) => 1 / factors[hour]));
  return factors.map((factor) => roundTo(Math.min(UTILISATIONS.most / guess.utilisation, factor * vehicles), 3));
}

function meanWaitOfUnbooked({ pickups }: Tried, meanWait: number): number {
  const ofBooked = mean(pickups.map(({ isBooked, waitMinutes }) => (isBooked ? waitMinutes : 0)));
  return Math.max(0, meanWait - ofBooked) / mean(pickups.map(({ isBooked }) => Number(!isBooked)));
}
