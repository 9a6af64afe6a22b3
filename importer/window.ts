import * as z from 'zod';
import { sum, times } from '../shared/collections.ts';
import { InputError } from '../shared/errors.ts';
import { MINUTES_PER_DAY, minuteOfDay, SECONDS_PER_DAY, TIME_OF_DAY, timeOfDay } from '../shared/scenario/clock.ts';
import type { Note } from './note.ts';
import type { TripDetails } from './trips/details.ts';
import type { Day } from './trips/store.ts';

/** The stretch of time to replay. It may run past midnight. */
export interface Window {
  readonly dayNumber: number;
  readonly startMinute: number;
  readonly minutes: number;
}

export interface ReplayedTrip extends Readonly<TripDetails> {
  readonly atMinute: number;
  readonly origin: number;
  readonly destination: number;
  /** This and the measures below are 0 where the record has none. */
  readonly minutes: number;
  readonly distanceKm: number;
  readonly fare: number;
  readonly pay: number;
}

const DEFAULT_MINUTES = 120;
/** Longer than most rides, so that the fleet is as busy when the window opens as it was. */
const WARMUP_MINUTES = 30;

export function dateOf(dayNumber: number): string {
  return new Date(dayNumber * SECONDS_PER_DAY * 1000).toISOString().slice(0, 10);
}

/** The parts of the window that the user chose. Call it before slow work, so that a typo is heard of at once. */
export function parseWindow({ date, from, to }: { date?: string; from?: string; to?: string }): Partial<Window> {
  if (date !== undefined && !z.iso.date().safeParse(date).success) {
    throw new InputError(`--date is "${date}", which is no date. Write it as YYYY-MM-DD, such as 2024-10-22.`);
  }
  const dayNumber = date === undefined ? undefined : Date.parse(`${date}T00:00Z`) / 1000 / SECONDS_PER_DAY;
  if (from === undefined && to === undefined) return { dayNumber };
  const end = to === undefined ? undefined : to === '24:00' ? MINUTES_PER_DAY : parseTime(to, '--to');
  const startMinute =
    from === undefined ? Math.max(0, (end || MINUTES_PER_DAY) - DEFAULT_MINUTES) : parseTime(from, '--from');
  if (end === undefined) return { dayNumber, startMinute, minutes: DEFAULT_MINUTES };
  return { dayNumber, startMinute, minutes: end - startMinute + (end > startMinute ? 0 : MINUTES_PER_DAY) };
}

function parseTime(text: string, option: string): number {
  const padded = text.padStart(5, '0');
  if (text.length >= 4 && TIME_OF_DAY.test(padded)) return minuteOfDay(padded);
  throw new InputError(`${option} is "${text}", which is no time of day. Write it as HH:MM, such as 08:00.`);
}

/** The hour of the day, some minutes before or after a midnight. */
export function hourOf(minute: number): number {
  return ((Math.floor(minute / 60) % 24) + 24) % 24;
}

/** The hours of the day that a stretch of time touches, in order and each once. */
export function hoursOf(startMinute: number, minutes: number): number[] {
  const first = Math.floor(startMinute / 60);
  return times(Math.min(24, Math.ceil((startMinute + minutes) / 60) - first), (index) => (first + index) % 24);
}

export function tripsInHours(day: Day, hours: readonly number[]): number {
  return sum(hours.map((hour) => day.tripsByHour[hour]));
}

/** Completes the window from the records, noting each choice made. */
export function chooseWindow(days: readonly Day[], wanted: Partial<Window>, note: Note): Window {
  const hours = hoursOf(wanted.startMinute ?? 0, wanted.minutes ?? MINUTES_PER_DAY);
  const byTrips = days.toSorted((a, b) => sum(b.tripsByHour) - sum(a.tripsByHour));
  const busiest = byTrips.find((day) => tripsInHours(day, hours) > 0) ?? byTrips[0];
  const day = wanted.dayNumber === undefined ? busiest : days.find(({ number }) => number === wanted.dayNumber);
  if (!day) {
    const dates = days.map(({ number }) => dateOf(number));
    const known = dates.length <= 8 ? dates.join(', ') : `${dates.length} days from ${dates[0]} to ${dates.at(-1)}`;
    throw new InputError(
      `No trip starts on ${dateOf(wanted.dayNumber as number)}. The records cover ${known}; the busiest is --date ${dateOf(busiest.number)}.`,
    );
  }
  if (wanted.dayNumber === undefined)
    note(`No date was given, so the busiest day, ${dateOf(day.number)}, is replayed.`);
  const startMinute = wanted.startMinute ?? busiestStart(day);
  const window = { dayNumber: day.number, startMinute, minutes: wanted.minutes ?? DEFAULT_MINUTES };
  if (wanted.startMinute === undefined) {
    note(`No times were given, so the day's busiest two hours, ${describeTimes(window)}, are replayed.`);
  }
  const next = day.number + 1;
  if (startMinute + window.minutes > MINUTES_PER_DAY && !days.some(({ number }) => number === next)) {
    note(`The window runs past midnight, but the records have no trips on ${dateOf(next)}.`);
  }
  return window;
}

function busiestStart(day: Day): number {
  const trips = times(23, (hour) => tripsInHours(day, hoursOf(hour * 60, DEFAULT_MINUTES)));
  return trips.lastIndexOf(Math.max(...trips)) * 60;
}

export function describeTimes({ startMinute, minutes }: Window): string {
  return `${timeOfDay(startMinute)} to ${timeOfDay(startMinute + minutes)}`;
}

/** The window's date and, if it runs past midnight, the next. */
export function daysOf(days: readonly Day[], { dayNumber, startMinute, minutes }: Window): Day[] {
  const last = dayNumber + (startMinute + minutes > MINUTES_PER_DAY ? 1 : 0);
  return days.filter(({ number }) => number >= dayNumber && number <= last);
}

/** The window with a warm-up before it, if the records have trips then. */
export function withWarmup(days: readonly Day[], window: Window): Window {
  if (tripsAround(days, { ...window, minutes: 0 }, WARMUP_MINUTES).every(({ atMinute }) => atMinute >= 0))
    return window;
  const daysBack = window.startMinute < WARMUP_MINUTES ? 1 : 0;
  return {
    dayNumber: window.dayNumber - daysBack,
    startMinute: window.startMinute - WARMUP_MINUTES + daysBack * MINUTES_PER_DAY,
    minutes: window.minutes + WARMUP_MINUTES,
  };
}

/** The trips that start in the window. Refuses a window that has none. */
export function tripsIn(days: readonly Day[], window: Window): ReplayedTrip[] {
  const trips = tripsAround(days, window, 0);
  if (trips.length > 0) return trips;
  throw new InputError(
    `No trip starts from ${describeTimes(window)} on ${dateOf(window.dayNumber)}. Choose another window; that day is busiest with --from ${timeOfDay(busiestStart(daysOf(days, window)[0]))}.`,
  );
}

/** The trips that start in the window, or within a margin of it. */
export function tripsAround(days: readonly Day[], window: Window, marginMinutes: number): ReplayedTrip[] {
  const [least, most] = [-marginMinutes, window.minutes + marginMinutes];
  return days.flatMap((day) => {
    const midnight = (day.number - window.dayNumber) * MINUTES_PER_DAY - window.startMinute;
    if (midnight >= most || midnight + MINUTES_PER_DAY <= least) return [];
    return tripsOf(day, midnight, (atMinute) => atMinute >= least && atMinute < most);
  });
}

/** When the window's cancelled requests were made, to the minute. Nothing else is kept of them. */
export function cancelledIn(days: readonly Day[], window: Window): number[] {
  const first = window.dayNumber * MINUTES_PER_DAY + window.startMinute;
  return daysOf(days, window).flatMap(({ number, cancelledByMinute }) =>
    Array.from(cancelledByMinute).flatMap((count, minute) => {
      const atMinute = number * MINUTES_PER_DAY + minute - first;
      return atMinute >= 0 && atMinute < window.minutes ? times(count, (at) => atMinute + (at + 0.5) / count) : [];
    }),
  );
}

/** A day's trips in some of its hours. `midnight` is the `atMinute` at which the day begins. */
export function tripsInHoursOf(day: Day, hours: ReadonlySet<number>, midnight: number): ReplayedTrip[] {
  return tripsOf(day, midnight, (atMinute) => hours.has(hourOf(atMinute - midnight)));
}

/** In an order that does not depend on that of the files. */
function tripsOf(day: Day, midnight: number, isWanted: (atMinute: number) => boolean): ReplayedTrip[] {
  const trips: ReplayedTrip[] = [];
  for (const block of day.blocks) {
    for (let at = 0; at < block.length; at++) {
      const atMinute = (block.secondOfDay[at] + 60 * midnight) / 60;
      if (!isWanted(atMinute)) continue;
      const trip: ReplayedTrip = {
        atMinute,
        origin: block.origin[at],
        destination: block.destination[at],
        minutes: block.seconds[at] / 60,
        distanceKm: block.decametres[at] / 100,
        fare: block.fare[at],
        pay: block.pay?.[at] ?? 0,
        // With every key from the start, all trips have one shape, and are several times quicker to read and copy.
        originPoint: undefined,
        destinationPoint: undefined,
        vehicle: undefined,
        waitMinutes: undefined,
        acceptMinutes: undefined,
        kerbMinutes: undefined,
        isBooked: undefined,
        emptyKm: undefined,
        isUnserved: undefined,
      };
      block.details?.addTo(trip, at);
      trips.push(trip);
    }
  }
  return trips.sort(
    (a, b) =>
      a.atMinute - b.atMinute ||
      a.origin - b.origin ||
      a.destination - b.destination ||
      a.fare - b.fare ||
      a.minutes - b.minutes ||
      a.distanceKm - b.distanceKm,
  );
}
