import Sqlite, { type Database } from 'better-sqlite3';
import { InputError } from '../errors.ts';
import { TABLE_NAMES } from './tables.ts';

const DERIVED: readonly string[] = [...TABLE_NAMES, 'inputs'];

export function stepsInTables(database: Database): number {
  return database.prepare<[], number | null>('SELECT max(step) + 1 FROM steps').pluck().get() ?? 0;
}

export function missingTables(database: Database): string[] {
  const present = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  const isFirstFormat = database.pragma('user_version', { simple: true }) === 1;
  return DERIVED.filter((table) => !present.includes(table) && !(isFirstFormat && table === 'standing'));
}

export function requireTables(database: Database): void {
  const missing = missingTables(database);
  if (missing.length === 0) return;
  throw new InputError(
    `${database.name} lacks tables: ${missing.join(', ')}. Make them again with: mixfleet replay ${database.name} --rebuild`,
  );
}

/** SQL that empties every derived table, and first makes any that were dropped as the migrations would. */
export async function resetTablesSql(database: Database): Promise<string> {
  const { migrate } = await import('../../migrations/index.ts');
  const model = new Sqlite(':memory:');
  try {
    await migrate(model, 0);
    const definitions = model.prepare(
      'SELECT sql FROM sqlite_schema WHERE tbl_name = ? AND sql NOTNULL ORDER BY rowid',
    );
    const makes = missingTables(database).flatMap((table) => definitions.pluck().all(table));
    return [...makes, ...DERIVED.map((table) => `DELETE FROM ${table}`)].join(';\n');
  } finally {
    model.close();
  }
}
