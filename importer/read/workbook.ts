import { readFileSync } from 'node:fs';
import readWorkbook from 'read-excel-file/node';
import { sum } from '../../shared/collections.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import { chooseHeader, HEAD_ROWS } from './header.ts';
import { inBatches, type Table, type TextOptions } from './table.ts';
import { tooLarge, wholeOf } from './text.ts';
import type { Zipped } from './zip.ts';

const AS_CSV = 'Save it as CSV.';
const MOST_CELLS = 50_000_000;
/** A time of day with no date is stored as one on a day before this. */
const FIRST_DATE = Date.UTC(1904, 0, 2);

/** A table for each sheet of an Excel workbook that has any rows. */
export async function openWorkbook(path: string, parts: readonly Zipped[], options: TextOptions): Promise<Table[]> {
  await requireModest(path, parts);
  const sheets = await readWorkbook(readFileSync(path)).catch((error) => {
    throw new InputError(`Cannot read ${path} as a workbook: ${messageOf(error)}. ${AS_CSV}`);
  });
  const tables = sheets.flatMap(({ sheet, data }) => {
    const rows = data.filter((row) => row.some((cell) => cell !== null && cell !== ''));
    if (rows.length === 0) return [];
    const candidates = rows
      .slice(0, HEAD_ROWS)
      .map((row, line) => ({ line, names: row.map((cell) => String(plainCell(cell) ?? '').trim()) }));
    const { names: columnNames, linesAbove, isHeadless } = chooseHeader(candidates, options);
    const batches: Table['batches'] = (names) => {
      const positions = names.map((name) => columnNames.indexOf(name));
      return inBatches(rows.slice(linesAbove), names, (row, column) => plainCell(row[positions[column]]));
    };
    return [{ path: sheets.length > 1 ? `${path} (${sheet})` : path, columnNames, isHeadless, batches }];
  });
  if (tables.length === 0) throw new InputError(`${path} is empty. Give a file with a header and rows.`);
  return tables;
}

/** The library unpacks a workbook whole, and fills in every cell up to the farthest. */
async function requireModest(path: string, parts: readonly Zipped[]): Promise<void> {
  const read = parts.filter(({ name }) => /\.(xml|rels)$/i.test(name));
  if (sum(read.map(({ bytes }) => bytes)) > LIMITS.inputFileBytes) throw tooLarge(path, AS_CSV);
  let cells = 0;
  for (const part of read) {
    let [rows, columns] = [0, 1];
    const xml = (await wholeOf(part, AS_CSV)).toString('latin1');
    for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Za-z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(digits));
      columns = Math.max(
        columns,
        [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0),
      );
    }
    cells += rows * columns;
  }
  if (cells > MOST_CELLS) throw new InputError(`${path} spreads over more than ${MOST_CELLS} cells. ${AS_CSV}`);
}

/** Dates and times as a text file would hold them. */
function plainCell(cell: unknown): unknown {
  if (!(cell instanceof Date)) return cell;
  const rounded = new Date(Math.round(cell.getTime() / 1000) * 1000);
  if (Number.isNaN(rounded.getTime())) return null;
  const text = rounded.toISOString();
  return rounded.getTime() < FIRST_DATE ? text.slice(11, 19) : text.slice(0, 19);
}
