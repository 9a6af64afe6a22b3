import { InputError } from '../../shared/errors.ts';
import type { Table } from '../read/table.ts';
import { PUBLISHED, type Publisher, publisherOf } from './publishers.ts';
import { bareName, type Columns, CURRENCIES, matchColumns, type Role } from './roles.ts';

export const KM_PER_UNIT = { miles: 1.609344, km: 1, metres: 0.001 } as const;
export const SECONDS_PER_UNIT = { seconds: 1, minutes: 60, hours: 3600 } as const;
export type End = 'origin' | 'destination';
export const ENDS = ['origin', 'destination'] as const;

/** What the user settles where a file does not. */
export interface ReadingOptions {
  readonly distanceUnit?: keyof typeof KM_PER_UNIT;
  readonly durationUnit?: keyof typeof SECONDS_PER_UNIT;
  /** Whether 03/04 is the 3rd of April or March the 4th. */
  readonly dateOrder?: 'day-first' | 'month-first';
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
  readonly currency?: string;
  /** The city's, such as `Europe/Lisbon`. */
  readonly timeZone?: string;
}

/** What a file's columns mean. */
export interface Layout extends Pick<ReadingOptions, 'distanceUnit' | 'durationUnit' | 'currency' | 'timeZone'> {
  readonly name: string;
  readonly columns: Columns;
  /** A fare above this is a typing error. */
  readonly highestFare: number;
}

/** A table, and what is understood of it before any row is read. */
export interface Source {
  readonly table: Table;
  readonly layout: Layout;
  readonly publisher?: Publisher;
}

export function hasIds({ columns }: Pick<Layout, 'columns'>): boolean {
  return ENDS.every((end) => columns[end]);
}

export function hasPoints({ columns }: Pick<Layout, 'columns'>): boolean {
  return ENDS.every((end) => columns[`${end}Longitude`] && columns[`${end}Latitude`]);
}

export function recognise(table: Table, given: Columns, options: ReadingOptions): Source {
  const publisher = publisherOf(table.columnNames.map(bareName));
  const columns = matchColumns(table.columnNames, given);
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
  if (!hasIds({ columns })) forget(...ENDS);
  if (!hasPoints({ columns })) forget(...ENDS.flatMap((end) => [`${end}Longitude`, `${end}Latitude`] as const));
  if (table.timestamps?.has(columns.start as string)) forget('startDate', 'endDate');

  const durationUnit =
    options.durationUnit ?? durationUnitOf(columns.duration) ?? (publisher?.hasSeconds ? 'seconds' : undefined);
  if (columns.duration && columns.end) {
    const isTrusted = given.duration || (durationUnit && !given.end && (!publisher || publisher.hasSeconds));
    if (!isTrusted) forget('duration');
    // Where a publisher's durations are never blank, decoding its end times would only cost time.
    else if (publisher && !publisher.roundedSeconds) forget('end', 'endDate');
  }
  const published = publisher && PUBLISHED;
  const distanceUnit = options.distanceUnit ?? distanceUnitOf(columns.distance) ?? published?.distanceUnit;
  if (columns.distance && !distanceUnit) {
    throw new InputError(
      `${table.path}: cannot tell whether "${columns.distance}" is in miles or km. Give --distance-unit miles, km or metres.`,
    );
  }
  const currency = options.currency ?? currencyIn(columns.fare ?? '') ?? published?.currency;
  const layout: Layout = {
    name: publisher?.name ?? 'Tabular',
    columns,
    distanceUnit: columns.distance ? distanceUnit : undefined,
    durationUnit: columns.duration ? durationUnit : undefined,
    currency,
    timeZone: options.timeZone ?? publisher?.timeZone,
    highestFare: published && currency === published.currency ? published.highestFare : 1e8,
  };
  return { table, layout, publisher };
}

function requireTrips({ path, columnNames }: Table, columns: Columns): void {
  const isPlaced = hasIds({ columns }) || hasPoints({ columns });
  if (columns.start && isPlaced) return;
  const unplaced = ENDS.filter((end) => !columns[end] && !(columns[`${end}Longitude`] && columns[`${end}Latitude`]));
  const lacking = [...(columns.start ? [] : ['start']), ...unplaced];
  const cause = lacking.map((role) => `no ${role === 'start' ? 'start time' : role}`).join(' and ');
  const names = columnNames.slice(0, 40).map((name) => name.slice(0, 60));
  throw new InputError(
    `${path} has ${cause || 'an id at one end and coordinates at the other'}, so it cannot give trips. Its columns are ${names.join(', ')}. If one was missed, name it with --column ${lacking.at(-1) ?? 'ROLE'}=NAME.`,
  );
}

export function distanceUnitOf(column = ''): Layout['distanceUnit'] {
  const name = bareName(column);
  if (/miles?|mi$/.test(name)) return 'miles';
  if (/kms?$|^km|kilomet/.test(name)) return 'km';
  return /met(er|re)s?$|(distance|dist|length|in)m$/.test(name) ? 'metres' : undefined;
}

export function durationUnitOf(column = ''): Layout['durationUnit'] {
  const name = bareName(column);
  if (/(minute|min)s?$/.test(name)) return 'minutes';
  if (/(second|sec)s?$|(duration|time|length|in)s$/.test(name)) return 'seconds';
  return /(hour|hr)s?$|(duration|time|in)h$/.test(name) ? 'hours' : undefined;
}

const CODE = new RegExp(`(?<![a-z])(${CURRENCIES})(?![a-z])`, 'i');
const SIGNS = { R$: 'BRL', S$: 'SGD', $: 'USD', '€': 'EUR', '£': 'GBP', '₹': 'INR', '¥': '¥' };

/** The currency that a column's name or a cell shows. */
export function currencyIn(text: string): string | undefined {
  return CODE.exec(text)?.[1].toUpperCase() ?? Object.entries(SIGNS).find(([sign]) => text.includes(sign))?.[1];
}
