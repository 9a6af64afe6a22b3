import { pipeline } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { InputError } from '../../shared/errors.ts';
import { chooseHeader, HEAD_ROWS, type Header } from './header.ts';
import { inBatches, type Table, type TextOptions } from './table.ts';
import { type Content, LONGEST_LINE, textOf } from './text.ts';

const DELIMITERS = [',', ';', '\t', '|'];

type DelimitedHeader = Header & { readonly delimiter: string };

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
export async function openDelimited(content: Content, options: TextOptions): Promise<Table> {
  const { path } = content;
  const header = await findHeader(path, textOf(content, options), options);
  return {
    path,
    columnNames: header.names,
    delimiter: header.delimiter,
    isHeadless: header.isHeadless,
    batches(names) {
      const positions = names.map((name) => header.names.indexOf(name));
      const rows = rowsOf(path, textOf(content, options), header);
      return inBatches(rows, names, (fields, column) => fields[positions[column]] ?? '');
    },
  };
}

async function findHeader(path: string, text: AsyncIterable<string>, options: TextOptions): Promise<DelimitedHeader> {
  let lines: string[] = [];
  for await (const piece of text) {
    lines = [...lines, ...piece.split('\n').filter(Boolean)].slice(0, HEAD_ROWS);
    if (lines.length === HEAD_ROWS) break;
  }
  const forms = 'Give CSV, TSV, Parquet, JSON or an Excel workbook.';
  if (lines.length === 0) throw new InputError(`${path} is empty. Give a file with a header and rows.`);
  if (lines[0].includes('\0')) throw new InputError(`${path} is neither text nor a known kind of table. ${forms}`);
  if (/^\s*<[!?h]/i.test(lines[0])) throw new InputError(`${path} holds markup, not a table. ${forms}`);
  const candidates = lines.flatMap((content, line) =>
    DELIMITERS.filter((delimiter, index) => index === 0 || content.includes(delimiter)).map((delimiter) => ({
      line,
      delimiter,
      names: fieldsOf(content, delimiter).map((name) => name.trim()),
    })),
  );
  const best = chooseHeader(candidates, options);
  if (best.delimiter !== ',' || (options.headerScore?.(best.names) ?? 0) > 1) return best;
  // Where another delimiter cuts every row alike, the commas are decimal marks, or part a shape's points.
  for (const delimiter of DELIMITERS.slice(1)) {
    const cut = candidates.filter((each) => each.delimiter === delimiter && each.names.length > 1);
    const alike = cut.filter(({ names }) => names.length === cut.at(-1)?.names.length);
    const isEvery = alike.length > 1 && alike.length >= 0.9 * (lines.length - alike[0].line);
    if (isEvery && alike[0].line <= best.line) return chooseHeader(alike, options);
  }
  return best;
}

/** The rows below the header, with null for a broken one. Blank rows are no rows. */
async function* rowsOf(
  path: string,
  text: AsyncIterable<string>,
  header: DelimitedHeader,
): AsyncIterable<string[] | null> {
  const width = header.names.length;
  let unfinished = '';
  async function* wholeLines(): AsyncIterable<string> {
    let { linesAbove } = header;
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
