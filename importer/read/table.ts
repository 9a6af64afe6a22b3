/** One column of a batch. A timestamp is a number of wall-clock seconds since 1970, as if the clock were UTC. */
export type Cells = ArrayLike<unknown>;

/** Consecutive rows, by column name. */
export interface Batch {
  readonly rows: number;
  readonly columns: ReadonlyMap<string, Cells>;
}

/** A file of rows in any format. A reader for another format implements this and nothing else. */
export interface Table {
  readonly path: string;
  readonly columnNames: readonly string[];
  /** Reads only the named columns, a bounded number of rows at a time. */
  batches(columnNames: readonly string[]): AsyncIterable<Batch>;
}
