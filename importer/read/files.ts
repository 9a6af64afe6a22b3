import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, messageOf } from '../../shared/errors.ts';
import { requireFile } from '../../shared/files.ts';

const TRIP_FILE = /\.(parquet|parq|pq|[ct]sv|([ct]sv|txt)\.gz)$|^part-[\w-]+(\.gz)?$/i;
/** A folder's other files often have these endings, so they count only where it has none of the above. */
const OTHER_TRIP_FILE = /\.(xlsx|zip|(json|jsonl|ndjson)(\.gz)?)$/i;
/** Hidden files, Excel's locks, and the markers that Spark leaves beside its parts. */
const BOOKKEEPING = /^[._]|^~\$/;

/** The files named, and those in the folders named at any depth. A file reached twice is listed once. */
export function listTripFiles(paths: readonly string[]): string[] {
  if (paths.length === 0) throw new InputError('Name at least one trip file or folder.');
  const byRealPath = new Map<string, string>();
  for (const path of paths) {
    const isFolder = existsSync(path) && statSync(path).isDirectory();
    const files = isFolder ? tripFilesIn(path) : [path];
    if (files.length === 0)
      throw new InputError(
        `The folder ${path} holds no Parquet, CSV, TSV, JSON, zip or Excel files. Name one that does.`,
      );
    for (const file of files) {
      requireFile(file, 'trip file');
      byRealPath.set(realpathSync(file), file);
    }
  }
  return [...byRealPath.keys()].sort().map((real) => byRealPath.get(real) as string);
}

function tripFilesIn(folder: string): string[] {
  const files = filesIn(folder);
  const [usual, others] = [TRIP_FILE, OTHER_TRIP_FILE].map((names) =>
    files.filter((file) => names.test(basename(file))),
  );
  return usual.length > 0 ? usual : others;
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (BOOKKEEPING.test(entry.name)) return [];
      if (entry.isDirectory()) return filesIn(join(folder, entry.name));
      return join(folder, entry.name);
    });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`Cannot list the folder ${folder}: ${messageOf(error)}`);
  }
}
