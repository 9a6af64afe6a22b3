import { join } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { type RunOptions, type RunResult, run } from '../../index.ts';
import type { EventOf, WorldEvent } from '../../shared/domain/events.ts';
import { parseData } from '../../shared/store/event-data.ts';
import { TABLE_NAMES } from '../../shared/store/tables.ts';
import { tempFolder } from './folders.ts';

export type KeptRun = RunResult & { readonly file: string };

/** Runs through the library, and keeps the run file until the test ends. */
export function runKept(options: RunOptions): Promise<KeptRun> {
  return run({ out: join(tempFolder(), 'run.db'), ...options }) as Promise<KeptRun>;
}

export function query(file: string, sql: string, parameters: object = {}) {
  return using(new Sqlite(file, { readonly: true }), (database) => database.prepare(sql).all(parameters));
}

/** Changes a file behind mixfleet's back. */
export function alter(file: string, sql: string): void {
  using(new Sqlite(file), (database) => database.exec(sql));
}

export function eventsOf<T extends WorldEvent['type']>(file: string, type: T): (EventOf<T> & { step: number })[] {
  const rows = query(file, 'SELECT step, data FROM events WHERE type = @type ORDER BY seq', { type });
  return rows.map(({ step, data }) => ({ type, step, ...parseData(data) }));
}

/** All the events, in their order. */
export function logOf(file: string): (WorldEvent & { step: number })[] {
  const rows = query(file, 'SELECT step, type, data FROM events ORDER BY seq');
  return rows.map(({ step, type, data }) => ({ type, step, ...parseData(data) }));
}

/** Every row of the projector's tables, by table. */
export function tablesOf(file: string) {
  return Object.fromEntries(TABLE_NAMES.map((table) => [table, query(file, `SELECT * FROM ${table} ORDER BY 1, 2`)]));
}

export function emptyTables(file: string): void {
  alter(file, TABLE_NAMES.map((table) => `DELETE FROM ${table};`).join(''));
}

function using<T>(database: Database, use: (database: Database) => T): T {
  try {
    return use(database);
  } finally {
    database.close();
  }
}
