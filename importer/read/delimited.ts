import { pipeline } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { InputError } from '../../shared/errors.ts';
import { BATCH_ROWS, type Batch, type Table, type TextOptions } from './table.ts';
import { LONGEST_LINE, textOf } from './text.ts';

const DELIMITERS = [',', ';', '\t', '|'];
/** The header is sought among this many lines. */
const HEAD_LINES = 40;

interface Header {
  readonly line: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    ltrim: true,
    relax_quotes: true,
    relax_column_count: true,
    skip_empty_lines: true,
    max_record_size: LONGEST_LINE,
  };
}

/** Empty for a line that ends inside quotes. */
function fieldsOf(line: string, delimiter: string): string[] {
  try {
    return parseWhole(line, dialect(delimiter))[0] ?? [];
  } catch {
    return [];
  }
}

/** A CSV or TSV file, as a spreadsheet or a portal may have saved it. */
export async function openDelimited(path: string, isGzipped: boolean, options: TextOptions): Promise<Table> {
  const text = (): AsyncIterable<string> => textOf(path, isGzipped, options);
  const header = await findHeader(path, text(), options);
  return {
    path,
    columnNames: header.names,
    delimiter: header.delimiter,
    async *batches(columnNames): AsyncIterable<Batch> {
      const positions = columnNames.map((name) => header.names.indexOf(name));
      let cells: string[][] = positions.map(() => []);
      let [rows, brokenRows] = [0, 0];
      const batch = (): Batch => ({
        rows,
        brokenRows,
        columns: new Map(columnNames.map((name, column) => [name, cells[column]])),
      });
      for await (const fields of rowsOf(path, text(), header)) {
        if (!fields) {
          brokenRows++;
          continue;
        }
        for (let column = 0; column < positions.length; column++) cells[column].push(fields[positions[column]] ?? '');
        if (++rows < BATCH_ROWS) continue;
        yield batch();
        [cells, rows, brokenRows] = [positions.map(() => []), 0, 0];
      }
      if (rows + brokenRows > 0) yield batch();
    },
  };
}

/** The line and delimiter that give the most known names or, failing that, the most names. */
async function findHeader(path: string, text: AsyncIterable<string>, options: TextOptions): Promise<Header> {
  let lines: string[] = [];
  for await (const piece of text) {
    lines = [...lines, ...piece.split('\n').filter(Boolean)].slice(0, HEAD_LINES);
    if (lines.length === HEAD_LINES) break;
  }
  if (lines.length === 0) throw new InputError(`${path} is empty. Give a file with a header and rows.`);
  if (lines[0].includes('\0')) throw new InputError(`${path} is neither text nor Parquet. Give CSV, TSV or Parquet.`);
  if (/^\s*(<[!?h]|\[?\s*\{|\[\s*$)/i.test(lines[0])) {
    throw new InputError(
      `${path} holds JSON or markup, not a table. Give CSV, TSV or Parquet or, for an RL4AMOD scenario, --format amod.`,
    );
  }
  const candidates = lines.flatMap((content, line) =>
    DELIMITERS.filter((delimiter, index) => index === 0 || content.includes(delimiter)).map((delimiter) => {
      const names = fieldsOf(content, delimiter).map((name) => name.trim());
      const known = options.headerScore?.(names) ?? 0;
      const isPlausible = names.length > 1 && known > 1;
      const width = names.filter(Boolean).length + Number(names[0] === '');
      return { line, delimiter, names, score: isPlausible ? 1000 * known + width : width };
    }),
  );
  return candidates.reduce((best, each) => (each.score > best.score ? each : best));
}

/** The rows below the header, with null for a broken one. Blank rows are no rows. */
async function* rowsOf(path: string, text: AsyncIterable<string>, header: Header): AsyncIterable<string[] | null> {
  const width = header.names.length;
  let unfinished = '';
  async function* wholeLines(): AsyncIterable<string> {
    let linesAbove = header.line + 1;
    for await (let piece of text) {
      for (; linesAbove > 0 && /[^\n]/.test(piece); linesAbove--) piece = piece.replace(/^\n*[^\n]+\n?/, '');
      if (piece.endsWith('\n')) yield piece;
      else unfinished = piece;
    }
  }
  const hasText = (field: string): boolean => field.trim() !== '';
  const checked = (fields: string[]): string[] | null =>
    fields.length > width && fields.slice(width).some(hasText) ? null : fields;
  let [last, widthBefore]: [string[] | undefined, number] = [undefined, width];
  try {
    for await (const fields of pipeline(wholeLines, parse(dialect(header.delimiter)), () => {})) {
      if (!fields.some(hasText)) continue;
      if (last) {
        widthBefore = last.length;
        yield checked(last);
      }
      last = fields;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path} has a quotation mark that is never closed. Mend that row, or remove it.`);
  }
  const final = fieldsOf(unfinished, header.delimiter);
  if (final.some(hasText) || (final.length === 0 && hasText(unfinished))) {
    if (last) {
      widthBefore = last.length;
      yield checked(last);
    }
    last = final;
  }
  // Some programs leave out trailing blanks, so only a last row that is shorter than the one before counts as cut.
  if (last) yield last.length < Math.min(width, widthBefore) ? null : checked(last);
}
