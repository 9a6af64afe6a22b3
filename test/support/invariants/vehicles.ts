import { expect } from 'vitest';
import { eventsOf, type KeptRun, logOf, query } from '../run-file.ts';

const ENDS = 'destination, destination_longitude, destination_latitude';
/** A driver who sets off may be matched in the same step, so moves come first. A ride frees its vehicle at a step's start. */
const JOBS = `
  SELECT iif(cancelled_request IS NULL, 'move', 'vain drive') AS kind, vehicle, fleet, step AS start, arrival_step AS end,
    origin, origin_longitude, origin_latitude, ${ENDS}, NULL AS pickup_step, NULL AS dropoff_minute,
    (SELECT departed_minute FROM trips WHERE request = cancelled_request) AS departed_minute FROM moves
  UNION ALL SELECT 'trip', vehicle, fleet, matched_step,
    max(dropoff_step, ceil(coalesce(dropoff_minute, 0) / @stepMinutes - 1e-9)),
    vehicle_zone, vehicle_longitude, vehicle_latitude, ${ENDS}, pickup_step, dropoff_minute, departed_minute
  FROM trips WHERE outcome = 'served'
  ORDER BY kind`;

interface Vehicle {
  readonly fleet: 'av' | 'hv';
  zone: string;
  /** Nulls without coordinates. */
  point: readonly (number | null)[];
  onShift: boolean;
  freeAt: number;
  /** From this step on, it may be given the next ride though it is busy. */
  queuesFrom?: number;
  /** When its last ride or move ends. */
  freeMinute?: number;
  /** The move with coordinates that it is on, during which it counts as idle. */
  cruise?: { readonly end: number; readonly destination: string };
}

/** At every step each vehicle is in one job, or where its last ended, and the tables count those idle and on shift. */
export function expectVehiclesConserved(result: KeptRun): void {
  const { file, settings } = result;
  const steps = query(file, 'SELECT step, idle_avs, idle_hvs FROM steps ORDER BY step');
  const zoneRows = query(file, 'SELECT step, zone, idle_avs, idle_hvs FROM zones');
  const zones = query(file, 'SELECT zone FROM places');
  expect([steps.length, zoneRows.length]).toEqual([settings.steps, settings.steps * zones.length]);
  for (const { step, vehicles } of followVehicles(result)) {
    const idle = vehicles.filter(({ freeAt, onShift }) => freeAt <= step && onShift);
    expect(steps[step], 'idle vehicles').toEqual({ step, ...byFleet(idle) });
    for (const row of zoneRows.filter((each) => each.step === step)) {
      const { zone } = row;
      expect(row, 'idle vehicles').toEqual({ step, zone, ...byFleet(idle.filter((each) => each.zone === zone)) });
    }
  }
}

/**
 * Follows each vehicle through its trips, moves, shifts and visits to depots, and gives the fleet as each step ends.
 * The fleet must not change during the run, and no vehicle may report its position.
 */
export function* followVehicles({ file, settings }: KeptRun): Generator<{ step: number; vehicles: Vehicle[] }> {
  const places = query(file, 'SELECT zone FROM places ORDER BY number').map(({ zone }) => zone);
  const [{ zones, avs, points }] = eventsOf(file, 'FleetPlaced');
  const vehicles = zones.map(
    (zone, id): Vehicle => ({
      fleet: avs.includes(id) ? 'av' : 'hv',
      zone: places[zone],
      point: points?.[id] ?? [null, null],
      onShift: true,
      freeAt: 0,
    }),
  );
  const { fleet, avShare, addedAvs } = settings;
  expect([vehicles.length, avs.length]).toEqual([fleet + addedAvs, Math.round(fleet * avShare) + addedAvs]);

  const log = logOf(file);
  const { clock } = eventsOf(file, 'RunStarted')[0].scenario;
  const jobs = query(file, JOBS, clock);
  const leavesDepotAt = depotDepartures(log);
  // Under noise, an AV's notice goes by its expected time, which the tables lack.
  const avNotice = settings.travelTimeNoise > 0 ? Number.POSITIVE_INFINITY : 10;
  for (let step = 0; step < settings.steps; step++) {
    const happened = (type: string) => log.filter((event) => event.step === step && event.type === type);
    for (const entered of happened('VehiclesAdvanced')) {
      for (const [at, id] of entered.vehicles.entries()) vehicles[id].zone = places[entered.zones[at]];
    }
    for (const vehicle of vehicles) endCruiseIfDue(vehicle, step);
    for (const { on, off } of happened('ShiftsChanged')) {
      for (const id of [...on, ...off]) vehicles[id].onShift = on.includes(id);
    }
    for (const { vehicle: id, zone, point } of happened('VehiclesLocated').flatMap(({ located }) => located)) {
      expectFree(vehicles[id], step, `vehicle ${id}, as its shift starts in step ${step}`);
      Object.assign(vehicles[id], { zone: places[zone], point: point ?? vehicles[id].point });
    }
    for (const job of jobs.filter(({ start }) => start === step)) {
      startJob(vehicles[job.vehicle], job, leavesDepotAt.get(`${job.vehicle} ${step}`));
      const freeMinute = job.dropoff_minute ?? job.end * clock.stepMinutes;
      const isOpen = job.kind === 'trip' || (job.kind === 'move' && job.fleet === 'av' && !points);
      const notice = job.fleet === 'av' ? avNotice : points ? settings.nextRideMinutes : 0;
      const mayQueue = isOpen && notice > 0 && !leavesDepotAt.has(`${job.vehicle} ${step}`);
      const nearItsEnd = Math.ceil((freeMinute - notice) / clock.stepMinutes - 1e-9);
      const queuesFrom = mayQueue ? Math.max((job.pickup_step ?? step) + 1, nearItsEnd) : undefined;
      Object.assign(vehicles[job.vehicle], { freeMinute, queuesFrom });
    }
    yield { step, vehicles };
  }
}

/** `leavesDepotAt` is given for a drive to a depot, which an AV may also make off shift. */
function startJob(vehicle: Vehicle, job, leavesDepotAt: number | undefined): void {
  const which = `vehicle ${job.vehicle} in step ${job.start}`;
  const from = { zone: job.origin, point: [job.origin_longitude, job.origin_latitude] };
  expect(vehicle, `the place of ${which}`).toMatchObject({ fleet: job.fleet, ...from });
  const isQueued = job.departed_minute !== null && job.start >= vehicle.queuesFrom && job.start < vehicle.freeAt;
  if (isQueued) {
    expect(job.end, which).toBeGreaterThanOrEqual(vehicle.freeAt);
    expect(job.departed_minute, `the departure of ${which}`).toBeGreaterThan(vehicle.freeMinute - 0.0051);
  } else expectFree(vehicle, job.start, which);
  if (leavesDepotAt === undefined) expect(vehicle.onShift, `the shift of ${which}`).toBe(true);
  vehicle.point = [job.destination_longitude, job.destination_latitude];
  if (job.kind === 'move' && job.origin_longitude !== null && leavesDepotAt === undefined) {
    vehicle.cruise = job;
    endCruiseIfDue(vehicle, job.start);
    return;
  }
  expect(job.end, which).toBeGreaterThan(job.start);
  vehicle.zone = job.destination;
  vehicle.freeAt = Math.max(job.end, leavesDepotAt ?? 0);
}

function expectFree({ freeAt, cruise }: Vehicle, step: number, which: string): void {
  expect(Math.max(freeAt, cruise?.end ?? 0), `the last job of ${which}`).toBeLessThanOrEqual(step);
}

function endCruiseIfDue(vehicle: Vehicle, step: number): void {
  if (vehicle.cruise?.end !== step) return;
  expect(vehicle.zone, `the end of a cruise in step ${step}`).toBe(vehicle.cruise.destination);
  vehicle.cruise = undefined;
}

/** By vehicle and the step in which it was sent: the first arrivals after its charging ended. */
function depotDepartures(log: ReturnType<typeof logOf>): Map<string, number> {
  const departures = new Map<string, number>();
  for (const [at, event] of log.entries()) {
    if (event.type !== 'AvsSentToCharge') continue;
    for (const { vehicle } of event.moves) {
      const later = log.slice(at);
      const ended = later.findIndex((each) => each.type === 'ChargingEnded' && each.vehicles.includes(vehicle));
      const arrivals = ended < 0 ? undefined : later.slice(ended).find(({ type }) => type === 'VehiclesArrived');
      departures.set(`${vehicle} ${event.step}`, arrivals?.step ?? Number.POSITIVE_INFINITY);
    }
  }
  return departures;
}

function byFleet(idle: readonly Vehicle[]): { idle_avs: number; idle_hvs: number } {
  const avs = idle.filter(({ fleet }) => fleet === 'av').length;
  return { idle_avs: avs, idle_hvs: idle.length - avs };
}
