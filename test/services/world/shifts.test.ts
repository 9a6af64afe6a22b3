import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { times } from '../../../shared/collections.ts';
import { east, placedTown, ride } from '../../support/placed-town.ts';
import { query, runKept } from '../../support/run-file.ts';

function townWith(shifts, plan) {
  const roster = {
    source: 'recorded',
    shifts: shifts.map(([vehicle, fromMinute, toMinute, km]) => ({
      ...{ vehicle, fromMinute, toMinute },
      ...{ zone: `z${Math.floor(km / 2)}`, point: east(km) },
    })),
  };
  return { ...placedTown([0], plan), roster };
}

test('a driver works only in their shifts, starts each where the roster says, and finishes the last ride', async () => {
  const recorded = [ride(1, 1, 3), ride(5, 1, 3), ride(10, 3, 1), ride(14, 5, 3)];
  const shifts = [
    [0, 3, 6, 1],
    [0, 14, 20, 5],
  ];
  const { file } = await runKept({ scenario: townWith(shifts, { recorded }), drivers: 'compliant' });
  expect(query(file, 'SELECT reason, pickup_step, dropoff_step FROM trips ORDER BY request')).toEqual([
    { reason: 'no-vehicle-near', pickup_step: null, dropoff_step: null },
    { reason: null, pickup_step: 5, dropoff_step: 9 },
    { reason: 'no-vehicle-near', pickup_step: null, dropoff_step: null },
    { reason: null, pickup_step: 14, dropoff_step: 18 },
  ]);
});

test('hourly earnings count the time on shift', async () => {
  const scenario = townWith([[0, 5, 15, 1]], { recorded: [ride(5, 1, 3)], settings: { costPerKm: 0 } });
  expect((await run({ scenario, drivers: 'compliant' })).driverEarningsPerHour).toBeCloseTo(8 * 6);
});

test.each([
  [2, [2, 1]],
  [4, [4, 2]],
  [8, [8, 4]],
])('a fleet of %i scales the roster', async (fleet, idle) => {
  const shifts = times(4, (vehicle) => [vehicle, 0, vehicle % 2 ? 5 : 60, 1]);
  const { file } = await runKept({ scenario: townWith(shifts), drivers: 'compliant', settings: { fleet } });
  expect(query(file, 'SELECT idle_hvs FROM steps WHERE step IN (0, 10)').map((row) => row.idle_hvs)).toEqual(idle);
});

test('a roster that names an unknown zone is refused with its place in the file', async () => {
  await expect(run({ scenario: townWith([[0, 0, 5, 99]]) })).rejects.toThrow(/roster\.shifts\[0\]\.zone.*z49/s);
});
