import { expect } from 'vitest';
import { eventsOf, type KeptRun, query } from '../run-file.ts';

const JOBS = `
  SELECT vehicle, fleet, matched_step AS start, dropoff_step AS end, vehicle_zone AS origin, destination
  FROM trips WHERE outcome = 'served'
  UNION ALL SELECT vehicle, fleet, step, arrival_step, origin, destination FROM moves`;

/** Follows each vehicle through its trips and moves. At every step it is in one job, or idle where the last ended. */
export function expectVehiclesConserved({ file, settings }: KeptRun): void {
  const places = query(file, 'SELECT zone FROM places ORDER BY number').map(({ zone }) => zone);
  const [{ zones, avs }] = eventsOf(file, 'FleetPlaced');
  const vehicles = zones.map((zone, id) => ({ fleet: avs.includes(id) ? 'av' : 'hv', zone: places[zone], freeAt: 0 }));
  expect([vehicles.length, avs.length]).toEqual([settings.fleet, Math.round(settings.fleet * settings.avShare)]);

  const jobs = query(file, JOBS);
  const steps = query(file, 'SELECT step, idle_avs, idle_hvs FROM steps ORDER BY step');
  const zoneRows = query(file, 'SELECT step, zone, idle_avs, idle_hvs FROM zones');
  expect([steps.length, zoneRows.length]).toEqual([settings.steps, settings.steps * places.length]);
  for (const row of steps) {
    const { step } = row;
    for (const job of jobs.filter(({ start }) => start === step)) {
      const vehicle = vehicles[job.vehicle];
      const which = `vehicle ${job.vehicle} in step ${step}`;
      expect(vehicle, which).toMatchObject({ fleet: job.fleet, zone: job.origin });
      expect(vehicle.freeAt, which).toBeLessThanOrEqual(step);
      expect(job.end, which).toBeGreaterThan(step);
      Object.assign(vehicle, { zone: job.destination, freeAt: job.end });
    }
    const idle = vehicles.filter(({ freeAt }) => freeAt <= step);
    expect(row).toEqual({ step, ...byFleet(idle) });
    for (const zoneRow of zoneRows.filter((each) => each.step === step)) {
      const { zone } = zoneRow;
      expect(zoneRow).toEqual({ step, zone, ...byFleet(idle.filter((vehicle) => vehicle.zone === zone)) });
    }
  }
}

function byFleet(idle: readonly { fleet: string }[]): { idle_avs: number; idle_hvs: number } {
  const avs = idle.filter(({ fleet }) => fleet === 'av').length;
  return { idle_avs: avs, idle_hvs: idle.length - avs };
}
