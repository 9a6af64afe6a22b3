import { expect } from 'vitest';
import { sum } from '../../../shared/collections.ts';
import { depotsOf } from '../../../shared/scenario/depots.ts';
import { eventsOf, type KeptRun, query } from '../run-file.ts';
import { ownersOf } from './owners.ts';

const DRIVES = `
  SELECT vehicle, matched_step AS step, pickup_km + ride_km AS km FROM trips WHERE fleet = 'av' AND outcome = 'served'
  UNION ALL SELECT vehicle, step, km FROM moves WHERE fleet = 'av'`;

/** Works out every battery from the trips, moves and charges alone. The fleet must not change during the run. */
export function expectEnergyBalanced({ file, settings, ...measures }: KeptRun): void {
  const capacity = settings.batteryKwh as number;
  const held = new Map(ownersOf(file, settings).ownAvs.map((vehicle) => [vehicle, settings.startCharge * capacity]));
  const atStart = sum(held.values());
  const drives = query(file, DRIVES)
    .filter(({ vehicle }) => held.has(vehicle))
    .map(({ vehicle, step, km }) => ({ vehicle, step, kwh: -km * settings.kwhPerKm }));
  const charges = eventsOf(file, 'BatteriesCharged').flatMap(({ step, vehicles, kwh }) =>
    vehicles.map((vehicle, at) => ({ vehicle, step, kwh: kwh[at] })),
  );
  const levels = [...charges, ...drives]
    .sort((a, b) => a.step - b.step)
    .map(({ vehicle, kwh }) => held.set(vehicle, held.get(vehicle) + kwh).get(vehicle));
  expect(levels.filter((kwh) => kwh < -1e-9 || kwh > capacity + 1e-6)).toEqual([]);

  const steps = query(file, 'SELECT * FROM steps');
  const total = (column) => sum(steps.map((row) => row[column]));
  expect(steps.at(-1).energy_stored_kwh ?? 0).toBeCloseTo(sum(held.values()), 5);
  if (settings.warmupSteps > 0) return;
  expect(atStart + total('energy_charged_kwh') - total('energy_used_kwh')).toBeCloseTo(sum(held.values()), 5);
  expect(measures.energyUsedKwh).toBeCloseTo(-sum(drives.map(({ kwh }) => kwh)), 5);
  expect(measures.energyChargedKwh).toBeCloseTo(sum(charges.map(({ kwh }) => kwh)), 5);
}

/** No depot charges more AVs than it has plugs, faster than its power, or before they arrive; none queues by a free plug. */
export function expectPlugsRespected({ file, settings }: KeptRun): void {
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const depots = depotsOf(scenario, settings);
  const visits = eventsOf(file, 'AvsSentToCharge').flatMap(({ step, moves, visits }) =>
    moves.map(({ vehicle, steps }, at) => ({ vehicle, step, arrival: step + steps, depot: visits[at].depot })),
  );
  const faults = [];
  for (const { step, vehicles, kwh, queued } of eventsOf(file, 'BatteriesCharged')) {
    const visitOf = (vehicle) => visits.findLast((visit) => visit.vehicle === vehicle && visit.step < step);
    const plugged = vehicles.map(visitOf);
    const inUse = depots.map((_, depot) => plugged.filter((visit) => visit.depot === depot).length);
    if (inUse.some((count, depot) => count > depots[depot].plugs)) faults.push([step, 'too many']);
    if (queued.map(visitOf).some(({ depot }) => inUse[depot] < depots[depot].plugs)) faults.push([step, 'idle plug']);
    if (plugged.some(({ arrival }) => arrival > step)) faults.push([step, 'not there']);
    const most = ({ depot }) => (depots[depot].powerKw * scenario.clock.stepMinutes) / 60 + 1e-9;
    if (plugged.some((visit, at) => kwh[at] > most(visit))) faults.push([step, 'too fast']);
  }
  expect(faults).toEqual([]);
}
