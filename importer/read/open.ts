import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { Table, TextOptions } from './table.ts';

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
const FOREIGN = [ZIP_MAGIC, 'BZh', '\xfd7zX', '\x28\xb5\x2f\xfd', '7z\xbc\xaf', '\xd0\xcf\x11\xe0'];

/** Opens a file by what it holds, whatever it is called. */
export async function openTable(path: string, options: TextOptions): Promise<Table> {
  const magic = magicOf(path);
  if (FOREIGN.some((start) => magic.startsWith(start))) {
    throw new InputError(`${path} is an archive or a workbook. Unpack it, or save it as CSV; only gzip is read as is.`);
  }
  if (magic === 'PAR1' || /\.(parquet|parq|pq)$/i.test(path)) return (await import('./parquet.ts')).openParquet(path);
  return (await import('./delimited.ts')).openDelimited(path, magic.startsWith('\x1f\x8b'), options);
}
