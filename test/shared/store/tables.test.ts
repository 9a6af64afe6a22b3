import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { migrate } from '../../../migrations/index.ts';
import { TABLE_NAMES, TABLES } from '../../../shared/store/tables.ts';

// Queries are typed by the description, so they are only as right as it is.
test.each(TABLE_NAMES)(
  '%s is described with the columns that the migrations give it, in their order',
  async (table) => {
    const database = new Sqlite(':memory:');
    await migrate(database, 0);
    const migrated = database.prepare('SELECT name FROM pragma_table_info(?)').pluck().all(table);
    database.close();
    expect(Object.keys(TABLES[table].shape)).toEqual(migrated);
  },
);
