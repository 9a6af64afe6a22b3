import { times } from '../../shared/collections.ts';
import { DEFAULT_SETTINGS } from '../../shared/scenario/settings.ts';
import { hourOf, hoursOf, type Window } from '../window.ts';

export const STEP_MINUTES = 1;
/** Zone pairs times periods. A cell takes about 17 bytes of the file. */
const MOST_CELLS = 600_000;

export interface Periods {
  /** The hours of the day in each period. */
  readonly hours: readonly (readonly number[])[];
  /** Each hour's period, or -1. */
  readonly ofHour: Int8Array;
}

/** The period in force some minutes into the window. */
export function periodInWindow({ ofHour }: Periods, window: Window, atMinute: number): number {
  return ofHour[hourOf(window.startMinute + atMinute)];
}

/** Hourly periods over the window and the horizon after it, or longer ones where the file would grow too large. */
export function periodsFor(window: Window, zones: number): Periods {
  const all = hoursOf(window.startMinute, window.minutes + DEFAULT_SETTINGS.horizonSteps * STEP_MINUTES);
  const length = Math.ceil(all.length / Math.max(1, Math.floor(MOST_CELLS / zones ** 2)));
  const hours = times(Math.ceil(all.length / length), (period) => all.slice(period * length, (period + 1) * length));
  return { hours, ofHour: Int8Array.from(times(24, (hour) => hours.findIndex((each) => each.includes(hour)))) };
}
