import { readSync } from 'node:fs';
import type { ColumnMetaData, SchemaElement } from 'hyparquet';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { getSchemaPath } from 'hyparquet/src/schema.js';
import { compressors } from 'hyparquet-compressors';
import type { Cells } from './table.ts';

/** Plain numbers in place of Date objects: far quicker, and no time zone can touch them. */
export const parsers = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (count: bigint): number => Number(count) / 1e3,
  timestampFromMicroseconds: (count: bigint): number => Number(count) / 1e6,
  timestampFromNanoseconds: (count: bigint): number => Number(count / 1000n) / 1e6,
  dateFromDays: (days: number): number => days * 86_400,
};

const HEADER_BYTES = 2 ** 14;
/** Writers aim at pages of a megabyte. */
const LARGEST_PAGE = { bytes: 2 ** 28, values: 2 ** 25 };

function readerAt(file: number, position: number, bytes: number): { view: DataView; offset: number } {
  const buffer = new Uint8Array(bytes);
  return { view: new DataView(buffer.buffer, 0, readSync(file, buffer, 0, bytes, position)), offset: 0 };
}

/**
 * One column of a row group, a page at a time. The library's own reader decodes a row group whole, and some
 * published months are a single group of twenty million rows.
 */
export function* pagesOf(file: number, schema: SchemaElement[], chunk: ColumnMetaData): Generator<Cells, void> {
  const schemaPath = getSchemaPath(schema, chunk.path_in_schema);
  const { element } = schemaPath[schemaPath.length - 1];
  const decoder = { ...chunk, pathInSchema: chunk.path_in_schema, element, schemaPath, parsers, compressors };
  let position = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = position + Number(chunk.total_compressed_size);
  let dictionary: ReturnType<typeof convert> | undefined;
  while (position < end) {
    const head = readerAt(file, position, HEADER_BYTES);
    const header = parquetHeader(head);
    const { compressed_page_size: bytes, uncompressed_page_size: unpacked } = header;
    const values = (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values;
    if (Math.max(bytes, unpacked) > LARGEST_PAGE.bytes || (values ?? 0) > LARGEST_PAGE.values) {
      throw new Error(`a page of ${element.name} is too large to unpack`);
    }
    const body = readerAt(file, position + head.offset, bytes);
    position += head.offset + bytes;
    const { data } = readPage(body, header, decoder, dictionary, undefined, 0);
    if (data && header.type === 'DICTIONARY_PAGE') dictionary = convert(data, decoder);
    else if (data?.length) yield data;
  }
}
