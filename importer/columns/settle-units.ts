// The units that a file's own cells show, where its names do not.

import { roundTo } from '../../shared/collections.ts';
import { DETOUR } from '../learn/rules-of-thumb.ts';
import type { ImportOptions } from '../options.ts';
import type { Casting } from './casting.ts';
import { parseSpan, toSeconds, unitFromRoundedTimes } from './durations.ts';
import type { Inquiry } from './inquiry.ts';
import type { Role } from './roles.ts';
import { type Column, median, quantile } from './sample.ts';
import { secondsOfCount, type TimeUnit } from './times.ts';
import {
  currencyIn,
  type DistanceUnit,
  type DurationUnit,
  distanceUnitOf,
  durationUnitOf,
  isInCents,
  KM_PER_UNIT,
  SECONDS_PER_UNIT,
} from './units.ts';

/** Fewer rows than this show nothing. */
const FEWEST = 8;
/** The median speed of any city's trips lies between these. Units of time are so far apart that just one fits. */
const KM_PER_HOUR = { slowest: 4, fastest: 130 };
/** In these currencies, no fare per km comes near `MOST_PER_KM`. */
const DEAR_CURRENCIES = /^(USD|EUR|GBP|CHF|CAD|AUD|NZD|SGD)$/;
const MOST_PER_KM = 40;
const UNIT_CHOICES = { distance: 'miles, km or metres', duration: 'seconds or minutes' };

export type Units = Pick<ImportOptions, 'timeUnit' | 'distanceUnit' | 'durationUnit' | 'fareUnit' | 'currency'>;

export interface Evidence {
  /** What the user, or the file's maker, says. */
  readonly known: Units;
  readonly straightKm?: Float64Array;
  /** The roles that are dropped rather than asked about, as their columns may hold something else. */
  readonly doubtful: readonly Role[];
}

/** Also chooses between an end and a duration, and drops the loser from `casting`. */
export function settleUnits(casting: Casting, { known, straightKm, doubtful }: Evidence, inquiry: Inquiry): Units {
  const { path, note } = inquiry;
  /** For a column whose name has no unit. If its cells show none either, the user is asked, or the column is dropped. */
  const settleShown = (role: 'distance' | 'duration', shown: string | undefined, likeliest: string): void => {
    const name = casting.columns[role];
    const flag = `--${role}-unit`;
    if (shown) {
      note(`"${name}" names no unit, and is read as ${shown}, which fits the trips. ${flag} changes that.`);
      return;
    }
    const cause = `${path}: cannot tell whether "${name}" is in ${UNIT_CHOICES[role]}.`;
    if (doubtful.includes(role)) note(`${cause} It is not used; ${flag} settles that.`);
    else inquiry.ask(cause, flag, likeliest);
    casting.drop(role);
  };
  const timeUnit = known.timeUnit ?? timeUnitOf(casting, inquiry);
  const [start, end, duration, distance] = (['start', 'end', 'duration', 'distance'] as const).map((role) =>
    casting.of(role),
  );
  const inSeconds = (column: Column): Float64Array =>
    timeUnit ? column.numbers.map((count) => secondsOfCount(count, timeUnit)) : column.seconds;
  const [from, to] = [start, end].map((column) => column && inSeconds(column));
  const spans = from && to?.map((second, row) => second - from[row]);

  let durationUnit = known.durationUnit ?? durationUnitOf(duration?.name);
  if (start && end && duration) {
    durationUnit ??= unitFromRoundedTimes(start.filled, end.filled, duration.filled);
    const isPreferred = durationUnit && !casting.isGiven('end') && !doubtful.includes('duration');
    if (!casting.isGiven('duration') && !isPreferred) casting.drop('duration');
  }
  const hasUnit = (): boolean =>
    durationUnit !== undefined || !duration?.filled.length || !Number.isNaN(parseSpan(duration.filled[0]));
  const lengths = (): Float64Array | undefined =>
    duration && casting.columns.duration && hasUnit()
      ? toSeconds(duration.cells, { path, decimal: 'point' }, durationUnit)
      : spans;

  const shownUnits = new Set(distance?.filled.map((cell) => distanceUnitOf(String(cell))));
  let distanceUnit =
    known.distanceUnit ?? distanceUnitOf(distance?.name) ?? (shownUnits.size === 1 ? [...shownUnits][0] : undefined);
  if (distance && !distanceUnit) {
    distanceUnit = distanceUnitShown(distance, straightKm, lengths());
    settleShown('distance', distanceUnit, median(distance.numbers) > 200 ? 'metres' : 'km');
  }
  const perUnit = distanceUnit && KM_PER_UNIT[distanceUnit];
  const recordedKm = perUnit && distance?.numbers.map((each) => each * perUnit);
  const km = recordedKm || straightKm?.map((each) => DETOUR * each);
  if (duration && casting.columns.duration && !hasUnit()) {
    durationUnit = durationUnitShown(duration, km);
    settleShown('duration', durationUnit, median(duration.numbers) > 100 ? 'seconds' : 'minutes');
  }
  if (recordedKm && straightKm) checkDetour(distance as Column, ratios(recordedKm, straightKm), inquiry);
  const speed = km && lengths() && 3600 * median(ratios(km, lengths() as Float64Array), FEWEST);
  if (speed && speed < KM_PER_HOUR.slowest) {
    note(
      `${path}: half of the trips are slower than ${roundTo(speed, 2)} km/h. Check the columns, --distance-unit and --duration-unit.`,
      'warning',
    );
  }
  return { timeUnit, distanceUnit, durationUnit, ...settleMoney(casting, known, km, inquiry) };
}

function ratios(above: Float64Array, below: Float64Array): Float64Array {
  return above.map((value, row) => (value > 0 && below[row] > 0 ? value / below[row] : Number.NaN));
}

/** For starts that are bare numbers, but neither epoch times nor a spreadsheet's days. */
function timeUnitOf(casting: Casting, { path, note }: Inquiry): TimeUnit | undefined {
  const [start, end] = [casting.of('start'), casting.of('end')];
  if (!start?.is('number') || !(median(start.numbers) < 1e8)) return undefined;
  const counts = start.numbers.filter(Number.isFinite);
  const isDated = Boolean(casting.columns.startDate);
  const most = Math.max(...counts);
  const isClock = (places: readonly number[]): boolean =>
    counts.every((count) => places.every((place) => (count / place) % 100 < 60));
  const isWhole = counts.every(Number.isInteger);
  const named = durationUnitOf(start.name);
  // Beside a date, 815, 8.15 and 0.34375 are all a quarter past eight.
  if (
    isDated &&
    !named &&
    (most < 1 || (isWhole ? most <= 2400 && most > 24 && isClock([1]) : most < 24.6 && isClock([0.01])))
  )
    return undefined;
  const gap = end ? median(end.numbers.map((to, row) => to - start.numbers[row])) : Number.NaN;
  const unit = ((): TimeUnit => {
    if (named) return named;
    // Of twenty counts of seconds, some would have 60 or more in their last two digits.
    if (
      isWhole &&
      counts.length >= 20 &&
      new Set(counts.map((count) => count % 100)).size > 9 &&
      most <= 240_000 &&
      isClock(most > 2400 ? [1, 100] : [1])
    ) {
      return most > 2400 ? 'hhmmss' : 'hhmm';
    }
    if (gap > 0 && gap < 60) return gap < 1.5 ? (most > 20_000 || most <= 1 ? 'days' : 'hours') : 'minutes';
    return gap > 30_000 ? 'milliseconds' : most <= 24 && isDated ? 'hours' : 'seconds';
  })();
  note(`${path}: "${start.name}" holds bare numbers, which are read as ${unit}. --time-unit changes that.`);
  return unit;
}

/** No road is shorter than the straight line, and few are twice as long. */
function distanceUnitShown(
  distance: Column,
  straightKm?: Float64Array,
  seconds?: Float64Array,
): DistanceUnit | undefined {
  const detours = straightKm
    ? ratios(
        distance.numbers,
        straightKm.map((km) => (km > 0.5 ? km : 0)),
      )
    : [];
  const [low, middle] = [0.1, 0.5].map((share) => quantile(detours, share, FEWEST));
  if (middle > 800 && middle < 2500) return 'metres';
  if (middle > 0.55 && (middle < 0.93 || (middle < 1.05 && low < 0.8))) return 'miles';
  if ((low > 0.97 && middle < 2.2) || (middle > 1.2 && middle < 2.2)) return 'km';
  const perHour = seconds && Number.isNaN(middle) ? 3600 * median(ratios(distance.numbers, seconds), FEWEST) : 0;
  return perHour > 1000 * KM_PER_HOUR.slowest && perHour < 1000 * KM_PER_HOUR.fastest ? 'metres' : undefined;
}

function durationUnitShown(duration: Column, km: Float64Array | undefined): DurationUnit | undefined {
  const perUnit = km ? median(ratios(km, duration.numbers), FEWEST) : Number.NaN;
  const middle = median(duration.numbers, FEWEST);
  return (Object.keys(SECONDS_PER_UNIT) as DurationUnit[]).find((unit) => {
    const [speed, minutes] = [(3600 * perUnit) / SECONDS_PER_UNIT[unit], (middle * SECONDS_PER_UNIT[unit]) / 60];
    return Number.isNaN(speed)
      ? minutes >= 3 && minutes <= 75
      : speed > KM_PER_HOUR.slowest && speed < KM_PER_HOUR.fastest;
  });
}

function checkDetour(distance: Column, detours: Float64Array, { path, note }: Inquiry): void {
  const detour = median(detours, FEWEST);
  if (!(detour < 0.93 || detour > 3)) return;
  note(
    `${path}: "${distance.name}" is usually ${Number(detour.toPrecision(2))} times the straight line between a trip's ends. Check --distance-unit, and the coordinates.`,
    'warning',
  );
}

function settleMoney(casting: Casting, known: Units, km: Float64Array | undefined, { path, note }: Inquiry): Units {
  const fare = casting.of('fare');
  const currency = known.currency ?? currencyIn(fare?.name ?? '');
  if (!fare) return { currency };
  const fareUnit = known.fareUnit ?? (isInCents(fare.name) ? 'cents' : undefined);
  const perKm = km ? median(ratios(fare.numbers, km), FEWEST) : 0;
  if (fareUnit || !(perKm > MOST_PER_KM)) return { currency, fareUnit };
  const shown = String(
    casting.of('currency')?.filled[0] ?? currencyIn(String(fare.filled[0])) ?? currency ?? '',
  ).toUpperCase();
  const cause = `${path}: "${fare.name}" comes to ${Math.round(perKm)} a km`;
  if (DEAR_CURRENCIES.test(shown) && fare.numbers.every((amount) => !(amount % 1))) {
    note(`${cause}, so it is read as cents. --fare-unit whole changes that.`);
    return { currency, fareUnit: 'cents' };
  }
  if (shown === '' || DEAR_CURRENCIES.test(shown))
    note(`${cause}. Give its --currency or, if it is in cents, --fare-unit cents.`, 'warning');
  return { currency };
}
