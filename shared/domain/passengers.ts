import { roundTo, times } from '../collections.ts';
import { FIXED_PRICES, type Settings } from '../scenario/settings.ts';

/** Who signs the requests of the passengers whom a low price brought. */
export const LOW_PRICES = 'low prices';

/** Their ids count from here. */
export const FIRST_ATTRACTED_ID = 2 ** 30;

/**
 * The passengers who come at a multiple of the usual fare, for each who comes at the usual fare. The curve is
 * exponential, so the elasticity holds at the usual fare and grows with the price.
 */
export function demandAt(multiplier: number, priceElasticity: number): number {
  return Math.exp(-priceElasticity * (multiplier - 1));
}

/** The multiple of the usual fare at which demand is a share of the usual. */
export function multiplierFor(demand: number, priceElasticity: number): number {
  return 1 - Math.log(demand) / priceElasticity;
}

/** The lowest multiplier that a run's pricer gives, where that is known before the run. */
export function lowestMultiplierOf({ pricer, priceMultiplier, maxPriceMultiplier }: Settings): number | undefined {
  if (pricer === 'surge') return Math.min(priceMultiplier, maxPriceMultiplier);
  return pricer === FIXED_PRICES ? priceMultiplier : undefined;
}

export function fixedPrices({ zones, settings }: { zones: number; settings: Settings }): { multipliers: number[] } {
  return { multipliers: times(zones, () => settings.priceMultiplier) };
}

/** Passengers' limits on their waits have a Weibull distribution of shape 2, whose mean is this share of its scale. */
const MEAN_PER_SCALE = Math.sqrt(Math.PI) / 2;

/** One passenger's limit in minutes, for a random number from 0 to 1. */
export function ownLimit(meanMinutes: number, draw: number): number {
  return roundTo((meanMinutes / MEAN_PER_SCALE) * Math.sqrt(-Math.log(draw)), 2);
}

/** The share of passengers whose limit is shorter than a wait. While it is small, twice the wait gives four times as many. */
export function shareBeyondLimit(meanMinutes: number, waitMinutes: number): number {
  return 1 - Math.exp(-(((waitMinutes * MEAN_PER_SCALE) / meanMinutes) ** 2));
}
