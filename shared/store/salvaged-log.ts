import Sqlite, { type Database } from 'better-sqlite3';
import { salvageRows } from './salvage.ts';

/** A temporary database with the events that are left in a broken file. It goes by that file's name in messages. */
export function salvageLog(path: string): Database {
  const database = new Sqlite('');
  database.exec('CREATE TABLE events (seq integer PRIMARY KEY, step integer, type, version integer, checksum, data)');
  const insert = database.prepare(
    'INSERT OR IGNORE INTO events VALUES (@seq, @step, @type, @version, @checksum, @data)',
  );
  database.transaction(() => {
    for (const row of salvageRows(path)) insert.run(row);
  })();
  return Object.create(database, { name: { value: path }, salvaged: { value: true } });
}

export function isSalvaged(database: Database): boolean {
  return 'salvaged' in database;
}
