import { InputError } from '../../shared/errors.ts';
import { type Batch, type Cells, filledOf, type Table } from '../read/table.ts';
import { decimalOf, toNumbers } from './numbers.ts';
import { pointOf } from './points.ts';
import type { End } from './roles.ts';
import { orderOf, toTimes } from './times.ts';
import { type Meaning, meaningsOf, sideOf } from './words.ts';

const SAMPLED_ROWS = 400;
const YEAR_SECONDS = 365 * 86_400;
/** Numbers are taken for dates only if they fall in these years. */
const LIKELY_SECONDS = [Date.UTC(1990, 0) / 1000, Date.UTC(2060, 0) / 1000];
const PLAIN_NUMBER = /^\s*[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?\s*$/i;

/** What most of a column's cells are. A `moment` has a date and a time, and a `clock` only a time of day. */
export type Kind = 'empty' | 'moment' | 'date' | 'clock' | 'number' | 'point' | 'text';

/** A column's name, and its cells in some of the file's first rows. Those are the same rows in every column. */
export class Column {
  readonly name: string;
  readonly cells: readonly unknown[];
  /** Cells that are not blank. Of a sparse column, they come from more rows. */
  readonly filled: readonly unknown[];
  /** All of the first batch. */
  readonly all: Cells;
  readonly #isTimestamp: boolean;
  readonly #meanings: ReadonlySet<Meaning>;
  #kind: Kind | undefined;
  #numbers: Float64Array | undefined;
  #seconds: Float64Array | undefined;

  constructor(name: string, all: Cells, isTimestamp: boolean) {
    const count = Math.min(all.length, SAMPLED_ROWS);
    this.name = name;
    this.all = all;
    this.cells = Array.from({ length: count }, (_, at) => all[Math.floor((at * all.length) / count)]);
    const filled = filledOf(this.cells);
    this.filled = filled.length > 20 ? filled : filledOf(all).slice(0, SAMPLED_ROWS);
    this.#isTimestamp = isTimestamp;
    // The 1 of lat1 tells an end, but a column's number tells nothing.
    this.#meanings = meaningsOf(/^\d+$/.test(name) ? '' : name);
  }

  says(...meanings: Meaning[]): boolean {
    return meanings.some((meaning) => this.#meanings.has(meaning));
  }

  get side(): End | undefined {
    return sideOf(this.#meanings);
  }

  get kind(): Kind {
    this.#kind ??= this.#findKind();
    return this.#kind;
  }

  is(...kinds: Kind[]): boolean {
    return kinds.includes(this.kind);
  }

  /** Whether the cells are bare numbers, as epoch times are too. */
  get isNumeric(): boolean {
    return (
      !this.#isTimestamp && this.#shareOf((cell) => typeof cell !== 'object' && PLAIN_NUMBER.test(String(cell))) > 0.8
    );
  }

  get numbers(): Float64Array {
    this.#numbers ??= toNumbers(this.cells, { path: '', decimal: decimalOf([this.cells]) ?? 'point' });
    return this.#numbers;
  }

  /** The cells as times or, if they are other numbers, as they are. */
  get seconds(): Float64Array {
    this.#seconds ??= this.#isTimestamp || this.is('number') ? this.numbers : this.#timesOf(this.cells);
    return this.#seconds;
  }

  #timesOf(cells: Cells): Float64Array {
    const dateOrder = this.filled.map(orderOf).find((order) => order !== undefined && order !== 'either');
    const isOfDay = this.says('time') && !this.says('date') && !this.isNumeric;
    return toTimes(cells, { dateOrder, isWallClock: true }, isOfDay).seconds;
  }

  #shareOf(test: (cell: unknown) => unknown): number {
    return this.filled.filter(test).length / this.filled.length;
  }

  #findKind(): Kind {
    const { filled } = this;
    if (filled.length === 0) return 'empty';
    const seconds = this.#isTimestamp ? Float64Array.from(filled, Number) : this.#timesOf(filled);
    const [early, middle, late] = [0.1, 0.5, 0.9].map((share) => quantile(seconds, share));
    const isMidnight = seconds.every((second) => !(second % 86_400));
    if (this.#isTimestamp) return isMidnight ? 'date' : 'moment';
    if (this.isNumeric) {
      const isLikely = early > LIKELY_SECONDS[0] && late < LIKELY_SECONDS[1] && !seconds.every(Number.isNaN);
      const isSerial = Number(String(filled[0]).replace(',', '.')) < 1e6;
      // A spreadsheet's days need many decimals to tell the time. With few, and far apart, they are seconds.
      const isFine = filled.some((cell) => /[.,]\d{4}/.test(String(cell)));
      const longest =
        !isSerial || isFine ? 8 * YEAR_SECONDS : this.says('date') ? Number.POSITIVE_INFINITY : YEAR_SECONDS / 6;
      if (!isLikely || late - early > longest || seconds.filter(Number.isNaN).length > filled.length / 5)
        return 'number';
      return isMidnight && Number(filled[0]) < 1e8 ? 'date' : 'moment';
    }
    if (this.#shareOf((cell) => pointOf(cell, 'origin')) > 0.5) return 'point';
    if (seconds.filter(Number.isNaN).length >= filled.length / 2) return 'text';
    if (middle < 2 * 86_400) return 'clock';
    return isMidnight && !filled.some((cell) => String(cell).includes(':')) ? 'date' : 'moment';
  }
}

/** The first rows of some of a table's columns. */
export interface Sample {
  readonly batch: Batch;
  readonly columns: readonly Column[];
  get(name: string | undefined): Column | undefined;
}

export async function sampleOf(table: Table, wanted: readonly string[]): Promise<Sample> {
  const names = [...new Set(wanted)];
  const batch = await firstBatch(table, names).catch((error) => readableOf(table, names, error));
  const columns = names.map(
    (name) => new Column(name, batch.columns.get(name) ?? [], table.timestamps?.has(name) ?? false),
  );
  return { batch, columns, get: (name) => columns.find((column) => column.name === name) };
}

async function firstBatch(table: Table, names: readonly string[]): Promise<Batch> {
  for await (const batch of table.batches(names)) return batch;
  return { rows: 0, columns: new Map(names.map((name) => [name, []])) };
}

/** A Parquet column that cannot be decoded matters only if the trips need it. */
async function readableOf(table: Table, names: readonly string[], error: unknown): Promise<Batch> {
  if (!table.timestamps || !(error instanceof InputError)) throw error;
  const batches: Batch[] = [];
  for (const name of names)
    await firstBatch(table, [name]).then(
      (batch) => batches.push(batch),
      () => {},
    );
  if (batches.length === 0) throw error;
  return { rows: batches[0].rows, columns: new Map(batches.flatMap(({ columns }) => [...columns])) };
}

/** Of the values that are numbers, or NaN if there are fewer than `fewest`. */
export function quantile(values: ArrayLike<number>, share: number, fewest = 1): number {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return sorted.length < fewest ? Number.NaN : sorted[Math.floor(share * sorted.length)];
}

export function median(values: ArrayLike<number>, fewest = 1): number {
  return quantile(values, 0.5, fewest);
}

/** How much later `second` usually is than `first`. Where only one has dates, the times of day are compared. */
export function usualGap(first: Column, second: Column): number {
  const gaps = second.seconds.map((later, row) => later - first.seconds[row]);
  const isOfDay = first.is('clock') !== second.is('clock');
  return median(isOfDay ? gaps.map((gap) => gap - Math.round(gap / 86_400) * 86_400) : gaps);
}
