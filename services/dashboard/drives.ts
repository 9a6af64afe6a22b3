import type { Database } from 'better-sqlite3';
import type { NotNull } from 'kysely';
import { roundTo } from '../../shared/collections.ts';
import { hasPositions } from '../../shared/domain/driving.ts';
import { stepAfter } from '../../shared/domain/waits.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { allRows, during, type Span } from '../../shared/store/queries.ts';
import { formatOf } from '../../shared/store/run-file.ts';
import type { TripRow } from '../../shared/store/tables.ts';
import { routesOf } from '../../shared/streets/routes.ts';
import type { DriveTimes } from './api.ts';

const ENDS = ['origin_longitude', 'origin_latitude', 'destination_longitude', 'destination_latitude'] as const;
const POINTS = ['vehicle_longitude', 'vehicle_latitude', ...ENDS] as const;
const PLACES = ['vehicle_zone', 'origin', 'destination'] as const;
const STEPS = ['matched_step', 'pickup_step', 'dropoff_step'] as const;
const COLUMNS = ['vehicle', 'fleet', 'request', ...PLACES, ...STEPS] as const;
const MINUTES = ['departed_minute', 'arrived_minute', 'pickup_minute', 'dropoff_minute'] as const;
const FIRST_FORMAT_WITH_MINUTES = 4;

/** A served trip. A move is read as one too: its request is -1, and its pickup is where and when it sets off. */
export type Drive = { [Column in (typeof COLUMNS)[number]]: NonNullable<TripRow[Column]> } & Pick<
  TripRow,
  (typeof POINTS | typeof MINUTES)[number]
>;

/** The drives that were ordered in a span, and end in the given step or later, if there is one. */
export function drivesOf(database: Database, scenario: Scenario, span: Span, endFrom = 0): Drive[] {
  // A run file of an earlier format has no columns for points, or for minutes.
  const withPoints = hasPositions(scenario);
  const withMinutes = formatOf(database) >= FIRST_FORMAT_WITH_MINUTES;
  const trips = during('trips', 'matched_step', span)
    .where('dropoff_step', '>=', endFrom)
    .select(COLUMNS)
    .$narrowType<Record<(typeof COLUMNS)[number], NotNull>>()
    .$if(withPoints, (query) => query.select(POINTS))
    .$if(withMinutes, (query) => query.select(MINUTES));
  const moves = during('moves', 'step', span)
    .where('arrival_step', '>=', endFrom)
    .select(({ lit }) => ['vehicle', 'fleet', lit(-1).as('request'), 'origin as vehicle_zone', 'origin', 'destination'])
    .select(['step as matched_step', 'step as pickup_step', 'arrival_step as dropoff_step'])
    .$if(withPoints, (query) =>
      query.select(['origin_longitude as vehicle_longitude', 'origin_latitude as vehicle_latitude', ...ENDS]),
    )
    .$if(withMinutes, (query) =>
      query.select(({ selectFrom }) => {
        const cancelled = selectFrom('trips').whereRef('trips.request', '=', 'moves.cancelled_request');
        return [
          cancelled.select('departed_minute').as('departed_minute'),
          cancelled.select('cancelled_minute').as('dropoff_minute'),
        ];
      }),
    );
  return [...allRows(database, trips), ...allRows(database, moves)];
}

/** One drive for each vehicle that is not free as a step ends. A queued ride takes over in the step that it sets off in. */
export function underWayIn(step: number, drives: readonly Drive[], stepMinutes: number): Drive[] {
  const byVehicle = new Map<number, Drive>();
  for (const drive of drives) {
    if (Math.max(drive.dropoff_step, stepAfter(drive.dropoff_minute ?? 0, stepMinutes)) <= step) continue;
    const other = byVehicle.get(drive.vehicle) ?? drive;
    const [earlier, later] = other.matched_step < drive.matched_step ? [other, drive] : [drive, other];
    byVehicle.set(drive.vehicle, timesOf(later, stepMinutes)[0] < step + 1 ? later : earlier);
  }
  return [...byVehicle.values()];
}

export function timesOf(drive: Drive, stepMinutes: number): DriveTimes {
  const inSteps = (minute: number | null | undefined, step: number): number =>
    typeof minute === 'number' ? roundTo(minute / stepMinutes, 3) : step;
  const departed = inSteps(drive.departed_minute, drive.matched_step);
  const atPickup = Math.max(departed, drive.pickup_step);
  return [
    departed,
    inSteps(drive.arrived_minute, atPickup),
    inSteps(drive.pickup_minute, atPickup),
    Math.max(departed, inSteps(drive.dropoff_minute, drive.dropoff_step)),
  ];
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
