import { getOrInsert } from '../../shared/collections.ts';
import { didYouMean, InputError } from '../../shared/errors.ts';
import type { Source } from '../columns/layout.ts';
import { findColumn } from '../columns/roles.ts';
import { currencyIn } from '../columns/units.ts';
import { type Batch, type Cells, isBlank } from '../read/table.ts';
import { idKey, idText, parseCondition } from '../zones/zoning.ts';
import type { TripBatch } from './batch.ts';
import type { DropReason } from './cleaning.ts';
import { Repeats } from './repeats.ts';

/** Repeats that are only to be remarked on are sought among this many rows. */
const MOST_COMPARED = 1_000_000;
const MOST_LABELS = 200;

/** Which of the rows are wanted. */
export interface Wanted {
  /** `KEY=VALUE` conditions on the columns. */
  readonly where: readonly string[];
  readonly dropRepeats?: boolean;
  readonly city?: string;
  readonly currency?: string;
}

/** Sets aside the rows that are sound but not wanted, and counts the cities and currencies of those that are kept. */
export class Selection {
  readonly currencies = new Map<string, number>();
  readonly cities = new Map<string, { rows: number; zones: Set<number> }>();
  /** Rows that are kept, though they repeat another, as no id tells them apart. */
  keptRepeats = 0;
  readonly #wanted: Wanted;
  readonly #conditions = new Map<string, { values: string[]; seen: Set<string> }>();
  readonly #repeats = new Repeats();

  constructor(sources: readonly Source[], wanted: Wanted) {
    this.#wanted = wanted;
    for (const [key, value] of wanted.where.map(parseCondition)) {
      const lacking = sources.find(({ table }) => !findColumn(table.columnNames, key))?.table;
      if (lacking) {
        throw new InputError(
          `--where: ${lacking.path} has no column "${key}". For a property of the zones, give --zones. ${didYouMean(key, lacking.columnNames)}`,
        );
      }
      this.#conditions.set(key, { values: [...(this.#conditions.get(key)?.values ?? []), value], seen: new Set() });
    }
  }

  isChosen(column = ''): boolean {
    return findColumn([...this.#conditions.keys()], column) !== undefined;
  }

  columnsOf({ table }: Source): string[] {
    return [...this.#conditions.keys()].map((key) => findColumn(table.columnNames, key) as string);
  }

  /** What to ask of each row, before and after it is found sound. Undefined where every row is wanted. */
  of(
    batch: Batch,
    source: Source,
  ): { before(row: number): DropReason | null; after(row: number, trips: TripBatch): DropReason | null } | undefined {
    const { columns } = source.layout;
    const cells = (name: string | undefined): Cells | undefined => (name ? batch.columns.get(name) : undefined);
    const dropsRepeats = Boolean(columns.tripId || this.#wanted.dropRepeats);
    const compares = dropsRepeats || (!source.publisher && this.#repeats.size < MOST_COMPARED);
    const currencies = cells(columns.currency) ?? (source.style.hasSigns ? cells(columns.fare) : undefined);
    const [cities, ids] = [cells(columns.city), cells(columns.tripId)];
    if (!compares && !currencies && !cities && this.#conditions.size === 0) return undefined;
    const repeated = compares
      ? this.#repeats.of(
          Object.values(columns).map((name) => cells(name) as Cells),
          batch.rows,
        )
      : undefined;
    const conditions = [...this.#conditions].map(([key, { values, seen }]) => {
      const wanted = values.map(idKey);
      const column = cells(findColumn(source.table.columnNames, key)) as Cells;
      return remembering(column, (cell) => {
        if (seen.size < MOST_LABELS) seen.add(idText(cell));
        return wanted.includes(idKey(cell));
      });
    });
    const currencyAt =
      currencies &&
      remembering(currencies, (cell) =>
        isBlank(cell)
          ? ''
          : (currencyIn(String(cell)) ?? (columns.currency ? idKey(cell).toUpperCase().slice(0, 20) : '')),
      );
    const cityAt = cities && remembering(cities, idText);
    return {
      before: (row) => {
        if (!conditions.every((isMet) => isMet(row))) return 'notChosen';
        if (cityAt && this.#wanted.city !== undefined && cityAt(row) !== this.#wanted.city) return 'outsideArea';
        return repeated?.[row] && (this.#wanted.dropRepeats || (ids && !isBlank(ids[row]))) ? 'repeated' : null;
      },
      after: (row, trips) => {
        const currency = currencyAt?.(row);
        if (currency && this.#wanted.currency && currency !== this.#wanted.currency) return 'otherCurrency';
        if (currency) this.currencies.set(currency, (this.currencies.get(currency) ?? 0) + 1);
        if (cityAt) this.#countCity(cityAt(row), trips, row);
        if (repeated?.[row]) this.keptRepeats++;
        return null;
      },
    };
  }

  /** Refuses a condition that no row met, with the values that there are. */
  requireMet(): void {
    for (const [key, { values, seen }] of this.#conditions) {
      const absent = values.find((value) => ![...seen].map(idKey).includes(idKey(value)));
      if (absent !== undefined && seen.size < MOST_LABELS) {
        throw new InputError(`--where: no row has ${key} "${absent}". ${didYouMean(absent, [...seen])}`);
      }
    }
  }

  #countCity(name: string, trips: TripBatch, row: number): void {
    if (name !== '' && !this.cities.has(name) && this.cities.size < MOST_LABELS)
      this.cities.set(name, { rows: 0, zones: new Set() });
    const city = this.cities.get(name);
    if (!city) return;
    city.rows++;
    city.zones.add(trips.origin[row]).add(trips.destination[row]);
  }
}

function remembering<T>(cells: Cells, read: (cell: unknown) => T): (row: number) => T {
  const known = new Map<unknown, T>();
  return (row) => getOrInsert(known, cells[row], read);
}
