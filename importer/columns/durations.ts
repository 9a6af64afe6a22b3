import { sum } from '../../shared/collections.ts';
import type { Cells } from '../read/table.ts';
import { type NumberStyle, toNumbers } from './numbers.ts';
import { toTimes } from './times.ts';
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

const FINEST_ROUNDING_SECONDS = 300;
const LONGEST_SECONDS = 4 * 3600;
/** Units are sixty times apart or more, so an agreement this loose leaves no doubt. */
const AGREEMENT = 4;

/** Rounded starts and ends tell little of one trip, but their mean gap tells the unit of a column of durations. */
export function unitFromRoundedTimes(starts: Cells, ends: Cells, durations: Cells): DurationUnit | undefined {
  const [from, to] = [starts, ends].map((cells) => toTimes(cells, { dateOrder: undefined, isWallClock: true }).seconds);
  if (!from.every((second) => second % FINEST_ROUNDING_SECONDS === 0)) return undefined;
  const gaps = to.map((second, row) => second - from[row]).filter((gap) => gap >= 0 && gap <= LONGEST_SECONDS);
  const values = Float64Array.from(durations, Number)
    .filter((value) => value > 0)
    .sort();
  const ratio = sum(gaps) / gaps.length / values[values.length >> 1];
  return (Object.keys(SECONDS_PER_UNIT) as DurationUnit[]).find(
    (unit) => Math.abs(Math.log(ratio / SECONDS_PER_UNIT[unit])) < Math.log(AGREEMENT),
  );
}
