import type { Settings } from '../scenario/settings.ts';

/** A ride's length with its passenger. */
export interface RideLength {
  readonly km: number;
  readonly minutes: number;
}

/** Whether pay follows a ride's km and minutes, and is not a share of its fare. */
export function paysByLength({ payPerTrip, payPerKm, payPerMinute }: Settings): boolean {
  return payPerTrip + payPerKm + payPerMinute > 0;
}

export function payByLength(
  rates: Pick<Settings, 'payPerTrip' | 'payPerKm' | 'payPerMinute'>,
  ride: RideLength,
): number {
  return rates.payPerTrip + rates.payPerKm * ride.km + rates.payPerMinute * ride.minutes;
}
