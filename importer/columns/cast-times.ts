import type { Casting } from './casting.ts';
import type { Role } from './roles.ts';
import { type Column, median, usualGap } from './sample.ts';
import { durationUnitOf } from './units.ts';
import { stemOf } from './words.ts';

const TELLING_ROWS = 20;
const FARTHEST_STAGE_SECONDS = 1800;
const RIDE_SECONDS = { shortest: 60, longest: 4 * 3600 };

function isTime(column: Column): boolean {
  return column.is('moment', 'clock') && !(column.isNumeric && column.says('place', 'id', 'distance', 'fare'));
}

/** Bare numbers are times only if the name says so, as `start` and `end` may be places. */
function isCount(column: Column): boolean {
  const isLength = column.says('duration', 'trip') || (column.says('from') && column.says('to'));
  return (
    column.is('number') &&
    !column.says('place', 'id') &&
    (column.says('time') || (!isLength && durationUnitOf(column.name) !== undefined))
  );
}

/** Finds the start, the end and the request, and the dates that belong to them. */
export function castTimes(casting: Casting, isHeadless: boolean): void {
  const byWords = (side: Column['side']): Column[] =>
    casting.free.filter((column) => column.side === side && !column.says('aside', 'cancelled', 'duration', 'distance'));
  const isRequest = (column: Column): boolean => column.says('request') && !column.says('from', 'to');
  const dated = (role: Role): Column[] =>
    casting.named(role).filter((column) => column.is('moment') && !isMidnight(column));

  const findStart = (fits: (column: Column) => boolean): boolean =>
    casting.cast('start', casting.named('start'), fits) ||
    (fits === isTime && casting.cast('start', dated('startDate'))) ||
    casting.cast('start', byWords('origin'), (column) => fits(column) && !isMidnight(column));
  const findRequest = (fits: (column: Column) => boolean): unknown =>
    casting.cast('request', [...casting.named('request'), ...byWords(undefined).filter(isRequest)], fits);
  // A date with no time of day is a moment too, if it is written with one.
  const hasCounts = casting.named('start').some(isCount) && dated('startDate').length === 0;
  if (hasCounts || !findStart(isTime)) findStart(isCount);
  findRequest(casting.of('start')?.is('number') ? isCount : isTime);
  if (!casting.columns.start) findRequest(isCount);
  casting.promote('request', 'start');
  if (!isHeadless && casting.isOpen('start')) castByCells(casting);
  casting.cast(
    'start',
    casting.named('start'),
    (column) => !column.is('text', 'point') || column.says('time') || casting.named('origin').length > 0,
  );
  casting.cast('start', casting.named('startDate'));

  const start = casting.of('start');
  if (!start) return;
  const fits = (column: Column): boolean =>
    start.is('number')
      ? isCount(column) || (column.is('number') && stemOf(start.name) === '' && start.side === 'origin')
      : isTime(column) && midnightShare(column) <= midnightShare(start) + 0.5;
  const named = [...casting.named('end'), ...dated('endDate')].filter(
    (column) => fits(column) || (column.is('empty') && column.says('time')),
  );
  const worded = byWords('destination').filter((column) => fits(column) && usualGap(start, column) >= 0);
  // An arrival that nearly always comes first is the driver's.
  const isTelling = start.filled.length >= TELLING_ROWS;
  const unnamed = isHeadless ? casting.free.filter((column) => isTime(column) && isRide(start, column)) : [];
  casting.cast('end', [
    ...named.filter((column) => usualGap(start, column) >= 0),
    ...worded,
    ...(isTelling ? named.filter((column) => column.is('empty')) : named),
    ...unnamed,
  ]);
  castDates(casting, start, byWords);
}

/** Finds the times between a request and its pickup. The cells must agree with the name: an arrival may be the passenger's. */
export function castStages(casting: Casting): void {
  const start = casting.of('start');
  if (!start) return;
  const isLikeStart = (column: Column): boolean => (start.is('number') ? isCount(column) : isTime(column));
  const isNearStart = (column: Column): boolean =>
    isLikeStart(column) && Math.abs(usualGap(column, start)) <= FARTHEST_STAGE_SECONDS;
  const isBeforeRide = (column: Column): boolean => isNearStart(column) && usualGap(column, start) >= 0;
  casting.cast('accepted', casting.named('accepted'), isBeforeRide);
  casting.cast('onScene', casting.named('onScene'), isBeforeRide);
  casting.cast('scheduled', casting.named('scheduled'), (column) => isNearStart(column) || column.is('empty'));
}

function castDates(casting: Casting, start: Column, byWords: (side: Column['side']) => Column[]): void {
  const isDate = (column: Column): boolean => column.is('date') || (column.is('moment') && !column.isNumeric);
  const isDay = (column: Column): boolean =>
    column.is('number') && column.says('date') && !/week/i.test(column.name) && median(column.numbers) <= 31;
  if (start.is('clock', 'number')) {
    const others = [...byWords('origin'), ...byWords(undefined)];
    casting.cast('startDate', [
      ...casting
        .named('startDate')
        .filter(
          (column) =>
            isDate(column) || column.is('empty') || (column.is('text') && /\d/.test(String(column.filled[0]))),
        ),
      ...others.filter((column) => column.is('date') || (isDate(column) && isMidnight(column))),
      ...others.filter(isDay),
    ]);
  }
  if (casting.of('end')?.is('clock', 'number')) {
    casting.cast('endDate', [...casting.named('endDate'), ...byWords('destination')], isDate);
  }
}

/** Where no name tells, one column of times is the start, and so is the earlier of two that are a ride apart. */
function castByCells(casting: Casting): void {
  const times = casting.free.filter(
    (column) => isTime(column) && !column.says('aside', 'duration') && column.side !== 'destination',
  );
  const pair = ridePair(times);
  if (times.length === 1) casting.cast('start', times);
  else if (times.length === 2 && pair && casting.cast('start', [pair[0]])) casting.cast('end', [pair[1]]);
}

/** The likeliest start and end. Of several times, they are the neighbours that lie farthest apart. */
export function guessTimes(casting: Casting): void {
  const times = casting.free.filter(isTime);
  const pair = ridePair(times);
  if (casting.cast('start', [pair?.[0], ...times])) casting.cast('end', [pair?.[1]]);
}

function ridePair(times: readonly Column[]): readonly [Column, Column] | undefined {
  const inOrder = times.toSorted((a, b) => usualGap(b, a) || 0);
  const pairs = inOrder.slice(1).map((end, at) => [inOrder[at], end] as const);
  return pairs.filter((pair) => isRide(...pair)).sort((a, b) => usualGap(...b) - usualGap(...a))[0];
}

function isRide(start: Column, end: Column): boolean {
  const gap = usualGap(start, end);
  return gap >= RIDE_SECONDS.shortest && gap <= RIDE_SECONDS.longest;
}

function isMidnight(column: Column): boolean {
  return midnightShare(column) === 1;
}

function midnightShare({ seconds }: Column): number {
  const read = seconds.filter((second) => second > 0);
  return read.filter((second) => second % 86_400 === 0).length / (read.length || 1);
}
