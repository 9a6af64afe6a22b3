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
const ROUNDS = 300;

/** Pay by km and minutes, if that explains the records clearly better than a share of the fare does. */
export function payRuleOf(trips: readonly ReplayedTrip[]): PayRule | undefined {
  const paid = trips.filter(({ pay }) => pay > 0);
  if (paid.length < FEWEST_TRIPS) return undefined;
  const [fitted, heldOut] = [0, 1].map((half) => paid.filter((_, at) => at % 2 === half));
  const rates = leastSquares(fitted);
  const share = sum(fitted.map(({ pay }) => pay)) / sum(fitted.map(({ fare }) => fare));
  const errorOf = (guess: (trip: ReplayedTrip) => number): number =>
    mean(heldOut.map((trip) => Math.abs(guess(trip) - trip.pay)));
  const byLength = errorOf(({ distanceKm, minutes }) => payByLength(rates, { km: distanceKm, minutes }));
  const byShare = errorOf(({ fare }) => share * fare);
  // Pay that is a share of the fare is still off by its rounding to cents.
  return byLength < MOST_ERROR_RATIO * byShare - 0.01 ? { rates, errors: { byLength, byShare } } : undefined;
}

/** With no rate below zero, by improving one rate at a time. */
function leastSquares(trips: readonly ReplayedTrip[]): PayRates {
  const terms = [trips.map(() => 1), trips.map((trip) => trip.distanceKm), trips.map((trip) => trip.minutes)];
  const pay = trips.map((trip) => trip.pay);
  const dot = (one: number[], other: number[]): number => sum(one.map((value, at) => value * other[at]));
  const products = terms.map((term) => terms.map((other) => dot(term, other)));
  const withPay = terms.map((term) => dot(term, pay));
  const rates = [0, 0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, row] of products.entries()) {
      rates[at] = Math.max(0, rates[at] + (withPay[at] - dot(row, rates)) / row[at]) || 0;
    }
  }
  const [payPerTrip, payPerKm, payPerMinute] = rates.map((rate) => roundTo(rate, 3));
  return { payPerTrip, payPerKm, payPerMinute };
}
