import { getOrInsert } from '../../shared/collections.ts';
import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import type { Cells } from '../read/table.ts';
import { SECONDS_PER_UNIT } from './units.ts';

export type DateOrder = 'day-first' | 'month-first' | undefined;

/** What a time that is a bare number may count. `days` are a spreadsheet's, and 815 in `hhmm` is 08:15. */
export const TIME_UNITS = ['seconds', 'minutes', 'hours', 'milliseconds', 'days', 'hhmm', 'hhmmss'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** A time below this has no date: it counts from a midnight, or from the start of a study. */
export const DATELESS_SECONDS = 400 * SECONDS_PER_DAY;

export function secondsOfCount(count: number, unit: TimeUnit): number {
  if (unit === 'days') return Math.round((count - (count > 20_000 ? SPREADSHEET_DAYS_TO_1970 : 0)) * SECONDS_PER_DAY);
  if (unit === 'hhmm') return secondsOfCount(100 * count, 'hhmmss');
  if (unit === 'hhmmss') return 3600 * Math.floor(count / 1e4) + 60 * (Math.floor(count / 100) % 100) + (count % 100);
  return count * SECONDS_PER_UNIT[unit];
}

/** A column of times as written: seconds since 1970, or since midnight where there is no date. NaN if unreadable. */
export interface Times {
  readonly seconds: Float64Array;
  /** Seconds ahead of UTC, or NaN for a wall-clock time. Absent where no row states one. */
  offsets?: Float64Array;
}

export interface TimeStyle {
  readonly dateOrder: DateOrder;
  /** Copies of published records hold wall-clock times, even as epoch numbers or with "UTC" after them. */
  readonly isWallClock: boolean;
}

const TIME =
  /(?:^|[T\s,_]+)(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?\s*(Z|UTC|GMT)?\s*(?:([-+])(\d\d):?(\d\d)?)?(?:\s+[A-Z]{3,4})?$/i;
/** Most times are written so, and need no rewriting. */
const USUAL = /^[\d/-]{8,10}[ T]\d\d?:[^([]*$|^(?!(?:19|20)\d{8}(?:\d\d)?$)\d{9,13}$/;
const YEAR_FIRST = /^(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])\s?(\d\d?)[-/.]\s?(\d{4}|\d\d)(?!\d)/;
/** In English, and where French, German, Spanish, Portuguese, Italian or Dutch differ. */
const MONTHS =
  'jan|ene|gen feb|f[eé]v mar|mär|mrt|maa apr|avr|abr may|mai|mag|mei jun|juin|giu jul|juil|lug aug|ao[uû]|ago sep|set oct|okt|out|ott nov d[eé]c|dez|dic'
    .split(' ')
    .map((names) => new RegExp(`(?<!\\p{L})(?:${names})`, 'iu'));
const SPREADSHEET_DAYS_TO_1970 = 25_569;

/** Other programs' ways to write a time, and how to put each in a form that `TIME` reads. */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  // 20241022T083000Z, and the same with thousandths, without seconds, or without minutes.
  [/^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)(?:\.?\d{3})?(Z|[-+]\d\d:?\d\d)?$/, '$1 $2:$3:$4$5'],
  [/^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(Z?)$/, '$1 $2:$3$4'],
  [/^(20\d\d(?:0[1-9]|1[0-2])[0-3]\d)([01]\d|2[0-3])$/, '$1 $2:00'],
  [/^(\d{4})[年년]\s?(\d\d?)[月월]\s?(\d\d?)[日일]\s*/, '$1-$2-$3 '],
  // A zone's name in brackets, from JavaScript and Java.
  [/\s*[([][A-Z][^()[\]]*[)\]]$/, ''],
  // Tue Oct 22 08:30:00 2024
  [/ (\d\d?:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$/, ' $2 $1'],
  // 22OCT2024:08:30:00
  [/(\d{4}):(\d\d:\d\d:\d\d)/, '$1 $2'],
  // 22.10.2024 08.30.00, and the same without seconds.
  [/(?<=\d[ T]\d\d?)\.(\d\d)\.(\d\d)(?!\d)/, ':$1:$2'],
  [/(?<=\d[ T]\d\d?)\.(\d\d)(?![\d.])/, ':$1'],
];
/** Beside a date column, where none of these can be a date. */
const TIME_OF_DAY_REWRITES: typeof REWRITES = [
  // The day on which spreadsheets and databases put a time that has none.
  [/^(?:1899-12-3[01]|1900-01-01|1970-01-01)[ T]/, ''],
  [/^(\d\d?)(\d\d)$/, '$1:$2'],
  [/^(\d\d?)\.(\d\d)\.(\d\d)$/, '$1:$2:$3'],
  [/^([1-9]|\d\d)\.(\d\d)$/, '$1:$2'],
];

function rewritten(text: string, rewrites: typeof REWRITES): string {
  return rewrites.reduce((each, [pattern, replacement]) => each.replace(pattern, replacement), text);
}

/** The order that a date proves, "either" for one like 03/04/2024, and undefined where order is no question. */
export function orderOf(cell: unknown): DateOrder | 'either' {
  const parts = typeof cell === 'string' ? YEAR_LAST.exec(cell.trim()) : null;
  if (!parts) return undefined;
  const [first, second] = [Number(parts[1]), Number(parts[3])];
  if (first > 12 !== second > 12) return first > 12 ? 'day-first' : 'month-first';
  return first === second || first > 12 ? undefined : 'either';
}

function midnight(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : Number.NaN;
}

function parseDate(text: string, order: DateOrder): number {
  if (text === '') return 0;
  const iso = YEAR_FIRST.exec(text);
  if (iso) return midnight(Number(iso[1]), Number(iso[2]), Number(iso[3]));
  const parts = YEAR_LAST.exec(text);
  if (parts?.[0] === text) {
    const [first, second, year] = [Number(parts[1]), Number(parts[3]), Number(parts[4])];
    return (order ?? orderOf(text)) === 'day-first' ? midnight(year, second, first) : midnight(year, first, second);
  }
  const month = MONTHS.findIndex((names) => names.test(text)) + 1;
  const numbers = text.match(/\d+/g)?.map(Number) ?? [];
  if (month === 0 || numbers.length !== 2) return Number.NaN;
  return numbers[0] > 31 ? midnight(numbers[0], month, numbers[1]) : midnight(numbers[1], month, numbers[0]);
}

/** Reads texts, epoch numbers of any unit and spreadsheets' day numbers. The machine's time zone plays no part. */
export function toTimes(
  cells: Cells,
  { dateOrder, isWallClock }: TimeStyle,
  hasDateColumn = false,
  unit?: TimeUnit,
): Times {
  const times: Times = { seconds: new Float64Array(cells.length).fill(Number.NaN) };
  const setOffset = (row: number, offset: number): void => {
    times.offsets ??= new Float64Array(cells.length).fill(Number.NaN);
    times.offsets[row] = offset;
  };
  const dates = new Map<string, number>();
  const dateOf = (text: string): number => getOrInsert(dates, text, () => parseDate(text, dateOrder));
  for (let row = 0; row < cells.length; row++) {
    let text = String(cells[row] ?? '').trim();
    if (text === '' || text.length > 100) continue;
    const counted = unit ? Number(text.replace(',', '.')) : Number.NaN;
    if (unit && counted >= 0) {
      times.seconds[row] = secondsOfCount(counted, unit);
      continue;
    }
    if (hasDateColumn) text = rewritten(text, TIME_OF_DAY_REWRITES);
    if (!USUAL.test(text)) text = rewritten(text, REWRITES);
    const time = TIME.exec(text);
    if (time) {
      const [, hours, minutes, seconds = '0', half, utc, sign, offsetHours, offsetMinutes = '0'] = time;
      const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
      // Timetables and simulations count on past midnight.
      if (hour > (time.index === 0 ? 47 : 24) || Number(minutes) > 59) continue;
      const ofDay = hour * 3600 + Number(minutes) * 60 + Number(seconds.replace(',', '.'));
      times.seconds[row] = dateOf(text.slice(0, time.index)) + ofDay;
      if (sign) setOffset(row, Number(`${sign}1`) * (Number(offsetHours) * 3600 + Number(offsetMinutes) * 60));
      else if (utc && !(isWallClock && utc.length > 1)) setOffset(row, 0);
      continue;
    }
    let count = Number(text.replace(',', '.'));
    if (hasDateColumn && count >= 0 && count < 1) times.seconds[row] = Math.round(count * SECONDS_PER_DAY);
    else if (count > 20_000 && count < 80_000) times.seconds[row] = secondsOfCount(count, 'days');
    else if (count > 1e8 && count < 1e20) {
      while (count > 1e11) count /= 1000;
      times.seconds[row] = count;
      if (!isWallClock) setOffset(row, 0);
    } else times.seconds[row] = dateOf(text.trim());
  }
  return times;
}
