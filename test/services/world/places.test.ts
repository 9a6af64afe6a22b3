import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportRun, run } from '../../../index.ts';
import { times } from '../../../shared/collections.ts';
import { lineCity, matrix, request } from '../../support/line-city.ts';
import { pausedTwin } from '../../support/live.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { east, placedTown, ride } from '../../support/placed-town.ts';
import { query, runKept } from '../../support/run-file.ts';

test('the nearest vehicle comes from where it is, and a recorded ride takes its own time and distance', async () => {
  const recorded = [ride(0, 1.5, 5, { rideMinutes: 13, rideKm: 4.4 })];
  const { file } = await runKept({ scenario: placedTown([0.1, 2.5], { recorded }), drivers: 'compliant' });
  expect(query(file, 'SELECT * FROM trips')).toMatchObject([
    {
      vehicle: 1,
      vehicle_zone: 'z1',
      pickup_step: 2,
      pickup_km: expect.closeTo(1, 2),
      dropoff_step: 15,
      ride_km: 4.4,
      origin_longitude: east(1.5)[0],
      origin_latitude: 0,
      destination_longitude: east(5)[0],
      destination_latitude: 0,
    },
  ]);
});

test.each([
  [1.4, 1],
  [0.1, 0],
])('a driver %f km east judges a small fare by the true pickup', async (km, served) => {
  const settings = { driverRatePerMinute: 1, costPerKm: 0, payShare: 1 };
  const scenario = placedTown([km], { recorded: [ride(0, 1.5, 1.9, { fare: 2, rideMinutes: 1 })], settings });
  expect(await run({ scenario })).toMatchObject({ served, declinedByDrivers: 1 - served });
});

test('a vehicle is matched on its way, and pays only for the part that it drove', async () => {
  const { file, emptyKm } = await runKept({
    scenario: placedTown([0.5], { recorded: [ride(4, 3, 5)], settings: { avShare: 1 } }),
    controller: scriptedController({
      0: { moves: [{ vehicle: 0, to: 2, point: east(5.5) }] },
      4: { assignments: [{ vehicle: 0, request: 0 }] },
    }),
  });
  expect(query(file, 'SELECT destination, arrival_step, km FROM moves')).toEqual([
    { destination: 'z1', arrival_step: 4, km: expect.closeTo(2, 2) },
  ]);
  expect(query(file, 'SELECT pickup_step FROM trips')).toEqual([{ pickup_step: 5 }]);
  expect(emptyKm).toBeCloseTo(2.5, 2);

  const out = `${file}.geojson`;
  await exportRun(file, { what: 'paths', out });
  const ends = JSON.parse(readFileSync(out, 'utf8')).features.map(({ properties, geometry }) => [
    properties.activity,
    geometry.coordinates.at(-1)[0],
  ]);
  const at = (km) => expect.closeTo(east(km)[0], 4);
  expect(ends).toEqual([
    ['move', at(2.5)],
    ['pickup', at(3)],
    ['ride', at(5)],
  ]);
});

test.each(['greedy', 'baseline', 'stackelberg', 'anticipating'])('%s sends the nearest AV', async (controller) => {
  const scenario = placedTown([0.1, 1.7, 0.9], { recorded: [ride(0, 1.9, 3)], settings: { avShare: 1, steps: 2 } });
  const { file } = await runKept({ scenario, controller });
  expect(query(file, 'SELECT vehicle FROM trips')).toEqual([{ vehicle: 1 }]);
});

test('a model sees coordinates as added keys, and one that knows only zones is not refused', async () => {
  const seen = [];
  const script = scriptedDrivers({
    0: { assignments: [{ vehicle: 0, request: 0 }] },
    2: { moves: [{ vehicle: 1, to: 0 }] },
  });
  const accept = (observation, city) => {
    seen.push(observation);
    return script.accept(observation, city);
  };
  // The zones are in reach of each other, although these two points are not.
  const scenario = placedTown([0.1, 5], { recorded: [ride(0, 3.9, 5)] });
  const { file, ...result } = await runKept({ scenario, drivers: { ...script, accept } });
  expect(seen[0]).toMatchObject({
    idleHvs: [[0], [], [1]],
    positions: { vehicle: [0, 1], longitude: [east(0.1)[0], east(5)[0]] },
    requests: [{ origin: 1, originPoint: east(3.9) }],
  });
  expect(result).toMatchObject({ served: 1, refusedDecisions: 0, meanWaitMinutes: 8 });
  expect(query(file, 'SELECT destination FROM moves')).toEqual([{ destination: 'z0' }]);
});

test('without coordinates, a pickup inside a zone falls with the root of its idle vehicles', async () => {
  const waitWith = async (fleet, nearestPickup) => {
    const scenario = lineCity({ recorded: [request(0, 0, 1)], settings: { fleet, avShare: 0, nearestPickup } });
    scenario.travel[0].minutes = matrix(3, () => 8);
    return (await run({ scenario, drivers: 'compliant' })).meanWaitMinutes;
  };
  expect([await waitWith(1, true), await waitWith(4, true), await waitWith(16, true)]).toEqual([8, 4, 2]);
  expect(await waitWith(16, false)).toBe(8);
});

test('a passenger waits for a match for as long as their patience', async () => {
  const scenario = placedTown([1], { recorded: times(2, () => ride(0, 1, 1.1, { rideMinutes: 4 })) });
  const servedWith = async (patienceMinutes) => (await run({ scenario, settings: { patienceMinutes } })).served;
  expect([await servedWith(3), await servedWith(4)]).toEqual([1, 2]);
});

test('live requests and telemetry keep their coordinates, and the map gets them', async () => {
  const place = (km) => ({ longitude: east(km)[0], latitude: 0 });
  const twin = await pausedTwin({
    scenario: placedTown([0.1, 5.9], { settings: { avShare: 1, demand: 'live' } }),
    controller: 'greedy',
    bus: 'memory',
  });
  const inputs = [
    { type: 'position', id: 'p', vehicle: 0, place: place(2.2) },
    { type: 'request', id: 'r', origin: place(2.7), destination: place(0.7), fare: 9 },
  ];
  expect((await twin.post('inputs', inputs)).status).toBe(202);
  await twin.step();
  const frame = async () => (await fetch(`${twin.base}/steps/0`)).json();
  await expect.poll(frame, { timeout: 30_000 }).toMatchObject({
    drives: { points: [[2.2, 2.7, 0.7].flatMap((km) => [expect.closeTo(east(km)[0], 4), 0])] },
    standing: { longitude: [expect.closeTo(east(5.9)[0], 4)] },
  });
  expect(query(twin.file, 'SELECT pickup_step, dropoff_step FROM trips')).toEqual([
    { pickup_step: 1, dropoff_step: 5 },
  ]);
});
