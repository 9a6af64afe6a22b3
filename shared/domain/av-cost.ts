import type { Settings } from '../scenario/settings.ts';
import { avCountOf, contractorCountOf } from './av-fleet.ts';

export const HOURS_PER_YEAR: number = 365.25 * 24;

export type AvCosts = Pick<Settings, 'avCostPerHour' | 'avPrice' | 'avLifeYears' | 'avCostPerDay'>;

export const FREE_AVS_NOTE =
  'Operator profit counts the AVs as free. To charge for them, set avCostPerHour, or avPrice and avCostPerDay.';

/** What an AV costs in an hour whether it works or not. */
export function keepingCostPerHour({ avPrice, avLifeYears, avCostPerDay }: AvCosts): number {
  return avPrice / (avLifeYears * HOURS_PER_YEAR) + avCostPerDay / 24;
}

export function contractorPayPerHour(settings: Settings): number {
  return settings.contractorPayPerHour ?? 60 * settings.driverRatePerMinute;
}

/** The AVs that the operator keeps, which contractors' cars are not. */
export function ownAvsOf(settings: Settings): number {
  return avCountOf(settings) - contractorCountOf(settings) + settings.addedAvs;
}

/** Whether there are AVs, and operator profit bears no cost for having them. */
export function avsAreFree(settings: Settings): boolean {
  return ownAvsOf(settings) > 0 && settings.avCostPerHour + keepingCostPerHour(settings) === 0;
}
