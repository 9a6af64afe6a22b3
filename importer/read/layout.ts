import { InputError } from '../../shared/errors.ts';
import type { Table } from './table.ts';

export const ROLES = ['start', 'end', 'origin', 'destination', 'distance', 'fare'] as const;
export type Role = (typeof ROLES)[number];

/** What a file's columns mean. */
export interface Layout {
  readonly name: string;
  readonly columns: Readonly<Record<Role, string>>;
  readonly distanceUnit: keyof typeof KM_PER_UNIT;
  readonly currency: string;
  /** A fare above this is a typing error. */
  readonly highestFare: number;
}

export const KM_PER_UNIT = { miles: 1.609344, km: 1 } as const;

function tlcTaxi(name: string, prefix: string): Layout {
  return {
    name,
    columns: {
      start: `${prefix}_pickup_datetime`,
      end: `${prefix}_dropoff_datetime`,
      origin: 'PULocationID',
      destination: 'DOLocationID',
      distance: 'trip_distance',
      fare: 'fare_amount',
    },
    distanceUnit: 'miles',
    currency: 'USD',
    highestFare: 1000,
  };
}

const LAYOUTS: readonly Layout[] = [tlcTaxi('TLC yellow', 'tpep'), tlcTaxi('TLC green', 'lpep')];

/** A column's or property's name without case, spaces or punctuation. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The known layout that a table has, with the columns spelled as the table spells them. */
export function recogniseLayout({ path, columnNames }: Pick<Table, 'path' | 'columnNames'>): Layout {
  const spelling = new Map(columnNames.map((name) => [bareName(name), name]));
  const lacking = (layout: Layout): Role[] => ROLES.filter((role) => !spelling.has(bareName(layout.columns[role])));
  const [nearest] = LAYOUTS.toSorted((a, b) => lacking(a).length - lacking(b).length);
  const missing = lacking(nearest).map((role) => `${nearest.columns[role]} (${role})`);
  if (missing.length > 0) {
    throw new InputError(
      `${path} lacks ${missing.join(', ')}. Give TLC yellow or green trip records. Its columns are ${columnNames.slice(0, 40).join(', ')}.`,
    );
  }
  const columns = Object.fromEntries(ROLES.map((role) => [role, spelling.get(bareName(nearest.columns[role]))]));
  return { ...nearest, columns: columns as Layout['columns'] };
}
