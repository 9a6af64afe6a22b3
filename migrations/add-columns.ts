import type { ColumnDataType, Kysely } from 'kysely';

/** By table: each new column's type, and its value in the rows that are there. */
export type AddedColumns = Record<string, Record<string, readonly [ColumnDataType, number | null]>>;

/** A table that was dropped is passed over, as a rebuild makes it again. */
export async function addColumns(db: Kysely<unknown>, tables: AddedColumns): Promise<void> {
  const present = (await db.introspection.getTables()).map(({ name }) => name);
  for (const [table, columns] of Object.entries(tables).filter(([name]) => present.includes(name))) {
    for (const [column, [type, value]] of Object.entries(columns)) {
      await db.schema
        .alterTable(table)
        .addColumn(column, type, (added) => added.defaultTo(value))
        .execute();
    }
  }
}
