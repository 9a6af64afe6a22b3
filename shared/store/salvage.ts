import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { EventRow } from './event-log.ts';

// SQLite reads nothing of a file that is shorter than its header says, and a cut can take the inner pages that lead to
// intact rows. So this reads pages directly, by https://www.sqlite.org/fileformat.html. Closing a file drops every lock
// that this process holds on it, so use these functions only on a file that SQLite has given up on.

const MAGIC = Buffer.from('SQLite format 3\0');
const TABLE_LEAF = 13;

export interface Header {
  /** Null where the file ends before the field. */
  readonly applicationId: number | null;
  readonly userVersion: number | null;
}

/** Null unless the file begins as a SQLite database does. */
export function readHeader(path: string): Header | null {
  const file = openSync(path, 'r');
  try {
    const bytes = read(file, 0, 100);
    const start = bytes.subarray(0, MAGIC.length);
    if (start.length === 0 || !start.equals(MAGIC.subarray(0, start.length))) return null;
    const field = (at: number): number | null => (bytes.length >= at + 4 ? bytes.readUInt32BE(at) : null);
    return { userVersion: field(60), applicationId: field(68) };
  } finally {
    closeSync(file);
  }
}

/** Every whole row in the file that has the shape of an event, in no order. Checksums tell which can be trusted. */
export function* salvageRows(path: string): Generator<EventRow> {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    const stored = size < 100 ? 0 : read(file, 16, 2).readUInt16BE();
    const pageBytes = stored === 1 ? 65_536 : stored;
    if (pageBytes < 512) return;
    const pageAt = (number: number): Buffer => read(file, (number - 1) * pageBytes, pageBytes);
    for (let number = 2; number * pageBytes <= size; number++) {
      const page = pageAt(number);
      if (page[0] !== TABLE_LEAF) continue;
      for (let cell = 0; cell < page.readUInt16BE(3) && 10 + 2 * cell <= pageBytes; cell++) {
        const row = eventIn(page, page.readUInt16BE(8 + 2 * cell), pageAt, size);
        if (row) yield row;
      }
    }
  } finally {
    closeSync(file);
  }
}

function eventIn(page: Buffer, at: number, pageAt: (number: number) => Buffer, fileBytes: number): EventRow | null {
  try {
    const [recordBytes, afterLength] = varint(page, at);
    const [seq, start] = varint(page, afterLength);
    if (recordBytes > fileBytes) return null;
    const end = start + bytesInCell(recordBytes, page.length);
    const parts = [page.subarray(start, end)];
    let link = page.subarray(end);
    for (let left = recordBytes - parts[0].length; left > 0; left -= page.length - 4) {
      link = pageAt(link.readUInt32BE());
      parts.push(link.subarray(4, 4 + left));
    }
    const record = Buffer.concat(parts);
    if (record.length !== recordBytes) return null;
    const values = valuesOf(record);
    if (values.map((value) => typeof value).join() !== 'object,number,string,number,string,string') return null;
    const [, step, type, version, checksum, data] = values;
    return { seq, step, type, version, checksum, data } as EventRow;
  } catch (error) {
    if (error instanceof RangeError) return null; // It points past what is left.
    throw error;
  }
}

/** How much of a record stays in its cell. The rest is in a chain of overflow pages. */
function bytesInCell(recordBytes: number, pageBytes: number): number {
  const most = pageBytes - 35;
  if (recordBytes <= most) return recordBytes;
  const least = Math.floor(((pageBytes - 12) * 32) / 255) - 23;
  const fitted = least + ((recordBytes - least) % (pageBytes - 4));
  return fitted <= most ? fitted : least;
}

/** Empty for a record with a kind of value that no event has. */
function valuesOf(record: Buffer): (string | number | null)[] {
  const values: (string | number | null)[] = [];
  const [headerBytes, first] = varint(record, 0);
  for (let [at, body] = [first, headerBytes]; at < headerBytes; ) {
    const [kind, next] = varint(record, at);
    const bytes = kind >= 13 ? (kind - 13) / 2 : kind <= 4 ? kind : 0;
    if (kind === 0) values.push(null);
    else if (kind <= 4) values.push(record.readIntBE(body, bytes));
    else if (kind === 8 || kind === 9) values.push(kind - 8);
    else if (kind >= 13 && kind % 2 === 1) values.push(record.toString('utf8', body, body + bytes));
    else return [];
    body += bytes;
    at = next;
  }
  return values;
}

/** The number, and where the next field starts. */
function varint(bytes: Buffer, start: number): [number, number] {
  let value = 0;
  for (let at = start; at < start + 7; at++) {
    const byte = bytes.readUInt8(at);
    value = value * 128 + (byte & 127);
    if (byte < 128) return [value, at + 1];
  }
  throw new RangeError('The number is too large for a length or a sequence number.');
}

function read(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, position < 0 ? 0 : readSync(file, bytes, 0, length, position));
}
