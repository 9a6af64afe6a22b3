import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { Table, TextOptions } from './table.ts';
import { type Content, fileContent, GZIP_MAGIC, headOf } from './text.ts';

/** The first bytes of a file, a character for each. */
export function magicOf(path: string): string {
  if (!statSync(path).isFile()) throw new InputError(`${path} is a pipe or a device. Save it as a file first.`);
  try {
    const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(4)];
    const length = readSync(file, bytes);
    closeSync(file);
    return bytes.toString('latin1', 0, length);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

export const ZIP_MAGIC = 'PK\x03\x04';
const FOREIGN = ['BZh', '\xfd7zX', '\x28\xb5\x2f\xfd', '7z\xbc\xaf', '\xd0\xcf\x11\xe0'];
const TEXT_FILE = /\.([ct]sv|txt|json|jsonl|ndjson|geojson)$/i;

/** Opens a file by what it holds, whatever it is called. An archive or a workbook may hold several tables. */
export async function openTables(path: string, options: TextOptions): Promise<Table[]> {
  const magic = magicOf(path);
  if (FOREIGN.some((start) => magic.startsWith(start))) {
    throw new InputError(
      `${path} is an archive or a workbook of a kind that is not read. Unpack it, or save it as CSV or .xlsx; gzip and zip are read as they are.`,
    );
  }
  if (magic === ZIP_MAGIC) return openZip(path, options);
  if (magic === 'PAR1' || /\.(parquet|parq|pq)$/i.test(path))
    return [await (await import('./parquet.ts')).openParquet(path)];
  return [await openText(fileContent(path, magic.startsWith(GZIP_MAGIC)), options)];
}

/** A file's one table, or the first of several. */
export async function openTable(path: string, options: TextOptions): Promise<Table> {
  return (await openTables(path, options))[0];
}

export function isJson(head: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*([[{]|\]?\s*$))/.test(head);
}

async function openText(content: Content, options: TextOptions): Promise<Table> {
  const head = await headOf(content);
  if (isJson(head) || /\.json(\.gz)?$/i.test(content.path))
    return (await import('./json.ts')).openJson(content, head, options);
  return (await import('./delimited.ts')).openDelimited(content, options);
}

async function openZip(path: string, options: TextOptions): Promise<Table[]> {
  const files = await (await import('./zip.ts')).filesInZip(path);
  if (files.some(({ name }) => name === 'xl/workbook.xml')) {
    return (await import('./workbook.ts')).openWorkbook(path, files, options);
  }
  const texts = files.filter(({ name, bytes }) => bytes > 0 && (TEXT_FILE.test(name) || !name.includes('.')));
  const tables = texts.filter(({ name }) => /\.[ct]sv$/i.test(name));
  const chosen = (tables.length > 0 ? tables : texts).sort((a, b) => (a.name < b.name ? -1 : 1));
  if (chosen.length === 0)
    throw new InputError(`${path} holds no CSV, TSV or JSON file. Unpack it, and name the trips' file.`);
  const opened = [];
  for (const file of chosen) opened.push(await openText(file, options));
  return opened;
}
