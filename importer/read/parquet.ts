import { closeSync, openSync } from 'node:fs';
import { asyncBufferFromFile, parquetMetadataAsync, parquetSchema, type SchemaElement } from 'hyparquet';
import { InputError, messageOf } from '../../shared/errors.ts';
import { pagesOf } from './parquet-pages.ts';
import { BATCH_ROWS, type Batch, type Cells, type Table } from './table.ts';

/** A Parquet file, decoded a page at a time. */
export async function openParquet(path: string): Promise<Table> {
  const refuse = (error: unknown): never => {
    throw new InputError(
      `Cannot read ${path} as Parquet: ${messageOf(error)}. Give a whole Parquet file; a download may have been cut short.`,
    );
  };
  const metadata = await asyncBufferFromFile(path).then(parquetMetadataAsync).catch(refuse);
  const elements = parquetSchema(metadata).children.map((child) => child.element);
  const timestamps = new Map<string, 'wall' | 'utc'>();
  const timesOfDay = new Map<string, number>();
  for (const element of elements) {
    const { name, type, logical_type: logical } = element;
    const ticks = ticksPerSecond(element);
    if (ticks) timesOfDay.set(name, ticks);
    // The decoder knows these two only by their older annotation.
    if (logical?.type === 'DATE') element.converted_type = 'DATE';
    if (logical?.type === 'DECIMAL') Object.assign(element, { converted_type: 'DECIMAL', scale: logical.scale });
    if (logical?.type === 'TIMESTAMP') timestamps.set(name, logical.isAdjustedToUTC ? 'utc' : 'wall');
    else if (type === 'INT96' || /^(TIMESTAMP|DATE)/.test(element.converted_type ?? '')) timestamps.set(name, 'wall');
  }
  return {
    path,
    timestamps,
    columnNames: elements.map(({ name }) => name),
    async *batches(columnNames): AsyncIterable<Batch> {
      const file = openSync(path, 'r');
      try {
        for (const group of metadata.row_groups) {
          const columns = columnNames.map((name) => {
            const chunk = group.columns.find(
              ({ meta_data }) => meta_data?.path_in_schema.join('.') === name,
            )?.meta_data;
            if (!chunk) throw new Error(`the column ${name} holds lists or records`);
            return new Column(name, pagesOf(file, metadata.schema, chunk));
          });
          for (let left = Number(group.num_rows); left > 0; left -= BATCH_ROWS) {
            const rows = Math.min(left, BATCH_ROWS);
            const cells = (column: Column): Cells => asClockText(column.take(rows), timesOfDay.get(column.name));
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

const TICKS_PER_SECOND: Readonly<Record<string, number>> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** Undefined unless the column is typed as a time of day. */
function ticksPerSecond({ logical_type: logical, converted_type: older }: SchemaElement): number | undefined {
  return TICKS_PER_SECOND[logical?.type === 'TIME' ? logical.unit : (older?.replace(/^TIME_/, '') ?? '')];
}

/** Times of day as a text file would hold them. Other cells are left as they are. */
function asClockText(cells: Cells, ticks: number | undefined): Cells {
  if (!ticks) return cells;
  return Array.from(cells, (cell) =>
    cell === null || cell === undefined ? null : new Date((Number(cell) / ticks) * 1000).toISOString().slice(11, 23),
  );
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
