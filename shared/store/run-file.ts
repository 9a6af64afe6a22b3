import { realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite, { type Database } from 'better-sqlite3';
import type { WorldEvent } from '../domain/events.ts';
import { codeOf, InputError, messageOf, OperatingError } from '../errors.ts';
import { makeParentFolder, requireFile, requireWritable } from '../files.ts';
import { EventLog } from './event-log.ts';
import { foldLog } from './fold-log.ts';
import { readableCopyOf } from './readable-copy.ts';
import { lockRun } from './run-lock.ts';
import { readHeader } from './salvage.ts';
import { isSalvaged, salvageLog } from './salvaged-log.ts';

/** Kept in SQLite's `user_version`. A new migration or a changed event raises it. */
export const FORMAT_VERSION = 4;
/** "MXFL", kept in SQLite's `application_id`. */
const APPLICATION_ID = 0x4d58464c;
const BUSY_TIMEOUT_MS = 30_000;
const SETTLE_MS = 500;

/** Makes a run file that holds its first events. It appears whole, and replaces another only then. */
export async function createRunFile(path: string, force: boolean, fill: (log: EventLog) => void): Promise<void> {
  requireWritable(path, force);
  makeParentFolder(path);
  const unlock = lockRun(path);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    // In a container, a process that was killed here had the same id.
    for (const suffix of ['', '-wal', '-shm', '-journal']) rmSync(draft + suffix, { force: true });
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
    if (!mayBeFull(codeOf(error))) throw writeFailure(path, error);
    throw new OperatingError(`Cannot write ${path}: ${messageOf(error)}. The disk may be full: make room.`);
  } finally {
    rmSync(draft, { force: true });
    unlock();
  }
}

export function startWith(events: readonly WorldEvent[]): (log: EventLog) => void {
  return (log) => log.append(0, events);
}

export function openForReading(path: string): Database {
  return requireWhole(open(path, true));
}

/** Like `openForReading`, but a file that is cut short gives what is left of its log, for `foldLog` with `untilStep`. */
export function openForRescue(path: string): Database {
  return open(path, true);
}

/** Holds a run file open for as long as one reading takes. */
export function readRunFile<T>(path: string, read: (database: Database) => T): T {
  const database = openForReading(path);
  try {
    return read(database);
  } finally {
    database.close();
  }
}

export function runIdOf(path: string): string {
  return readRunFile(path, (database) => new EventLog(database).runId());
}

export async function openForWriting(path: string): Promise<Database> {
  const database = requireWhole(open(path, false));
  try {
    if (formatOf(database) < FORMAT_VERSION) await upgrade(database);
    await useWriteAheadLog(database);
    database.pragma('synchronous = FULL');
    // On macOS, a sync without this stops at the drive's cache.
    database.pragma('fullfsync = ON');
    return database;
  } catch (error) {
    database.close();
    throw writeFailure(path, error);
  }
}

/**
 * Folds the write-ahead log into the file, so that it can be copied alone and read on a read-only disk. It waits a
 * moment for others to close the file. One who keeps it open leaves it whole, but in write-ahead mode.
 */
export async function settle(path: string, patienceMs = SETTLE_MS): Promise<void> {
  for (const untilMs = performance.now() + patienceMs; ; await sleep(20)) {
    let database: Database | undefined;
    try {
      database = new Sqlite(path, { fileMustExist: true, timeout: 0 });
      database.pragma('wal_checkpoint(TRUNCATE)');
      database.pragma('journal_mode = DELETE');
      return;
    } catch (error) {
      // If the disk is full, the file is complete with its write-ahead log beside it.
      if (!isBusy(error) || performance.now() > untilMs) return;
    } finally {
      database?.close();
    }
  }
}

/** Whether another connection holds the lock that was needed. */
export function isBusy(error: unknown): boolean {
  return codeOf(error)?.startsWith('SQLITE_BUSY') ?? false;
}

/** Whether a write would go through now. It does not wait. */
export function isWritable(database: Database): boolean {
  try {
    database.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE; COMMIT');
    return true;
  } catch (error) {
    if (isBusy(error)) return false;
    throw writeFailure(database.name, error);
  } finally {
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }
}

/** Explains a failed write to a run file. Errors that are not SQLite's or the system's pass through. */
export function writeFailure(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (!code) return error;
  const cure = mayBeFull(code)
    ? `The disk may be full: make room, then run "mixfleet resume ${path}"`
    : isBusy(error)
      ? 'Another program is writing to it: end its transaction'
      : 'Check the folder and its permissions';
  return new OperatingError(`Cannot write ${path}: ${messageOf(error)}. ${cure}. Steps already stored are safe.`);
}

function mayBeFull(code = ''): boolean {
  return code === 'SQLITE_FULL' || code === 'ENOSPC' || code.startsWith('SQLITE_IOERR');
}

/** With a write-ahead log, readers never hold up the world. SQLite does not wait when two processes switch at once. */
async function useWriteAheadLog(database: Database): Promise<void> {
  for (const untilMs = performance.now() + BUSY_TIMEOUT_MS; ; await sleep(20)) {
    try {
      database.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (!isBusy(error) || performance.now() > untilMs) throw error;
    }
  }
}

/** SQLite cannot read a file in write-ahead mode where it cannot write beside it, so there a copy is opened. */
function open(path: string, readonly: boolean, isCopy = false): Database {
  requireFile(path, 'run file');
  let database: Database | undefined;
  try {
    database = new Sqlite(path, { readonly, fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
    if (database.pragma('application_id', { simple: true }) === APPLICATION_ID && !endsInsidePage(database)) {
      requireKnownFormat(path, formatOf(database));
      database.prepare('SELECT count(*) FROM sqlite_schema').get();
      return database;
    }
    database.close();
  } catch (error) {
    database?.close();
    const code = codeOf(error);
    if (!code || (!readonly && mayBeFull(code))) throw writeFailure(path, error);
    if (readonly && !isCopy && /^SQLITE_(CANTOPEN|READONLY)/.test(code)) {
      const copy = open(readableCopyOf(path), true, true);
      return Object.create(copy, { name: { value: path } });
    }
    if (code !== 'SQLITE_NOTADB' && code !== 'SQLITE_CORRUPT') {
      throw new InputError(`Cannot open the run file ${path}: ${messageOf(error)}.`);
    }
  }
  const header = readHeader(path);
  if (!header || (header.applicationId ?? APPLICATION_ID) !== APPLICATION_ID) throw foreign(path);
  requireKnownFormat(path, header.userVersion ?? FORMAT_VERSION);
  return salvageLog(path);
}

/** SQLite would fill the page with zeros. A full disk also leaves part of a page, but the write-ahead log has all of it. */
function endsInsidePage(database: Database): boolean {
  const pageBytes = database.pragma('page_size', { simple: true }) as number;
  if (statSync(database.name).size % pageBytes === 0) return false;
  return !statSync(`${realpathSync(database.name)}-wal`, { throwIfNoEntry: false })?.size;
}

function requireWhole(database: Database): Database {
  if (!isSalvaged(database)) return database;
  try {
    foldLog(database);
  } finally {
    database.close();
  }
  throw new Error('Folding a salvaged log must end by naming its last good step.');
}

function requireKnownFormat(path: string, format: number): void {
  if (format <= FORMAT_VERSION) return;
  throw new InputError(
    `${path} comes from a newer mixfleet: its format version is ${format}, and this one reads up to ${FORMAT_VERSION}. Upgrade mixfleet.`,
  );
}

function foreign(path: string): InputError {
  return new InputError(`${path} is not a mixfleet run file. Name a file written by "mixfleet run --out".`);
}

export function formatOf(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

async function upgrade(database: Database): Promise<void> {
  const { migrate } = await import('../../migrations/index.ts');
  await migrate(database, FORMAT_VERSION);
}
