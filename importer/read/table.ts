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
  readonly delimiter?: string;
  /** Reads only the named columns, a bounded number of rows at a time. */
  batches(columnNames: readonly string[]): AsyncIterable<Batch>;
}

export const BATCH_ROWS = 8192;

export interface TextOptions {
  readonly encoding?: string;
  /** How well a row would do as the header, for files that have titles above it. */
  readonly headerScore?: (names: readonly string[]) => number;
  readonly note: Note;
}

export function isBlank(cell: unknown): boolean {
  if (typeof cell === 'string') return /^\s*(n\/?a|nan|nat|null|none|\\N|#N\/A|#[A-Z/0]+[!?]|-)?\s*$/i.test(cell);
  return cell === null || cell === undefined || Number.isNaN(cell);
}
