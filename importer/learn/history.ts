import { sum } from '../../shared/collections.ts';
import type { Note } from '../note.ts';
import type { Day } from '../trips/store.ts';
import { daysOf, hoursOf, tripsInHours, type Window } from '../window.ts';

/** A day with less than this share of the replayed day's trips holds misdated or left-over records. */
const STRAY_SHARE = 0.1;

function isWeekend(dayNumber: number): boolean {
  // Day 0 was a Thursday.
  return [2, 3].includes(dayNumber % 7);
}

/** The days to learn from: others of the same kind, or else any others, or else the replayed day itself. */
export function chooseHistory(days: readonly Day[], window: Window, note: Note): Day[] {
  const replayed = daysOf(days, window);
  const hours = hoursOf(window.startMinute, window.minutes);
  const fewest = STRAY_SHARE * sum(replayed[0].tripsByHour);
  const others = days.filter((day) => !replayed.includes(day));
  const usable = others.filter((day) => sum(day.tripsByHour) >= fewest && tripsInHours(day, hours) > 0);
  const thin = others.length - usable.length;
  if (thin > 0) note(`${thin} other ${thin === 1 ? 'day has' : 'days have'} too few trips to learn from.`);
  const alike = usable.filter((day) => isWeekend(day.number) === isWeekend(window.dayNumber));
  if (alike.length > 0) return alike;
  if (usable.length > 0) {
    const [wanted, found] = isWeekend(window.dayNumber) ? ['weekend day', 'weekdays'] : ['weekday', 'weekend days'];
    note(`The records have no other ${wanted}, so the forecast and travel times come from ${found}.`);
    return usable;
  }
  note(
    'There is no other day to learn from, so the forecast and travel times come from the replayed day itself and are better than a real forecast could be.',
  );
  return replayed;
}
