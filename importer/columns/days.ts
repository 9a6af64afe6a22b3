import type { Derived } from '../read/table.ts';
import type { Casting } from './casting.ts';
import type { Inquiry } from './inquiry.ts';

/** Where records with no dates are placed. It is a Monday. */
export const SOME_DATE = '2024-01-01';

/** If the start's date is only a day of the month, makes a column of whole dates and casts that in its place. */
export function datesFromDays(casting: Casting, { path, options, note }: Inquiry): Derived[] {
  if (casting.of('endDate')?.is('number')) casting.drop('endDate');
  const day = casting.of('startDate');
  if (!day?.is('number') || day.numbers.some((number) => number > 366)) return [];
  const [month, year] = (['month', 'year'] as const).map((part) =>
    casting.free.find(
      (column) => column.says(part) && !column.says('date') && column.is('number') && column.side !== 'destination',
    ),
  );
  const [givenYear, givenMonth] = (options.date ?? SOME_DATE).split('-').map(Number);
  if (!month)
    note(
      `${path}: "${day.name}" has no month, so its days are placed in ${(options.date ?? SOME_DATE).slice(0, 7)}. --date chooses the month and the day.`,
    );
  const name = `date from ${day.name}`;
  casting.columns.startDate = name;
  const cell = (...parts: unknown[]): string | null => {
    const [days, months, years] = parts.map((part) => Number.parseFloat(String(part)));
    const date = new Date(Date.UTC(year ? years : givenYear, (month ? months : givenMonth) - 1, days));
    return Number.isNaN(date.getTime()) ? null : date.toISOString().slice(0, 10);
  };
  return [{ name, from: [day, month ?? day, year ?? day].map((column) => column.name), cell }];
}
