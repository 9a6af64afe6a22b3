import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { between, hundredths, seeded } from '../../support/arbitraries.ts';
import { suiteFolder, tempFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { expectEnergyBalanced, expectPlugsRespected } from '../../support/invariants/energy.ts';
import { expectItinerariesAgree } from '../../support/invariants/itineraries.ts';
import { expectMoneyConserved } from '../../support/invariants/money.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { expectVehiclesConserved } from '../../support/invariants/vehicles.ts';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { alter, query } from '../../support/run-file.ts';
import { RUNS_SLOW } from '../../support/slow.ts';

const TOWNS = { zones: zoneTown(), points: pointTown(), streets: streetTown() };
const RUNS_IN_EACH = RUNS_SLOW ? 20 : 2;
const folder = suiteFolder();
const runs = new Map();

/** Each lever is pulled or left alone. The batteries are small, so that AVs charge within the run. */
const levers = fc.record(
  {
    seed: between(0, 1000),
    steps: fc.constant(20),
    avShare: hundredths(0.2, 0.8),
    warmupSteps: fc.constantFrom(0, 4),
    batteryKwh: fc.constantFrom(3, 3, null),
    startCharge: hundredths(0.3, 0.7),
    controller: fc.constantFrom('greedy', 'baseline', 'incentives'),
    drivers: fc.constantFrom('strategic', 'individual'),
    charging: fc.constant('threshold'),
    addedAvs: between(1, 3),
    driverShare: hundredths(0.5, 1),
    contractorShare: hundredths(0, 0.5),
    patienceMinutes: between(1, 4),
    stayProbability: fc.constant(0.5),
    longestWaitMinutes: between(4, 10),
    travelTimeNoise: hundredths(0, 0.5),
    priceElasticity: fc.constant(0.8),
    priceMultiplier: fc.constantFrom(0.8, 1.3),
    avRefusalShare: fc.constant(0.2),
    avCostPerHour: between(1, 9),
    avCostPerDay: between(1, 90),
    avCostPerKm: hundredths(0, 1),
    avPrice: fc.constant(90_000),
  },
  { requiredKeys: ['seed', 'steps', 'avShare', 'warmupSteps', 'batteryKwh', 'startCharge', 'controller'] },
);

/** Every property meets the same runs, so each is played once. */
function runOnce(town, settings) {
  const key = JSON.stringify([town, settings]);
  const out = join(folder, `${runs.size}.db`);
  if (!runs.has(key)) runs.set(key, run({ scenario: TOWNS[town], settings: { ...settings }, out }));
  return runs.get(key);
}

function expectEnergyConserved(result) {
  if (result.settings.batteryKwh === null) return expect(result.energyUsedKwh).toBe(0);
  expectEnergyBalanced(result);
  expectPlugsRespected(result);
}

describe.each(Object.keys(TOWNS))('on %s', (town) => {
  test.each([
    ['vehicles are conserved', expectVehiclesConserved],
    ['passengers are conserved', expectRequestsAccountedFor],
    ['money is conserved', expectMoneyConserved],
    ['energy is conserved', expectEnergyConserved],
    ["the tables' columns add up to the measures", expectColumnsAddUp],
    ['the itineraries and the typed columns agree', expectItinerariesAgree],
  ])('%s', async (_, check) => {
    const property = fc.asyncProperty(levers, async (settings) => void check(await runOnce(town, settings)));
    await fc.assert(property, { ...seeded(RUNS_IN_EACH + 1), examples: [[ALL_LEVERS]], endOnFailure: true });
  });
});

test.each(['points', 'streets'])('the runs on %s have all that the checkers follow', async (town) => {
  const kinds = `
    SELECT type AS kind FROM events
    UNION SELECT fleet || ' trip' FROM trips
    UNION SELECT fleet || ' move' FROM moves
    UNION SELECT 'bonus' FROM trips WHERE fleet = 'hv' AND bonus > 0`;
  const seen = new Set();
  for (const settings of [ALL_LEVERS, ...fc.sample(levers, seeded(RUNS_IN_EACH))]) {
    for (const { kind } of query((await runOnce(town, settings)).file, kinds)) seen.add(kind);
  }
  const expected = [
    ...['av trip', 'hv trip', 'av move', 'hv move', 'bonus', 'PassengersLeft'],
    ...['MovesCut', 'ShiftsChanged', 'VehiclesLocated', 'AvsSentToCharge', 'ChargingEnded'],
  ];
  expect(expected.filter((kind) => !seen.has(kind))).toEqual([]);
});

describe('a checker notices', () => {
  const WITH_DRIVER = "fleet = 'hv' AND measured";
  const WITHOUT_CHARGE = `UPDATE events SET data = '{"vehicles":[],"kwh":[],"queued":[]}' WHERE type = 'BatteriesCharged'`;

  test.each([
    ['a vehicle that jumps', expectVehiclesConserved, 'UPDATE trips SET vehicle_latitude = 1', /the place of/],
    ['a vehicle in two jobs', expectVehiclesConserved, 'UPDATE trips SET dropoff_step = 99', /the last job of/],
    [
      'a cruise that never ends',
      expectVehiclesConserved,
      'UPDATE moves SET arrival_step = 99 WHERE arrival_step < 5',
      /the last job of/,
    ],
    ['a lost vehicle', expectVehiclesConserved, 'UPDATE zones SET idle_hvs = 0', /idle vehicles/],
    [
      'work off shift',
      expectVehiclesConserved,
      `UPDATE events SET data = '{"on":[],"off":[0,1,2,3,4,5,6,7,8,9,10,11]}' WHERE type = 'ShiftsChanged'`,
      /the shift of/,
    ],
    [
      'an AV that never leaves its depot',
      expectVehiclesConserved,
      "DELETE FROM events WHERE type = 'ChargingEnded'",
      /idle vehicles|the last job of/,
    ],
    ['a lost passenger', expectRequestsAccountedFor, 'DELETE FROM trips WHERE request = 0', /Map/],
    [
      'a fare that was not quoted',
      expectMoneyConserved,
      'UPDATE trips SET fare = 1 WHERE request = 0',
      /fares as quoted/,
    ],
    ['a bonus that nobody paid', expectMoneyConserved, `UPDATE trips SET bonus = 50 WHERE ${WITH_DRIVER}`, /bonuses/],
    [
      'driving that nobody paid for',
      expectMoneyConserved,
      "UPDATE moves SET km = km + 1 WHERE fleet = 'av'",
      /operatorProfit/,
    ],
    [
      "a driver's cost that nobody bore",
      expectMoneyConserved,
      `UPDATE trips SET ride_km = 9 WHERE ${WITH_DRIVER}`,
      /driverEarnings/,
    ],
    ['energy from nowhere', expectEnergyBalanced, WITHOUT_CHARGE, /to deeply equal \[\]|to be close to/],
    [
      'charging faster than a plug can',
      expectPlugsRespected,
      "UPDATE events SET data = json_set(data, '$.kwh[0]', 9) WHERE type = 'BatteriesCharged'",
      /to deeply equal \[\]/,
    ],
  ])('%s', async (_, check, damage, complaint) => {
    const result = await runOnce('points', ALL_LEVERS);
    const file = join(tempFolder(), 'damaged.db');
    copyFileSync(result.file, file);
    alter(file, damage);
    expect(() => check({ ...result, file })).toThrow(complaint);
  });
});
