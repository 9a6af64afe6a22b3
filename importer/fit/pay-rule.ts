import { mean, roundTo, sum } from '../../shared/collections.ts';
import { payByLength } from '../../shared/domain/pay.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { ReplayedTrip } from '../window.ts';

export type PayRates = Pick<Settings, 'payPerTrip' | 'payPerKm' | 'payPerMinute'>;

export interface PayRule {
  readonly rates: PayRates;
  /** The mean errors of a trip's pay, on trips that neither was fitted to. */
  readonly errors: { readonly byLength: number; readonly byShare: number };
}

const FEWEST_TRIPS = 100;
/** The rule must beat a share of the fare by this much. */
const MOST_ERROR_RATIO = 0.8;
const MOST_TRIPS = 10_000;
const WEIGHINGS = 8;
const ROUNDS = 300;
const SMALLEST_ERROR_SHARE = 0.01;

/** Pay by km and minutes, if that explains the records clearly better than a share of the fare does. */
export function payRuleOf(trips: readonly ReplayedTrip[]): PayRule | undefined {
  const paid = trips.filter(({ pay }) => pay > 0);
  if (paid.length < FEWEST_TRIPS) return undefined;
  const every = 2 * Math.ceil(paid.length / MOST_TRIPS);
  const [fitted, heldOut] = [0, 1].map((first) => paid.filter((_, at) => at % every === first));
  const rates = fitRates(fitted);
  const share = sum(fitted.map(({ pay }) => pay)) / sum(fitted.map(({ fare }) => fare));
  const errorOf = (guess: (trip: ReplayedTrip) => number): number =>
    mean(heldOut.map((trip) => Math.abs(guess(trip) - trip.pay)));
  const byLength = errorOf(({ distanceKm, minutes }) => payByLength(rates, { km: distanceKm, minutes }));
  const byShare = errorOf(({ fare }) => share * fare);
  // Pay that is a share of the fare is still off by its rounding to cents.
  return byLength < MOST_ERROR_RATIO * byShare - 0.01 ? { rates, errors: { byLength, byShare } } : undefined;
}

/** The rates of least absolute error, so that a few bonuses do not bend them: least squares, weighed afresh by each result. */
function fitRates(trips: readonly ReplayedTrip[]): PayRates {
  const terms = [trips.map(() => 1), trips.map((trip) => trip.distanceKm), trips.map((trip) => trip.minutes)];
  const pay = trips.map((trip) => trip.pay);
  const smallestError = SMALLEST_ERROR_SHARE * mean(pay);
  const rates = [0, 0, 0];
  let weights = pay.map(() => 1);
  for (let weighing = 0; weighing < WEIGHINGS; weighing++) {
    const dot = (one: number[], other: number[]): number =>
      sum(one.map((value, at) => weights[at] * value * other[at]));
    const products = terms.map((term) => terms.map((other) => dot(term, other)));
    const withPay = terms.map((term) => dot(term, pay));
    // One rate is improved at a time, which keeps each from falling below zero.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, row] of products.entries()) {
        const missing = withPay[at] - sum(row.map((product, other) => product * rates[other]));
        rates[at] = Math.max(0, rates[at] + missing / row[at]) || 0;
      }
    }
    const errors = pay.map((paid, at) => Math.abs(paid - sum(rates.map((rate, term) => rate * terms[term][at]))));
    weights = errors.map((error) => 1 / Math.max(smallestError, error));
  }
  const [payPerTrip, payPerKm, payPerMinute] = rates.map((rate) => roundTo(rate, 3));
  return { payPerTrip, payPerKm, payPerMinute };
}
