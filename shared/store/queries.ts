// Kysely builds and types the queries, and better-sqlite3 runs them at once, so that they fit in a read transaction.
// Kysely is slow to load: what every run needs, such as the event log, keeps to prepared SQL.

import type { Database } from 'better-sqlite3';
import {
  type Compilable,
  DummyDriver,
  Kysely,
  type SelectQueryBuilder,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  sql,
} from 'kysely';
import type { EventRow } from './event-log.ts';
import type { Tables } from './tables.ts';

/** A column that a writer may leave out is read as null. */
type RunFile = { [Name in keyof Tables]: Required<Tables[Name]> } & { events: EventRow };

/** The steps from `from` up to `to`, which is left out. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export const tables: Pick<Kysely<RunFile>, 'selectFrom'> = new Kysely<RunFile>({
  dialect: {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  },
});

/** Starts a query of the rows that have a step of the span in this column. */
export function during<Table extends keyof Tables>(
  table: Table,
  column: keyof RunFile[Table] & `${string}step`,
  { from, to }: Span,
): SelectQueryBuilder<RunFile, Table, object> {
  // Kysely cannot work out the builder's type while the table is not yet known.
  const rows = tables.selectFrom(table) as SelectQueryBuilder<RunFile, Table, object>;
  return rows.where(sql.ref(column), '>=', from).where(sql.ref(column), '<', to);
}

export function allRows<Row>(database: Database, query: Compilable<Row>): Row[] {
  const compiled = query.compile();
  return database.prepare<unknown[], Row>(compiled.sql).all(...compiled.parameters);
}

export function firstEvent(database: Database): EventRow {
  return allRows(database, tables.selectFrom('events').selectAll().where('seq', '=', 1))[0];
}
