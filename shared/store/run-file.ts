import { renameSync, rmSync } from 'node:fs';
import Sqlite, { type Database } from 'better-sqlite3';
import type { WorldEvent } from '../domain/events.ts';
import { codeOf, InputError, messageOf, OperatingError } from '../errors.ts';
import { makeParentFolder, requireFile, requireWritable } from '../files.ts';
import { EventLog } from './event-log.ts';
import { lockRun } from './run-lock.ts';

/** Kept in SQLite's `user_version`. A new migration or a changed event raises it. */
export const FORMAT_VERSION = 1;
/** "MXFL", kept in SQLite's `application_id`. */
const APPLICATION_ID = 0x4d58464c;
const BUSY_TIMEOUT_MS = 30_000;

/** Makes a run file that holds its first events. It appears whole, and replaces another only then. */
export async function createRunFile(path: string, force: boolean, fill: (log: EventLog) => void): Promise<void> {
  requireWritable(path, force);
  makeParentFolder(path);
  const unlock = lockRun(path);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const database = new Sqlite(draft);
    try {
      database.pragma(`application_id = ${APPLICATION_ID}`);
      await upgrade(database);
      database.transaction(() => fill(new EventLog(database)))();
      database.pragma('journal_mode = WAL');
    } finally {
      database.close();
    }
    for (const suffix of ['-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
    renameSync(draft, path);
  } catch (error) {
    throw writeFailure(path, error);
  } finally {
    rmSync(draft, { force: true });
    unlock();
  }
}

export function startWith(events: readonly WorldEvent[]): (log: EventLog) => void {
  return (log) => log.append(0, events);
}

export function openForReading(path: string): Database {
  return open(path, true);
}

export async function openForWriting(path: string): Promise<Database> {
  const database = open(path, false);
  try {
    if (formatOf(database) < FORMAT_VERSION) await upgrade(database);
    // With a write-ahead log, readers never hold up the world.
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = FULL');
    return database;
  } catch (error) {
    database.close();
    throw writeFailure(path, error);
  }
}

/** Folds the write-ahead log into the file, so that it can be copied alone and read on a read-only disk. */
export function settle(path: string): void {
  const database = new Sqlite(path, { fileMustExist: true, timeout: 0 });
  try {
    database.pragma('journal_mode = DELETE');
  } catch {
    // Someone has it open, or the disk is full. The file is complete with its write-ahead log beside it.
  } finally {
    database.close();
  }
}

/** Explains a failed write to a run file. Errors that are not SQLite's or the system's pass through. */
export function writeFailure(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (!code) return error;
  const full = code === 'SQLITE_FULL' || code === 'ENOSPC' || code.startsWith('SQLITE_IOERR');
  const cure = full ? 'The disk may be full: make room' : 'Check the folder and its permissions';
  return new OperatingError(`Cannot write ${path}: ${messageOf(error)}. ${cure}. Steps already stored are safe.`);
}

function open(path: string, readonly: boolean): Database {
  requireFile(path, 'run file');
  let database: Database | undefined;
  try {
    database = new Sqlite(path, { readonly, fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
    if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw foreign(path);
    const format = formatOf(database);
    if (format > FORMAT_VERSION) {
      throw new InputError(
        `${path} comes from a newer mixfleet: its format version is ${format}, and this one reads up to ${FORMAT_VERSION}. Upgrade mixfleet.`,
      );
    }
    return database;
  } catch (error) {
    database?.close();
    if (codeOf(error) === 'SQLITE_NOTADB') throw foreign(path);
    throw codeOf(error) ? new InputError(`Cannot open the run file ${path}: ${messageOf(error)}.`) : error;
  }
}

function foreign(path: string): InputError {
  return new InputError(`${path} is not a mixfleet run file. Name a file written by "mixfleet run --out".`);
}

function formatOf(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

async function upgrade(database: Database): Promise<void> {
  const { migrate } = await import('../../migrations/index.ts');
  await migrate(database, FORMAT_VERSION);
}
