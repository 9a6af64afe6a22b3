export const MINUTES_PER_DAY = 1440;
export const SECONDS_PER_DAY = 86_400;
export const TIME_OF_DAY = /^([01]\d|2[0-3]):[0-5]\d$/;

/** Minutes after midnight of an `HH:MM` time. */
export function minuteOfDay(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));
}

/** `HH:MM` of a minute after midnight, wrapping into the next day. */
export function timeOfDay(minute: number): string {
  const whole = Math.floor(minute) % MINUTES_PER_DAY;
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

/** The index of the period in force at a minute. Each lasts until the next begins, round the clock. */
export function periodAt(periods: readonly { readonly from: string }[], minute: number): number {
  let current = 0;
  let leastAge = Number.POSITIVE_INFINITY;
  periods.forEach((period, index) => {
    const age = (minute - minuteOfDay(period.from) + MINUTES_PER_DAY) % MINUTES_PER_DAY;
    if (age < leastAge) [current, leastAge] = [index, age];
  });
  return current;
}
