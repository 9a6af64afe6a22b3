import type { Database } from 'better-sqlite3';
import { Kysely, type Migration, Migrator, SqliteDialect } from 'kysely';
import * as eventLog from './0001-event-log.ts';
import * as projections from './0002-projections.ts';
import * as inputs from './0003-inputs.ts';
import * as coordinates from './0004-coordinates.ts';
import * as levers from './0005-levers.ts';
import * as stages from './0006-stages.ts';

const MIGRATIONS: Record<string, Migration> = {
  '0001-event-log': eventLog,
  '0002-projections': projections,
  '0003-inputs': inputs,
  '0004-coordinates': coordinates,
  '0005-levers': levers,
  '0006-stages': stages,
};

/** Brings a run file's tables up to date, wholly or not at all. */
export async function migrate(database: Database, formatVersion: number): Promise<void> {
  const db = new Kysely<unknown>({ dialect: new SqliteDialect({ database }) });
  const migrator = new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } });
  // Kysely runs no transaction around SQLite migrations, although SQLite can roll them back.
  database.exec('BEGIN IMMEDIATE');
  const { error } = await migrator.migrateToLatest();
  if (error) {
    if (database.inTransaction) database.exec('ROLLBACK');
    throw error;
  }
  database.pragma(`user_version = ${formatVersion}`);
  database.exec('COMMIT');
}
