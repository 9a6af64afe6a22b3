import { mean } from '../../shared/collections.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';

/** A passenger whom the twin served, after the warm-up. */
export interface TrialPickup {
  readonly originPoint?: Point;
  /** Of the day, when the ride was wanted. */
  readonly hour: number;
  readonly waitMinutes: number;
  /** The parts of the wait that a ride's stages do not decide: for a free vehicle, and its plain empty drive. */
  readonly heldMinutes: number;
  readonly driveMinutes: number;
  readonly isBooked: boolean;
}

/** How a run with no AVs went. */
export interface Trial {
  /** Both of all its requests. */
  readonly servedShare: number;
  readonly cancelledShare: number;
  /** Of the vehicles' time. */
  readonly freeShare: number;
  readonly pickups: readonly TrialPickup[];
  /** What it got wrong, in words, and whether that is only one near miss. */
  verdict(): { readonly misses: readonly string[]; readonly isClose: boolean };
}

/** Runs a scenario with no AVs. The importer cannot, so the library hands it this. */
export type TryScenario = (scenario: Scenario) => Promise<Trial>;

/** What the fit chooses. */
export interface Guess {
  /** Where shifts are inferred: the share of them with a passenger. */
  readonly utilisation: number;
  /** For each hour of the day: multiplies that share. */
  readonly utilisationByHour?: readonly number[];
  readonly scatterKm: number;
  readonly stages: Stages;
  readonly maxPickupMinutes: number;
  readonly patienceMinutes: number;
  readonly cancelAfterMinutes: number | null;
  readonly driverRatePerMinute: number;
}

export interface Tried extends Trial {
  readonly guess: Guess;
  readonly scenario: Scenario;
}

export type Play = (guess: Guess) => Promise<Tried>;

/** Of the requests that were not cancelled. */
export function reachedShare({ servedShare, cancelledShare }: Trial): number {
  return servedShare / (1 - cancelledShare) || 0;
}

export function meanWaitIn({ pickups }: Trial): number {
  return mean(pickups.map((pickup) => pickup.waitMinutes));
}
