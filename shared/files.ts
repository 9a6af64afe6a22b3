import { isUtf8 } from 'node:buffer';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { likelyEncoding, markedEncoding } from './encoding.ts';
import { didYouMean, InputError, messageOf, OperatingError } from './errors.ts';
import { LIMITS } from './limits.ts';

/** Refuses a path that is not a file, offering the nearest name in its folder. Returns the size in bytes. */
export function requireFile(path: string, what: string): number {
  if (!existsSync(path)) throw new InputError(`The ${what} ${path} does not exist. ${nearestFile(path)}`.trim());
  const stats = statSync(path);
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name the ${what} itself.`);
  return stats.size;
}

function nearestFile(path: string): string {
  try {
    const ending = basename(path).match(/\.[^.]+$/)?.[0] ?? '';
    const siblings = readdirSync(dirname(path)).filter((name) => name.endsWith(ending));
    return didYouMean(basename(path), siblings).replace(/ ?The choices.*/s, '');
  } catch {
    return '';
  }
}

export interface Decoding {
  /** That of a file whose first bytes do not show it. */
  readonly encoding?: string;
  /** Hears of a guessed encoding. The default is a process warning. */
  readonly note?: (text: string) => void;
}

/** Reads a file in UTF-8 or UTF-16, with or without a byte-order mark, or in a Windows code page. */
export function readTextFile(path: string, what: string, decoding?: Decoding): string {
  return decodeText(readBytes(path, what), path, what, decoding);
}

export function decodeText(bytes: Buffer, path: string, what: string, { encoding, note }: Decoding = {}): string {
  const known = markedEncoding(bytes) ?? encoding ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const chosen = known ?? likelyEncoding(bytes);
  // Unless it streams, Node 20 reads windows-1252 as Latin-1, which has no euro sign.
  const text = new TextDecoder(chosen).decode(bytes, { stream: chosen !== 'utf-8' });
  if (text.includes('\0')) throw new InputError(`The ${what} ${path} is not text. Save it as plain text in UTF-8.`);
  if (!known) {
    (note ?? process.emitWarning)(
      `The ${what} ${path} is not valid UTF-8, and is read as ${chosen}. If names look wrong, save it as UTF-8.`,
    );
  }
  return text;
}

export function readJsonFile(path: string, what: string, decoding?: Decoding): unknown {
  return parseJson(readTextFile(path, what, decoding), path, what);
}

export function parseJson(text: string, path: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const at = faultIn(text, message);
    const line = at < 0 ? '' : ` on line ${text.slice(0, at).split('\n').length}`;
    throw new InputError(`The ${what} ${path} is not valid JSON${line}: ${message.replace(/\s+/g, ' ')}`);
  }
}

/** Where `JSON.parse` stopped, or -1. Its message gives a position, or quotes the text from ten characters before. */
function faultIn(text: string, message: string): number {
  const [, quoted] = message.match(/, \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$/s) ?? [];
  if (quoted !== undefined) return text.indexOf(quoted) + 10;
  return Number(message.match(/position (\d+)/)?.[1] ?? -1);
}

function readBytes(path: string, what: string): Buffer {
  if (requireFile(path, what) > LIMITS.inputFileBytes) {
    throw new InputError(`The ${what} ${path} is larger than the limit of ${LIMITS.inputFileBytes / 2 ** 20} MiB.`);
  }
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read the ${what} ${path}: ${messageOf(error)}`);
  }
}

/** Refuses to overwrite unless forced. Call it before slow work, so that the user hears at once. */
export function requireWritable(path: string, force: boolean): void {
  const found = existsSync(path) ? statSync(path) : undefined;
  if (found?.isDirectory()) throw new InputError(`${path} is a folder. Give --out the name of a file.`);
  // Files are put in place by renaming, which would replace a device or a pipe.
  if (path === '-' || (found && !found.isFile())) {
    throw new InputError(`Only a file can be written, and ${path} is not one. Give --out the name of a file.`);
  }
  if (found && !force)
    throw new InputError(`${path} already exists. Choose another name, or pass --force to replace it.`);
}

export function makeParentFolder(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder of ${path}: ${messageOf(error)}. Choose another place.`);
  }
}

/** Writes the whole file or nothing: an interrupted write leaves what was there before. */
export function writeFileWhole(path: string, content: string, force: boolean): void {
  requireWritable(path, force);
  makeParentFolder(path);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new OperatingError(`Cannot write ${path}: ${messageOf(error)}. Make room, or choose another place.`);
  }
}
