import { type Kysely, sql } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('inputs')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('step', 'integer', (column) => column.notNull())
    .addColumn('type', 'text', (column) => column.notNull())
    .addColumn('request', 'integer')
    .modifyEnd(sql`without rowid`)
    .execute();
  await db.schema.createIndex('inputs_by_request').on('inputs').column('request').execute();
}
