import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { TextDecoder } from 'node:util';
import { createGunzip } from 'node:zlib';
import { likelyEncoding, markedEncoding } from '../../shared/encoding.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { TextOptions } from './table.ts';

export const LONGEST_LINE = 2 ** 20;
/** Trip records shrink about five times. Past its first few megabytes, a file that shrank this much is no table. */
const BOMB = { ratio: 200, afterBytes: 8 * 2 ** 20 };

async function* bytesOf(path: string, isGzipped: boolean): AsyncIterable<Buffer> {
  const file = createReadStream(path);
  const gunzip = isGzipped ? pipeline(file, createGunzip({ chunkSize: 2 ** 16 }), () => {}) : undefined;
  let unpacked = 0;
  try {
    for await (const chunk of gunzip ?? file) {
      unpacked += chunk.length;
      if (gunzip && unpacked > BOMB.afterBytes && unpacked > BOMB.ratio * gunzip.bytesWritten) {
        throw new InputError(
          `${path} unpacks to over ${BOMB.ratio} times its size, which trip records do not. If it is sound, unpack it first.`,
        );
      }
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const hint = isGzipped ? '. Give a whole gzip file; a download may have been cut short.' : '';
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}${hint}`);
  } finally {
    file.destroy();
  }
}

export function requireEncoding(encoding: string): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw new InputError(`--encoding is "${encoding}", which is unknown. Try utf-8, windows-1252 or shift_jis.`);
  }
}

/** A file's text, in pieces that end at a line's end, which is always "\n". Only the last piece may lack one. */
export async function* textOf(path: string, isGzipped: boolean, options: TextOptions): AsyncIterable<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  for await (const bytes of bytesOf(path, isGzipped)) {
    if (!decoder) {
      const encoding = markedEncoding(bytes) ?? options.encoding;
      decoder = new TextDecoder(encoding ?? 'utf-8', { fatal: encoding === undefined });
    }
    try {
      rest += decoder.decode(bytes, { stream: true });
    } catch {
      const encoding = likelyEncoding(bytes);
      options.note(`Some text is not valid UTF-8, and is read as ${encoding}. If names look wrong, give --encoding.`);
      decoder = new TextDecoder(encoding);
      rest += decoder.decode(bytes, { stream: true });
    }
    const end = Math.max(rest.lastIndexOf('\n'), rest.lastIndexOf('\r')) + 1;
    if (end > 0) yield rest.slice(0, end).replace(/\r\n?/g, '\n');
    rest = rest.slice(end);
    if (rest.length > LONGEST_LINE) {
      throw new InputError(`${path} has a line of over a million characters. Give a table with one row on each line.`);
    }
  }
  if (rest !== '') yield rest;
}
