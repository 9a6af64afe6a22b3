import { createReadStream } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { TextDecoder } from 'node:util';
import { createGunzip } from 'node:zlib';
import { likelyEncoding, markedEncoding } from '../../shared/encoding.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { TextOptions } from './table.ts';

export const LONGEST_LINE = 2 ** 20;
/** Trip records shrink about five times. Past its first few megabytes, a file that shrank this much is no table. */
const BOMB = { ratio: 200, afterBytes: 8 * 2 ** 20 };
export const GZIP_MAGIC = '\x1f\x8b';

/** A file, or one inside an archive, that can be read from its start any number of times. */
export interface Content {
  readonly path: string;
  readonly isGzipped?: boolean;
  open(): Readable | Promise<Readable>;
}

export function fileContent(path: string, isGzipped: boolean): Content {
  return { path, isGzipped, open: () => createReadStream(path) };
}

export function requireNoBomb(path: string, packedBytes: number, unpackedBytes: number): void {
  if (unpackedBytes <= BOMB.afterBytes || unpackedBytes <= BOMB.ratio * packedBytes) return;
  throw new InputError(
    `${path} unpacks to over ${BOMB.ratio} times its size, which trip records do not. If it is sound, unpack it first.`,
  );
}

export async function* bytesOf({ path, isGzipped, open }: Content): AsyncIterable<Buffer> {
  let file: Readable | undefined;
  try {
    file = await open();
    const gunzip = isGzipped ? pipeline(file, createGunzip({ chunkSize: 2 ** 16 }), () => {}) : undefined;
    let unpacked = 0;
    for await (const chunk of gunzip ?? file) {
      unpacked += chunk.length;
      if (gunzip) requireNoBomb(path, gunzip.bytesWritten, unpacked);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot read ${path}: ${messageOf(error)}. Give a whole file; a download may have been cut short.`,
    );
  } finally {
    file?.destroy();
  }
}

/** For a format that cannot be read in pieces. */
export async function wholeOf(content: Content, cure: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of bytesOf(content)) {
    bytes += chunk.length;
    if (bytes > LIMITS.inputFileBytes) throw tooLarge(content.path, cure);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function tooLarge(path: string, cure: string): InputError {
  return new InputError(`${path} holds over ${LIMITS.inputFileBytes / 2 ** 20} MiB. ${cure}`);
}

/** Enough of the text to tell its format. */
export async function headOf(content: Content): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of bytesOf(content)) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes >= 2 ** 16) break;
  }
  const head = Buffer.concat(chunks);
  return new TextDecoder(head.length > 1 ? markedEncoding(head) : undefined).decode(head);
}

export function requireEncoding(encoding: string): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw new InputError(`--encoding is "${encoding}", which is unknown. Try utf-8, windows-1252 or shift_jis.`);
  }
}

/** A file's text, in pieces that end at a line's end, which is always "\n". Only the last piece may lack one. */
export async function* textOf(content: Content, options: TextOptions): AsyncIterable<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  for await (const bytes of bytesOf(content)) {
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
      throw new InputError(
        `${content.path} has a line of over a million characters. Give a table with one row on each line.`,
      );
    }
  }
  if (rest !== '') yield rest;
}
