import { type ColumnDataType, type CreateTableBuilder, type Kysely, sql } from 'kysely';

type Columns = Record<string, ColumnDataType>;

export async function up(db: Kysely<unknown>): Promise<void> {
  const table = (name: string, key: string[], columns: Columns): CreateTableBuilder<string, string> =>
    Object.entries(columns)
      .reduce<CreateTableBuilder<string, string>>(
        (builder, [column, type]) => builder.addColumn(column, type),
        db.schema.createTable(name),
      )
      .addPrimaryKeyConstraint(`${name}_key`, key);

  await table('steps', ['step'], {
    step: 'integer',
    time: 'text',
    measured: 'integer',
    requests: 'integer',
    served_by_avs: 'integer',
    served_by_hvs: 'integer',
    gave_up: 'integer',
    waiting: 'integer',
    idle_avs: 'integer',
    idle_hvs: 'integer',
    occupied_avs: 'integer',
    occupied_hvs: 'integer',
    av_fares: 'real',
    hv_fares: 'real',
    av_km: 'real',
    hv_km: 'real',
    empty_km: 'real',
    mean_wait_minutes: 'real',
    system_earnings: 'real',
    operator_profit: 'real',
    driver_earnings: 'real',
    controller: 'text',
    drivers: 'text',
    solver: 'text',
    solve_ms: 'real',
    gap: 'real',
    refused: 'integer',
    state_hash: 'text',
  }).execute();

  await table('trips', ['request'], {
    request: 'integer',
    measured: 'integer',
    origin: 'text',
    destination: 'text',
    fare: 'real',
    pay: 'real',
    outcome: 'text',
    reason: 'text',
    requested_step: 'integer',
    matched_step: 'integer',
    pickup_step: 'integer',
    dropoff_step: 'integer',
    wait_minutes: 'real',
    vehicle: 'integer',
    fleet: 'text',
    vehicle_zone: 'text',
    pickup_km: 'real',
    ride_km: 'real',
  }).execute();

  await table('moves', ['step', 'vehicle'], {
    step: 'integer',
    vehicle: 'integer',
    measured: 'integer',
    fleet: 'text',
    origin: 'text',
    destination: 'text',
    arrival_step: 'integer',
    km: 'real',
  })
    .modifyEnd(sql`without rowid`)
    .execute();

  await table('zones', ['step', 'zone'], {
    step: 'integer',
    zone: 'text',
    requests: 'integer',
    served_by_avs: 'integer',
    served_by_hvs: 'integer',
    no_vehicle_near: 'integer',
    declined_by_drivers: 'integer',
    declined_by_controller: 'integer',
    mean_wait_minutes: 'real',
    idle_avs: 'integer',
    idle_hvs: 'integer',
    avs_sent_here: 'integer',
    hvs_moving_here: 'integer',
  })
    .modifyEnd(sql`without rowid`)
    .execute();

  await table('places', ['number'], {
    number: 'integer',
    zone: 'text',
    name: 'text',
    longitude: 'real',
    latitude: 'real',
  }).execute();

  await table('measures', ['name'], { name: 'text', value: 'real' }).execute();

  await table('measures_so_far', ['step'], { step: 'integer', measures: 'text' }).execute();

  await db.schema.createIndex('trips_by_request_time').on('trips').column('requested_step').execute();
  await db.schema.createIndex('trips_by_match_time').on('trips').column('matched_step').execute();
}
