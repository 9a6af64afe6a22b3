import { asyncBufferFromFile, parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { Batch, Cells, Table } from './table.ts';

/** Plain numbers in place of Date objects: far quicker, and no time zone can touch them. */
const parsers = {
  timestampFromMilliseconds: (count: bigint): number => Number(count) / 1e3,
  timestampFromMicroseconds: (count: bigint): number => Number(count) / 1e6,
  timestampFromNanoseconds: (count: bigint): number => Number(count / 1000n) / 1e6,
};

interface Page {
  readonly rowStart: number;
  readonly cells: Cells;
}

/** A Parquet file, decoded one row group at a time. */
export async function openParquet(path: string): Promise<Table> {
  const refuse = (error: unknown): never => {
    throw new InputError(
      `Cannot read ${path} as Parquet: ${messageOf(error)}. Give a whole Parquet file; a download may have been cut short.`,
    );
  };
  const file = await asyncBufferFromFile(path).catch(refuse);
  const metadata = await parquetMetadataAsync(file).catch(refuse);
  return {
    path,
    columnNames: parquetSchema(metadata).children.map((child) => child.element.name),
    async *batches(columnNames): AsyncIterable<Batch> {
      let rowEnd = 0;
      for (const group of metadata.row_groups) {
        const rowStart = rowEnd;
        rowEnd += Number(group.num_rows);
        if (rowEnd === rowStart) continue;
        const pages = new Map(columnNames.map((name): [string, Page[]] => [name, []]));
        await parquetRead({
          file,
          metadata,
          compressors,
          parsers,
          columns: [...columnNames],
          rowStart,
          rowEnd,
          onChunk: (chunk) => pages.get(chunk.columnName)?.push({ rowStart: chunk.rowStart, cells: chunk.columnData }),
        }).catch(refuse);
        for (const [name, list] of pages) {
          const last = list.at(-1);
          if (!last || last.rowStart + last.cells.length < rowEnd) refuse(`the column ${name} ends early`);
        }
        yield* alignPages(pages, rowStart, rowEnd);
      }
    },
  };
}

const BATCH_ROWS = 8192;

/** Each column breaks into pages at rows of its own, so a batch ends wherever any page does. */
function* alignPages(pages: ReadonlyMap<string, Page[]>, rowStart: number, rowEnd: number): Iterable<Batch> {
  for (let from = rowStart; from < rowEnd; ) {
    let to = Math.min(rowEnd, from + BATCH_ROWS);
    for (const list of pages.values()) {
      while (list[0].rowStart + list[0].cells.length <= from) list.shift();
      to = Math.min(to, list[0].rowStart + list[0].cells.length);
    }
    const columns = new Map<string, Cells>();
    for (const [name, [page]] of pages) {
      columns.set(name, (page.cells as unknown[]).slice(from - page.rowStart, to - page.rowStart));
    }
    yield { rows: to - from, columns };
    from = to;
  }
}
