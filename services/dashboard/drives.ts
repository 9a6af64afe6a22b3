import type { Database } from 'better-sqlite3';
import type { NotNull } from 'kysely';
import { hasPositions } from '../../shared/domain/driving.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { allRows, during, type Span } from '../../shared/store/queries.ts';
import type { TripRow } from '../../shared/store/tables.ts';
import { routesOf } from '../../shared/streets/routes.ts';

const ENDS = ['origin_longitude', 'origin_latitude', 'destination_longitude', 'destination_latitude'] as const;
const POINTS = ['vehicle_longitude', 'vehicle_latitude', ...ENDS] as const;
const PLACES = ['vehicle_zone', 'origin', 'destination'] as const;
const STEPS = ['matched_step', 'pickup_step', 'dropoff_step'] as const;
const COLUMNS = ['vehicle', 'fleet', 'request', ...PLACES, ...STEPS] as const;

/** A served trip. A move is read as one too: its request is -1, and its pickup is where and when it sets off. */
export type Drive = { [Column in (typeof COLUMNS)[number]]: NonNullable<TripRow[Column]> } & Pick<
  TripRow,
  (typeof POINTS)[number]
>;

/** The drives that set off in a span, and end after the given step, if there is one. */
export function drivesOf(database: Database, scenario: Scenario, span: Span, endAfter = -1): Drive[] {
  // A run file of the first format has no columns for points.
  const withPoints = hasPositions(scenario);
  const trips = during('trips', 'matched_step', span)
    .where('dropoff_step', '>', endAfter)
    .select(COLUMNS)
    .$narrowType<Record<(typeof COLUMNS)[number], NotNull>>()
    .$if(withPoints, (query) => query.select(POINTS));
  const moves = during('moves', 'step', span)
    .where('arrival_step', '>', endAfter)
    .select(({ lit }) => ['vehicle', 'fleet', lit(-1).as('request'), 'origin as vehicle_zone', 'origin', 'destination'])
    .select(['step as matched_step', 'step as pickup_step', 'arrival_step as dropoff_step'])
    .$if(withPoints, (query) =>
      query.select(['origin_longitude as vehicle_longitude', 'origin_latitude as vehicle_latitude', ...ENDS]),
    );
  return [...allRows(database, trips), ...allRows(database, moves)];
}

/** The longitude and latitude of a drive's start, pickup and end. */
export function pointsOf(drive: Drive): number[] {
  return POINTS.map((column) => drive[column] ?? Number.NaN);
}

/** The edges of the streets that a drive takes to its pickup, or from there on. */
export function wayOf(scenario: Scenario, drive: Drive, leg: 'pickup' | 'onward'): readonly number[] {
  const step = leg === 'pickup' ? drive.matched_step : drive.pickup_step;
  const ends = pointsOf(drive).slice(leg === 'pickup' ? 0 : 2);
  return routesOf(scenario)(step, [ends[0], ends[1]], [ends[2], ends[3]])?.edges ?? [];
}
