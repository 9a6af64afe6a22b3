import { statSync } from 'node:fs';
import { type Entry, openPromise } from 'yauzl';
import { InputError, messageOf } from '../../shared/errors.ts';
import { type Content, requireNoBomb } from './text.ts';

/** A file in a zip. Reading it fails if it unpacks to more than `bytes`. */
export interface Zipped extends Content {
  readonly name: string;
  readonly bytes: number;
}

/** Folders, hidden files, and what macOS and Spark leave beside the real ones. */
const BOOKKEEPING = /(^|\/)(\.[^/]*|_[^/]*)$|^__MACOSX\/|\/$/;
const MOST_ENTRIES = 10_000;

export async function filesInZip(path: string): Promise<Zipped[]> {
  const entries: Entry[] = [];
  try {
    const zip = await openPromise(path);
    for await (const entry of zip.eachEntry()) {
      if (entries.push(entry) > MOST_ENTRIES) throw new Error(`it holds over ${MOST_ENTRIES} files`);
    }
  } catch (error) {
    throw new InputError(
      `Cannot read ${path} as a zip archive or a workbook: ${messageOf(error).replace(/\.$/, '')}. Give a whole one; a download may have been cut short.`,
    );
  }
  if (entries.some((entry) => entry.isEncrypted())) throw new InputError(`${path} has a password. Unpack it first.`);
  const total = (size: 'compressedSize' | 'uncompressedSize'): number =>
    entries.reduce((bytes, entry) => bytes + entry[size], 0);
  requireNoBomb(path, Math.min(total('compressedSize'), statSync(path).size), total('uncompressedSize'));
  return entries
    .filter(({ fileName }) => !BOOKKEEPING.test(fileName))
    .map((entry) => ({
      name: entry.fileName,
      path: `${path}/${entry.fileName}`,
      bytes: entry.uncompressedSize,
      async open() {
        const zip = await openPromise(path, { autoClose: false });
        // The file stays open until the stream has ended.
        return zip.openReadStreamPromise(entry).finally(() => zip.close());
      },
    }));
}
