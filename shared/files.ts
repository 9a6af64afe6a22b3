import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { codeOf, didYouMean, InputError, messageOf, OperatingError } from './errors.ts';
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
    return didYouMean(basename(path), siblings).replace(/ The choices.*/s, '');
  } catch {
    return '';
  }
}

/** Reads a file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string, what: string): string {
  if (requireFile(path, what) > LIMITS.inputFileBytes) {
    throw new InputError(`The ${what} ${path} is larger than the limit of ${LIMITS.inputFileBytes / 2 ** 20} MiB.`);
  }
  return decodeText(path, what);
}

export function readJsonFile(path: string, what: string): unknown {
  const text = readTextFile(path, what);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = messageOf(error).match(/position (\d+)/)?.[1];
    const line = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new InputError(`The ${what} ${path} is not valid JSON${line}: ${messageOf(error)}`);
  }
}

/** The encoding that a text's first bytes show: by a byte-order mark or, for UTF-16, by their zeros. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return 'utf-8';
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : undefined;
}

function decodeText(path: string, what: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(markedEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_INVALID_ENCODED_DATA') {
      throw new InputError(`The ${what} ${path} is not UTF-8 or UTF-16 text. Save it as plain text in UTF-8.`);
    }
    throw new InputError(`Cannot read the ${what} ${path}: ${messageOf(error)}`);
  }
}

/** Refuses to overwrite unless forced. Call it before slow work, so that the user hears at once. */
export function requireWritable(path: string, force: boolean): void {
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) throw new InputError(`${path} is a folder. Give --out the name of a file.`);
  if (!force) throw new InputError(`${path} already exists. Choose another name, or pass --force to replace it.`);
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
    throw new OperatingError(`Cannot write ${path}: ${messageOf(error)}`);
  }
}
