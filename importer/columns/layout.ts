import { InputError } from '../../shared/errors.ts';
import { isBlank, type Table } from '../read/table.ts';
import { unitFromRoundedTimes } from './durations.ts';
import { hasIds, hasPoint, hasPoints, PLACE_ROLES, type Sample, uselessPlaces, withPointColumns } from './places.ts';
import { PUBLISHED, type Publisher, publisherOf } from './publishers.ts';
import { bareName, type Columns, ENDS, matchColumns, type Role } from './roles.ts';
import type { DateOrder } from './times.ts';
import { currencyIn, type DistanceUnit, type DurationUnit, distanceUnitOf, durationUnitOf } from './units.ts';

const SAMPLED_CELLS = 100;

/** What the user settles where a file does not. */
export interface ReadingOptions {
  readonly distanceUnit?: DistanceUnit;
  readonly durationUnit?: DurationUnit;
  /** Whether 03/04 is the 3rd of April or March the 4th. */
  readonly dateOrder?: DateOrder;
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
  readonly currency?: string;
  /** The city's, such as `Europe/Lisbon`. */
  readonly timeZone?: string;
  /** With false, what only a fitted scenario needs is not read. */
  readonly fit?: boolean;
}

/** What a file's columns mean. */
export interface Layout extends Pick<ReadingOptions, 'distanceUnit' | 'durationUnit' | 'currency' | 'timeZone'> {
  readonly name: string;
  readonly columns: Columns;
  readonly emptyDistanceUnit?: DistanceUnit;
  /** A fare above this is a typing error. */
  readonly highestFare: number;
}

/** A table, and what is understood of it before any row is read. */
export interface Source {
  readonly table: Table;
  readonly layout: Layout;
  readonly publisher?: Publisher;
}

export async function recognise(table: Table, given: Columns, options: ReadingOptions): Promise<Source> {
  const publisher = publisherOf(table.columnNames.map(bareName));
  const named = matchColumns(table.columnNames, given);
  if (!given.route && (hasIds(named) || hasPoints(named))) delete named.route;
  // A publisher's columns hold what their names say, though copies may leave ids or coordinates blank.
  const isKnown = publisher && hasIds(named) !== hasPoints(named);
  const sample = await sampleOf(table, named, isKnown ? [] : [...PLACE_ROLES, 'distance']);
  const columns = { ...withPointColumns(named, sample) };
  const forget = (...roles: Role[]): void => {
    for (const role of roles) delete columns[role];
  };
  for (const [role, standIn] of [
    ['start', 'request'],
    ['start', 'startDate'],
    ['end', 'endDate'],
  ] as const) {
    if (columns[role] || !columns[standIn]) continue;
    columns[role] = columns[standIn];
    forget(standIn);
  }
  requireTrips(table, columns);
  forget(...uselessPlaces(columns, sample));
  if (options.fit === false) forget('vehicle', 'emptyDistance');
  if (table.timestamps?.has(columns.start as string)) forget('startDate', 'endDate');

  let durationUnit =
    options.durationUnit ?? durationUnitOf(columns.duration) ?? (publisher?.hasSeconds ? 'seconds' : undefined);
  if (columns.duration && columns.end && !durationUnit && !publisher) {
    const timed = await sampleOf(table, columns, ['start', 'end', 'duration']);
    durationUnit = unitFromRoundedTimes(timed('start'), timed('end'), timed('duration'));
  }
  if (columns.duration && columns.end) {
    const isTrusted = given.duration || (durationUnit && !given.end && (!publisher || publisher.hasSeconds));
    if (!isTrusted) forget('duration');
    // Where a publisher's durations are never blank, decoding its end times would only cost time.
    else if (publisher && !publisher.roundedSeconds) forget('end', 'endDate');
  }
  const published = publisher && PUBLISHED;
  const shownUnits = new Set(sample('distance').map((cell) => distanceUnitOf(String(cell))));
  const distanceUnit =
    options.distanceUnit ??
    distanceUnitOf(columns.distance) ??
    published?.distanceUnit ??
    (shownUnits.size === 1 ? [...shownUnits][0] : undefined);
  if (columns.distance && !distanceUnit) {
    throw new InputError(
      `${table.path}: cannot tell whether "${columns.distance}" is in miles or km. Give --distance-unit miles, km or metres.`,
    );
  }
  const emptyDistanceUnit = distanceUnitOf(columns.emptyDistance?.replace(/before$/i, '')) ?? distanceUnit;
  if (!emptyDistanceUnit) forget('emptyDistance');
  const currency = options.currency ?? currencyIn(columns.fare ?? '') ?? published?.currency;
  const layout: Layout = {
    name: publisher?.name ?? 'Tabular',
    columns,
    distanceUnit: columns.distance ? distanceUnit : undefined,
    emptyDistanceUnit: columns.emptyDistance ? emptyDistanceUnit : undefined,
    durationUnit: columns.duration ? durationUnit : undefined,
    currency,
    timeZone: options.timeZone ?? publisher?.timeZone,
    highestFare: published && currency === published.currency ? published.highestFare : 1e8,
  };
  return { table, layout, publisher };
}

async function sampleOf(table: Table, columns: Columns, roles: readonly Role[]): Promise<Sample> {
  const names = [...new Set(roles.flatMap((role) => columns[role] ?? []))];
  const filled = new Map<string | undefined, unknown[]>();
  for await (const batch of names.length > 0 ? table.batches(names) : []) {
    for (const [name, cells] of batch.columns)
      filled.set(
        name,
        Array.from(cells)
          .filter((cell) => !isBlank(cell))
          .slice(0, SAMPLED_CELLS),
      );
    break;
  }
  return (role) => filled.get(columns[role]) ?? [];
}

function requireTrips({ path, columnNames }: Table, columns: Columns): void {
  const isPlaced = hasIds(columns) || hasPoints(columns);
  if (columns.start && isPlaced) return;
  const unplaced = ENDS.filter((end) => !columns[end] && !hasPoint(columns, end));
  const lacking = [...(columns.start ? [] : ['start']), ...unplaced];
  const cause = lacking.map((role) => `no ${role === 'start' ? 'start time' : role}`).join(' and ');
  const names = columnNames.slice(0, 40).map((name) => name.slice(0, 60));
  const role = lacking.at(-1) ?? 'ROLE';
  const orAxes = unplaced.length > 0 ? ` or, for coordinates, ${role}Longitude=NAME and ${role}Latitude=NAME` : '';
  throw new InputError(
    `${path} has ${cause || 'an id at one end and coordinates at the other'}, so it cannot give trips. Its columns are ${names.join(', ')}. If one was missed, name it with --column ${role}=NAME${orAxes}.`,
  );
}
