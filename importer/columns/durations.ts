import type { Cells } from '../read/table.ts';
import { type NumberStyle, toNumbers } from './numbers.ts';
import { type DurationUnit, SECONDS_PER_UNIT } from './units.ts';

const CLOCK = /^(?:0 days? )?(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?$/;
const part = (unit: string): string => String.raw`(?:(\d+(?:[.,]\d+)?) ?(?:${unit})\.? ?)?`;
const WORDS = new RegExp(
  `^(?:PT)?(?=\\d)${['h|hrs?|hours?', 'm|mins?|minutes?', 's|secs?|seconds?'].map(part).join('')}$`,
  'i',
);

/** The seconds in 0:12:30, "12 min 30 s" or PT12M30S, or NaN. Only the unit can tell what 12:30 is. */
export function parseSpan(cell: unknown, unit?: DurationUnit): number {
  if (typeof cell !== 'string') return Number.NaN;
  const clock = CLOCK.exec(cell.trim());
  const parts = (clock ?? WORDS.exec(cell.trim()))?.slice(1).map((each = '0') => Number(each.replace(',', '.')));
  if (!parts) return Number.NaN;
  const seconds = parts[0] * 3600 + parts[1] * 60 + parts[2];
  if (!clock || clock[3] || unit === 'hours') return seconds;
  return unit ? seconds / 60 : Number.NaN;
}

/** A column of durations in seconds, with NaN for whatever is unreadable. */
export function toSeconds(cells: Cells, style: NumberStyle, unit?: DurationUnit): Float64Array {
  const [seconds, perUnit] = [toNumbers(cells, style), SECONDS_PER_UNIT[unit ?? 'seconds']];
  for (let row = 0; row < seconds.length; row++) {
    const span = parseSpan(cells[row], unit);
    seconds[row] = Number.isNaN(span) ? seconds[row] * perUnit : span;
  }
  return seconds;
}
