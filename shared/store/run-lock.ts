import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { codeOf, InputError, messageOf, RunInUse } from '../errors.ts';

/**
 * Takes the right to write a run's log, and returns how to give it up. The lock is an exclusive SQLite transaction on
 * an empty file beside the run, so the system releases it however its holder dies.
 */
export function lockRun(runPath: string): () => void {
  const path = `${existsSync(runPath) ? realpathSync(runPath) : runPath}-lock`;
  const inode = (): number | undefined => statSync(path, { throwIfNoEntry: false })?.ino;
  let lock: Sqlite.Database | undefined;
  try {
    new Sqlite(path).close();
    const opened = inode();
    lock = new Sqlite(path, { timeout: 0 });
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
    // The last holder deletes the file, and a lock on a deleted file would exclude nobody.
    if (opened === undefined || opened !== inode()) throw Object.assign(new Error(), { code: 'SQLITE_BUSY' });
  } catch (error) {
    lock?.close();
    if (codeOf(error) === 'SQLITE_BUSY') {
      throw new RunInUse(`${runPath} is being written by a running twin. Stop that one first, or use another file.`);
    }
    throw new InputError(`Cannot write beside ${runPath}: ${messageOf(error)}. Check the folder's permissions.`);
  }
  return () => {
    if (!lock.open) return;
    // Windows deletes no file that is open, so there the lock goes first, and a next holder's file is safe.
    const deleted = tryToDelete(path);
    lock.close();
    if (!deleted) tryToDelete(path);
  };
}

function tryToDelete(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch {
    return false;
  }
}
