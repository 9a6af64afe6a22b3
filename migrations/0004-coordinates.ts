import type { Kysely } from 'kysely';

const ENDS = ['origin_longitude', 'origin_latitude', 'destination_longitude', 'destination_latitude'];
const ADDED = { trips: [...ENDS, 'vehicle_longitude', 'vehicle_latitude'], moves: ENDS };

export async function up(db: Kysely<unknown>): Promise<void> {
  const present = (await db.introspection.getTables()).map(({ name }) => name);
  // A user may have dropped a derived table. Rebuilding makes it again, with these columns.
  for (const [table, columns] of Object.entries(ADDED).filter(([name]) => present.includes(name))) {
    for (const column of columns) await db.schema.alterTable(table).addColumn(column, 'real').execute();
  }
  await db.schema
    .createTable('standing')
    .addColumn('step', 'integer', (column) => column.primaryKey())
    .addColumn('vehicles', 'blob')
    .execute();
}
