import { closeSync, openSync } from 'node:fs';
import {
  asyncBufferFromFile,
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { InputError, messageOf } from '../../shared/errors.ts';
import { pagesOf } from './parquet-pages.ts';
import { timeTypesOf } from './parquet-types.ts';
import { BATCH_ROWS, type Batch, type Cells, type Table } from './table.ts';

/** A Parquet file, decoded a page at a time. */
export async function openParquet(path: string): Promise<Table> {
  const refuse = (error: unknown): never => {
    throw new InputError(
      `Cannot read ${path} as Parquet: ${messageOf(error)}. Give a whole Parquet file; a download may have been cut short.`,
    );
  };
  const metadata = await asyncBufferFromFile(path).then(parquetMetadataAsync).catch(refuse);
  const elements = await Promise.resolve(metadata).then(flatColumnsOf).catch(refuse);
  const { timestamps, durations, converters } = await timeTypesOf(metadata, elements);
  return {
    path,
    timestamps,
    durations,
    columnNames: elements.map(({ name }) => name),
    async *batches(columnNames): AsyncIterable<Batch> {
      const file = openSync(path, 'r');
      try {
        for (const group of metadata.row_groups) {
          const columns = columnNames.map((name) => {
            const chunk = group.columns.find(
              ({ meta_data }) => meta_data?.path_in_schema.join('.') === name,
            )?.meta_data;
            if (!chunk) throw new Error(`the column ${name} is missing from a row group`);
            return new Column(name, pagesOf(file, metadata.schema, chunk));
          });
          for (let left = Number(group.num_rows); left > 0; left -= BATCH_ROWS) {
            const rows = Math.min(left, BATCH_ROWS);
            const cells = (column: Column): Cells =>
              (converters.get(column.name) ?? ((same: Cells) => same))(column.take(rows));
            yield { rows, columns: new Map(columns.map((column) => [column.name, cells(column)])) };
          }
        }
      } catch (error) {
        refuse(error);
      } finally {
        closeSync(file);
      }
    },
  };
}

function flatColumnsOf(metadata: FileMetaData): SchemaElement[] {
  const flat = parquetSchema(metadata).children.filter(({ children }) => children.length === 0);
  return flat.map(({ element }) => element).filter(({ name }) => typeof name === 'string');
}

/** Hands out any number of a column's cells, wherever its pages break. */
class Column {
  readonly name: string;
  readonly #pages: Iterator<Cells, void>;
  #page: Cells = [];
  #taken = 0;

  constructor(name: string, pages: Iterator<Cells, void>) {
    this.name = name;
    this.#pages = pages;
  }

  take(rows: number): Cells {
    const parts: Cells[] = [];
    for (let left = rows; left > 0; ) {
      if (this.#taken === this.#page.length) {
        const next = this.#pages.next();
        if (next.done) throw new Error(`the column ${this.name} ends early`);
        [this.#page, this.#taken] = [next.value, 0];
      }
      const part = (this.#page as unknown[]).slice(this.#taken, this.#taken + left);
      parts.push(part);
      this.#taken += part.length;
      left -= part.length;
    }
    if (parts.length === 1) return parts[0];
    return ([] as unknown[]).concat(...parts.map((part) => (Array.isArray(part) ? part : Array.from(part))));
  }
}
