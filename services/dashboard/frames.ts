import { perObject } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { COMING_FREE_MINUTES } from '../../shared/domain/coming-free.ts';
import { hasPositions } from '../../shared/domain/driving.ts';
import { ridesOf } from '../../shared/domain/roads.ts';
import { minutesToBoard } from '../../shared/domain/stages.ts';
import { driverRates } from '../../shared/domain/zone-values.ts';
import { MEASURE_KEYS, MEASURES } from '../../shared/protocol/measure-table.ts';
import { depotsOf } from '../../shared/scenario/depots.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { allRows, during, tables } from '../../shared/store/queries.ts';
import { unpackStanding } from '../../shared/store/standing.ts';
import type { TripRow } from '../../shared/store/tables.ts';
import type { Drives, Frame, ZoneDetails } from './api.ts';
import { drivesOf, pointsOf, timesOf, underWayIn, wayOf } from './drives.ts';
import type { RunRecord } from './run-record.ts';

const DETAIL_STEPS = 30;
const DETAIL_ROWS = 200;
/** A pickup and a ride, each stretched by the most that noise is likely to add. */
const LONGEST_DRIVE_LEGS = 4;

const longestDriveSteps = perObject(({ travel, clock, demand }: Scenario) => {
  const minutes = Math.max(...travel.map((period) => Math.max(...period.minutes.map((row) => Math.max(...row)))));
  const longest = demand.recorded?.reduce((most, { rideMinutes = 0 }) => Math.max(most, rideMinutes), minutes);
  return LONGEST_DRIVE_LEGS * Math.ceil(1 + (longest ?? minutes) / clock.stepMinutes);
});

/** Covers a ride that is booked ahead or queued, and the long tail of the stages' times. */
const DELAY_MARGIN_MINUTES = 60;

/** The most that stages are likely to add to that. Without them, only an AV's next ride waits to begin. */
function longestDelaySteps({ scenario, stages, stepMinutes }: City, hasStages: boolean): number {
  if (!hasStages) return Math.ceil(COMING_FREE_MINUTES / stepMinutes);
  const driveMinutes = (longestDriveSteps(scenario) / LONGEST_DRIVE_LEGS) * stepMinutes;
  const delays = Object.values(stages ?? {}).map((each) => minutesToBoard(each, driveMinutes) - driveMinutes);
  return Math.ceil((DELAY_MARGIN_MINUTES + LONGEST_DRIVE_LEGS * Math.max(0, ...delays)) / stepMinutes);
}

/** An older file lacks the later measures. Those by fleet stay missing, and the others are given as 0. */
const NO_MEASURES = Object.fromEntries(MEASURE_KEYS.filter((key) => !MEASURES[key].fleet).map((key) => [key, 0]));

/** Every query reads a window of steps through an index, so a frame costs the same anywhere in a run. */
export function frameAt(record: RunRecord, step: number): Frame {
  const { scenario } = record;
  const city = record.cityAt(step);
  const numbers = zoneNumbers(scenario);
  const numberOf = (id: string): number => numbers.get(id) as number;
  const { zoneValue } = driverRates(city, step, city.settings.driverRatePerMinute);
  return record.read((database) => {
    const rows = allRows(database, tables.selectFrom('zones').selectAll().where('step', '=', step));
    const zones = rows
      .sort((a, b) => numberOf(a.zone) - numberOf(b.zone))
      .map((row, zone) => {
        const unserved = row.no_vehicle_near + row.declined_by_drivers + row.declined_by_controller;
        return { ...row, zone_value: zoneValue[zone], imbalance: unserved - row.idle_avs - row.idle_hvs };
      });
    const since = step - longestDriveSteps(scenario) - longestDelaySteps(city, record.hasStages);
    const withPoints = hasPositions(scenario);
    const recent = drivesOf(database, scenario, { from: since, to: step + 1 }, step);
    const underWay = underWayIn(step, recent, city.stepMinutes);
    const withTimes = record.hasStages || underWay.some((drive) => typeof drive.departed_minute === 'number');
    const drives: Drives = {
      vehicle: underWay.map((drive) => drive.vehicle),
      automated: underWay.map((drive) => Number(drive.fleet === 'av')),
      request: underWay.map((drive) => drive.request),
      from: underWay.map((drive) => numberOf(drive.vehicle_zone)),
      via: underWay.map((drive) => numberOf(drive.origin)),
      to: underWay.map((drive) => numberOf(drive.destination)),
      startStep: underWay.map((drive) => drive.matched_step),
      viaStep: underWay.map((drive) => drive.pickup_step),
      endStep: underWay.map((drive) => drive.dropoff_step),
      ...(withTimes && { times: underWay.map((drive) => timesOf(drive, city.stepMinutes)) }),
      ...(scenario.streets && {
        ways: underWay.map((drive) => [wayOf(scenario, drive, 'pickup'), wayOf(scenario, drive, 'onward')]),
      }),
      ...(withPoints && { points: underWay.map(pointsOf) }),
    };
    const [{ measures }] = allRows(database, tables.selectFrom('measures_so_far').selectAll().where('step', '=', step));
    const standingAt = tables.selectFrom('standing').select('vehicles').where('step', '=', step);
    const [packed] = withPoints ? allRows(database, standingAt) : [];
    const standing = packed && unpackStanding(packed.vehicles);
    return {
      step,
      zones,
      drives,
      standing,
      ...(city.settings.batteryKwh !== null && { depots: depotsOf(scenario, city.settings) }),
      measures: { ...NO_MEASURES, ...JSON.parse(measures) },
      settings: city.settings,
    };
  });
}

function costsOf(record: RunRecord, trips: readonly TripRow[]): ZoneDetails['costs'] {
  const declined = trips.filter(({ reason }) => reason === 'declined-by-drivers');
  return Object.fromEntries(
    declined.map((trip) => {
      const step = trip.requested_step;
      const city = record.cityAt(step);
      const [from, to] = [trip.origin, trip.destination].map((id) => zoneNumbers(record.scenario).get(id) as number);
      const roads = city.roads(step);
      const ends = [trip.origin_longitude, trip.origin_latitude, trip.destination_longitude, trip.destination_latitude];
      const { travelSteps, distanceKm } = ridesOf(roads);
      const { steps, km } = roads.drive?.(ends.slice(0, 2) as Point, ends.slice(2) as Point) ?? {
        steps: travelSteps[from][to],
        km: distanceKm[from][to],
      };
      const { hvRatePerStep, costPerKm, zoneValue } = driverRates(city, step, city.settings.driverRatePerMinute);
      return [
        trip.request,
        { time: hvRatePerStep * steps, driving: costPerKm * km, place: zoneValue[from] - zoneValue[to] },
      ];
    }),
  );
}

export function zoneDetails(record: RunRecord, step: number, zone: string): ZoneDetails {
  const span = { from: step - DETAIL_STEPS + 1, to: step + 1 };
  const recent = during('zones', 'step', span).selectAll().where('zone', '=', zone);
  const trips = during('trips', 'requested_step', span).selectAll().where('origin', '=', zone);
  const moves = during('moves', 'step', span).selectAll().where('destination', '=', zone);
  return record.read((database) => {
    const requests = allRows(database, trips.orderBy('requested_step', 'desc').limit(DETAIL_ROWS));
    return {
      recent: allRows(database, recent.orderBy('step')),
      requests,
      costs: costsOf(record, requests),
      movesHere: allRows(database, moves.orderBy('step', 'desc').limit(DETAIL_ROWS)),
    };
  });
}
