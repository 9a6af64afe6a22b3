import { sum } from '../../shared/collections.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { waitAside } from '../../shared/look/unchecked-waits.ts';
import { meanOf, type Outcome } from './market.ts';

/** What the answer must keep to, as a mean over the days. */
export interface Limits {
  /** Passengers' mean wait, in minutes. */
  readonly maxWait?: number;
  /** What the drivers who remain earn in an hour. */
  readonly minPay?: number;
  /** The share of requests served. */
  readonly minServed?: number;
}

/** The sum of the shares by which the limits are broken. */
export function breachOf({ maxWait, minPay, minServed }: Limits, { after }: Outcome): number {
  const over = (value: number, most: number): number => (value > most ? (value - most) / Math.max(value, 1e-9) : 0);
  return sum([
    // Where nobody is served, the wait is stored as 0.
    maxWait === undefined ? 0 : meanOf(after, 'served') === 0 ? 1 : over(meanOf(after, 'meanWaitMinutes'), maxWait),
    minPay === undefined ? 0 : over(minPay, meanOf(after, 'driverEarningsPerHour')),
    minServed === undefined ? 0 : over(minServed, meanOf(after, 'acceptanceRate')),
  ]);
}

export function limitsInWords(
  { maxWait, minPay, minServed }: Limits,
  currency: string,
  waitsAreChecked: boolean,
): string {
  return [
    maxWait !== undefined && `a mean wait of at most ${maxWait} minutes${waitAside(waitsAreChecked)}`,
    minPay !== undefined && `drivers earning at least ${minPay} ${currency} an hour`,
    minServed !== undefined && `at least ${fixed(100 * minServed, 1)}% of requests served`,
  ]
    .filter(Boolean)
    .join(' and ');
}
