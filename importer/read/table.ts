import type { Note } from '../note.ts';

/** One column of a batch. A typed timestamp is a number of seconds since 1970. */
export type Cells = ArrayLike<unknown>;

/** Consecutive rows, by column name. */
export interface Batch {
  readonly rows: number;
  readonly columns: ReadonlyMap<string, Cells>;
  /** Further rows that were read, but were cut short or had too many fields. */
  readonly brokenRows?: number;
}

/** A file of rows in any format. A reader for another format implements this and nothing else. */
export interface Table {
  readonly path: string;
  readonly columnNames: readonly string[];
  /** The columns that the format types as timestamps, and the clock that it declares for each. */
  readonly timestamps?: ReadonlyMap<string, 'wall' | 'utc'>;
  /** The columns that the format types as spans of time. Their cells are seconds. */
  readonly durations?: ReadonlySet<string>;
  readonly delimiter?: string;
  /** The file has no header, so its columns are named 1, 2, 3… */
  readonly isHeadless?: boolean;
  /** Reads only the named columns, a bounded number of rows at a time. */
  batches(columnNames: readonly string[]): AsyncIterable<Batch>;
}

export const BATCH_ROWS = 8192;

export interface TextOptions {
  readonly encoding?: string;
  /** How well a row would do as the header, for files that have titles above it. */
  readonly headerScore?: (names: readonly string[]) => number;
  /** Whether a first row that looks like data is taken as data. */
  readonly mayLackHeader?: boolean;
  readonly note: Note;
}

/** A column that a file lacks, but that follows from others. */
export interface Derived {
  readonly name: string;
  readonly from: readonly string[];
  cell(...values: unknown[]): unknown;
}

export function withColumns(table: Table, derived: readonly Derived[]): Table {
  if (derived.length === 0) return table;
  return {
    ...table,
    columnNames: [...table.columnNames, ...derived.map(({ name }) => name)],
    async *batches(names): AsyncIterable<Batch> {
      const wanted = derived.filter(({ name }) => names.includes(name));
      const own = names.flatMap((name) => wanted.find((each) => each.name === name)?.from ?? name);
      for await (const batch of table.batches([...new Set(own)])) {
        const columns = new Map(batch.columns);
        for (const { name, from, cell } of wanted) {
          const parts = from.map((each) => batch.columns.get(each) as Cells);
          columns.set(
            name,
            Array.from({ length: batch.rows }, (_, row) => cell(...parts.map((cells) => cells[row]))),
          );
        }
        yield { ...batch, columns };
      }
    },
  };
}

/** Gathers rows into batches. Null stands for a broken row. */
export async function* inBatches<Row>(
  rows: AsyncIterable<Row | null> | Iterable<Row | null>,
  names: readonly string[],
  cellOf: (row: Row, column: number) => unknown,
): AsyncIterable<Batch> {
  let cells: unknown[][] = names.map(() => []);
  let [count, brokenRows] = [0, 0];
  const batch = (): Batch => ({
    rows: count,
    brokenRows,
    columns: new Map(names.map((name, column) => [name, cells[column]])),
  });
  for await (const row of rows) {
    if (!row) {
      brokenRows++;
      continue;
    }
    for (let column = 0; column < names.length; column++) cells[column].push(cellOf(row, column));
    if (++count < BATCH_ROWS) continue;
    yield batch();
    [cells, count, brokenRows] = [names.map(() => []), 0, 0];
  }
  if (count + brokenRows > 0) yield batch();
}

export function isBlank(cell: unknown): boolean {
  if (typeof cell === 'string') return /^\s*(n\/?a|nan|nat|null|none|\\N|#N\/A|#[A-Z/0]+[!?]|-)?\s*$/i.test(cell);
  return cell === null || cell === undefined || Number.isNaN(cell);
}

export function filledOf(cells: Cells = []): unknown[] {
  return Array.from(cells).filter((cell) => !isBlank(cell));
}
