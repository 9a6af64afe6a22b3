import type { Casting } from './casting.ts';
import { AXES, hasIds, hasPoint, hasPoints, MOST_NAMED_PLACES } from './places.ts';
import { ENDS, type End } from './roles.ts';
import { type Column, median, quantile } from './sample.ts';
import { stemOf } from './words.ts';

/** Finds both ends of the trips, as ids, as coordinates or as both. */
export function castPlaces(casting: Casting): void {
  const { columns } = casting;
  const isWritten = (column: Column): boolean =>
    column.is('moment', 'clock', 'date') && (!column.isNumeric || stemOf(column.name) === '');
  for (const role of [...ENDS, ...AXES]) casting.cast(role, casting.named(role), (column) => !isWritten(column));
  if (!hasIds(columns) && !hasPoints(columns)) casting.cast('route', casting.named('route'));
  takePointCells(casting);
  const areAddresses = hasIds(columns) && new Set(Array.from(casting.of('origin')?.all ?? [])).size > MOST_NAMED_PLACES;
  if (hasPoints(columns) || (hasIds(columns) && !areAddresses)) return;
  axesByWords(casting);
  if (hasPoints(columns) || hasIds(columns)) return;
  for (const end of ENDS) {
    const [points] = casting.free.filter(
      (column) => column.is('point') && column.side === end && !column.says('aside'),
    );
    if (points && !hasPoint(columns, end)) for (const role of axesOf(end)) columns[role] = points.name;
  }
  if (!hasPoints(columns)) idsByWords(casting);
}

function axesOf(end: End): readonly [`${End}Longitude`, `${End}Latitude`] {
  return [`${end}Longitude`, `${end}Latitude`];
}

/** A column that holds points or lines becomes both the longitude and the latitude of its ends. */
export function takePointCells(casting: Casting): void {
  const { columns } = casting;
  for (const end of ENDS) {
    const role = ([end, 'route'] as const).find((each) => casting.of(each)?.is('point'));
    if (!role) continue;
    if (!hasPoint(columns, end)) for (const axis of axesOf(end)) columns[axis] = columns[role];
    if (role === end) casting.drop(end);
  }
  casting.drop('route');
}

function axesByWords(casting: Casting): void {
  const find = (side: End | undefined, axis: 'longitude' | 'latitude'): Column[] =>
    casting.free.filter(
      (column) => column.side === side && column.says(axis) && column.isNumeric && !column.says('aside'),
    );
  for (const end of ENDS) {
    casting.cast(`${end}Longitude`, find(end, 'longitude'));
    casting.cast(`${end}Latitude`, find(end, 'latitude'));
  }
  // lat, lon, dest_lat, dest_lon
  if (!hasPoint(casting.columns, 'destination')) return;
  casting.cast('originLongitude', find(undefined, 'longitude'));
  casting.cast('originLatitude', find(undefined, 'latitude'));
}

function mayBeIds(column: Column): boolean {
  const isMeasure = column.says(
    'time',
    'date',
    'month',
    'year',
    'longitude',
    'latitude',
    'distance',
    'duration',
    'fare',
    'part',
    'status',
    'aside',
    'vehicle',
  );
  const isWhole = column.isNumeric && column.numbers.every((value) => !(value % 1));
  return !isMeasure && !/hour|minute|week|count|flag/i.test(column.name) && (column.is('text') || isWhole);
}

/** The share of one column's cells that the other also has. */
function overlap(first: Column, second: Column): number {
  const seen = new Set(Array.from(first.all, String));
  return seen.size < 2 ? 0 : second.filled.filter((cell) => seen.has(String(cell))).length / second.filled.length;
}

/** Two columns whose names differ only in the end that they speak of, or that name the same places. */
function idsByWords(casting: Casting): void {
  const [origins, destinations] = ENDS.map((end) => {
    const named = casting.of(end);
    return [
      ...(named ? [named] : []),
      ...(casting.isGiven(end) ? [] : casting.free.filter((column) => column.side === end && mayBeIds(column))),
    ];
  });
  const [best] = origins
    .flatMap((origin) =>
      destinations.map((destination) => {
        const [stem, shared] = [stemOf(origin.name), overlap(origin, destination)];
        const isPair = stem === stemOf(destination.name);
        const isPlace = stem === '' || origin.says('place');
        const isSure = isPair ? isPlace || shared > 0.3 : shared > 0.5;
        return {
          origin,
          destination,
          score: isSure ? Number(isPair) + Number(isPlace) + shared - Number(origin.says('city')) / 2 : -1,
        };
      }),
    )
    .sort((a, b) => b.score - a.score);
  if (best?.score >= 0)
    Object.assign(casting.columns, { origin: best.origin.name, destination: best.destination.name });
}

/** The likeliest places where no name tells. The origin is taken to come first. */
export function guessPlaces(casting: Casting): void {
  const { columns } = casting;
  const points = casting.free.filter((column) => column.is('point'));
  const degrees = casting.free.filter(mayBeDegrees);
  const open = AXES.filter((role) => !columns[role]);
  if (open.length === 4 && points.length > 0) {
    if (points.length === 1) casting.cast('route', points);
    else Object.assign(columns, { origin: points[0].name, destination: points[1].name });
  } else if (degrees.length >= open.length) guessAxes(casting, degrees);
  else guessIds(casting);
}

function mayBeDegrees(column: Column): boolean {
  const { numbers, filled } = column;
  if (!column.is('number') || !filled.some((cell) => /[.,]\d{3}/.test(String(cell)))) return false;
  return Math.abs(median(numbers)) <= 180 && quantile(numbers, 0.75) - quantile(numbers, 0.25) < 1;
}

function guessAxes(casting: Casting, degrees: readonly Column[]): void {
  const all = [...AXES.flatMap((role) => casting.of(role) ?? []), ...degrees];
  const isAlike = (a: Column, b: Column): boolean => Math.abs(median(a.numbers) - median(b.numbers)) < 1;
  const [first, second] = [all[0], all.find((column) => !isAlike(column, all[0])) ?? all[1]];
  const [a, b] = [first, second].map(({ numbers }) => median(numbers));
  const known = AXES.find((role) => casting.of(role) === first);
  // No city lies beyond these latitudes. Between them, more are as in Europe or in Brazil than the other way round.
  const isFirstEast = known
    ? known.endsWith('Longitude')
    : first.says('longitude', 'latitude')
      ? first.says('longitude')
      : a > 72 || a < -56 || (b <= 72 && b >= -56 && a < b);
  for (const [axis, like] of [
    ['Longitude', isFirstEast ? first : second],
    ['Latitude', isFirstEast ? second : first],
  ] as const) {
    for (const end of ENDS)
      casting.cast(`${end}${axis}`, casting.free, (column) => degrees.includes(column) && isAlike(column, like));
  }
}

function guessIds(casting: Casting): void {
  const ids = casting.sample.columns.filter(
    (column) => ENDS.some((end) => casting.of(end) === column) || (casting.free.includes(column) && mayBeIds(column)),
  );
  const fits = (end: End, column: Column): boolean =>
    casting.of(end) ? casting.of(end) === column : casting.free.includes(column);
  const [best] = ids
    .flatMap((origin) => ids.map((destination) => ({ origin, destination })))
    .filter(
      ({ origin, destination }) => origin !== destination && fits('origin', origin) && fits('destination', destination),
    )
    .map((pair) => ({
      ...pair,
      shared: Math.min(overlap(pair.origin, pair.destination), overlap(pair.destination, pair.origin)),
    }))
    .sort((a, b) => b.shared - a.shared);
  if (!best || (best.shared < 0.3 && ids.length > 2)) return;
  casting.cast('origin', [best.origin]);
  casting.cast('destination', [best.destination]);
}
