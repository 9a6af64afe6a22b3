import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportRun, fork } from '../../../index.ts';
import { avOrdersOf } from '../../../services/world/av-orders.ts';
import { sum } from '../../../shared/collections.ts';
import { foldEvent } from '../../../shared/domain/evolve.ts';
import { eagerController } from '../../support/eager-controller.ts';
import { tempFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { expectEnergyBalanced } from '../../support/invariants/energy.ts';
import { expectItinerariesAgree } from '../../support/invariants/itineraries.ts';
import { expectReplayAgrees } from '../../support/invariants/log.ts';
import { expectMoneyConserved } from '../../support/invariants/money.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { expectStageMeasuresRecomputed, expectStagesInOrder } from '../../support/invariants/stages.ts';
import { expectVehiclesConserved } from '../../support/invariants/vehicles.ts';
import { pointTown, zoneTown } from '../../support/lever-town.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { pausedTwin } from '../../support/live.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { placedTown, ride } from '../../support/placed-town.ts';
import { alter, eventsOf, logOf, query, runKept } from '../../support/run-file.ts';
import { RUNS_SLOW } from '../../support/slow.ts';
import { STAGE_LEVERS, staged } from '../../support/staged-town.ts';

const give = (request, vehicle = 0) => [{ vehicle, request }];
const reasonsIn = ({ file }) =>
  eventsOf(file, 'DecisionsRefused').flatMap(({ step, refusals }) => refusals.map(({ reason }) => [step, reason]));
const timesIn = ({ file }) =>
  query(file, 'SELECT matched_step, departed_minute, pickup_step, dropoff_step FROM trips ORDER BY request').map(
    Object.values,
  );
const WAITING = { steps: 20, stayProbability: 1, warmupSteps: 0 };

/** The AV picks request 0 up at minute 2, and drops it off at 6. Request 1 starts a km further on. */
function town(settings = {}) {
  const recorded = [ride(0, 1.5, 3.5), ride(0, 4.5, 5.5), ride(0, 3.5, 3.9)];
  const plain = placedTown([0.5], { recorded, settings: { avShare: 1, ...WAITING, ...settings } });
  return { ...plain, version: 3, depots: [{ zone: 'z0', plugs: 1, powerKw: 30 }] };
}
const queueing = (more = {}) => scriptedController({ 0: { assignments: give(0) }, 3: { nextRides: give(1) }, ...more });
const QUEUED = [3, 6, 8, 10];

describe("an AV's next ride", () => {
  test('starts where and when the last ends, and needs that passenger aboard', async () => {
    const controller = queueing({
      1: { nextRides: give(1) },
      3: { assignments: give(2), nextRides: [...give(1), ...give(2), ...give(2, 7)] },
      4: { nextRides: give(2) },
    });
    const result = await runKept({ scenario: town(), controller });
    expect(reasonsIn(result)).toEqual([
      [1, 'vehicle-busy'],
      [3, 'vehicle-busy'],
      [3, 'vehicle-busy'],
      [3, 'unknown-vehicle'],
      [4, 'vehicle-busy'],
    ]);
    expect(timesIn(result).slice(0, 2)).toEqual([[0, null, 2, 6], QUEUED]);
    expect(result).toMatchObject({ hasStages: false, queuedRides: 1, avPickupKm: 2, avMeanWaitMinutes: 5 });
    expectVehiclesConserved(result);
    alter(result.file, 'UPDATE trips SET departed_minute = 5');
    expect(() => expectVehiclesConserved(result)).toThrow('the departure of vehicle 0');
  });

  test('may follow a move between zones, once the AV is in comingFree, and is not for drivers', async () => {
    const scenario = lineCity({ zones: 4, recorded: [request(0, 3, 2)], settings: { ...WAITING, steps: 8 } });
    const orders = scriptedController({
      0: { moves: [{ vehicle: 0, to: 3 }] },
      4: { nextRides: [...give(0), ...give(0, 1)] },
      5: { nextRides: give(0) },
    });
    const listed = [];
    const decide = (turn, city) => {
      if (turn.comingFree.vehicle.includes(0)) listed.push(turn.step);
      return orders.decide(turn, city);
    };
    const result = await runKept({ scenario, controller: { name: 'mover', decide }, drivers: scriptedDrivers() });
    expect(listed).toEqual([5]);
    expect(reasonsIn(result)).toEqual([
      [4, 'vehicle-busy'],
      [4, 'wrong-fleet'],
    ]);
    expect(timesIn(result)).toEqual([[5, 15, 16, 21]]);
  });

  test.each([
    ['outside-service-area', { avServiceArea: ['z0', 'z1'] }],
    ['too-far-to-pick-up', { maxPickupMinutes: 1.5, maxPickupKm: 0.9 }],
    // The rides take 3 and 2 kWh, and the depot is then 4.5 km away.
    ['battery-too-low', { batteryKwh: 9, kwhPerKm: 1, startCharge: 1 }],
  ])('is refused as %s', async (reason, settings) => {
    const result = await runKept({ scenario: town(settings), controller: queueing() });
    expect(reasonsIn(result)).toEqual([[3, reason]]);
  });

  test.each([
    [3, [[3, 'vehicle-off-shift']], 6],
    [4, [], 10],
  ])('is driven only if it was given before the shift ends at minute %i', async (toMinute, reasons, minutes) => {
    const scenario = town();
    scenario.roster.shifts[0].toMinute = toMinute;
    const result = await runKept({ scenario, controller: queueing() });
    expect(reasonsIn(result)).toEqual(reasons);
    expect(60 * result.avHours).toBeCloseTo(minutes, 9);
  });

  test("stays the AVs' when a swap gives the vehicle to a driver", async () => {
    const { file } = await runKept({ scenario: town(), controller: queueing() });
    const options = { controller: scriptedController(), drivers: scriptedDrivers(), settings: { avShare: 0 } };
    const child = await fork(file, { at: 4, out: join(tempFolder(), 'fork.db'), ...options });
    expect(timesIn(child)[1]).toEqual(QUEUED);
    expect(child).toMatchObject({ servedByAvs: 2, avUtilisation: 0.6, hvUtilisation: 0, hvHours: 1 / 6 });
    expectColumnsAddUp(child);
    expectItinerariesAgree(child);
  });

  test('is marked in the live orders, and a position on the way does not free the AV', async () => {
    const twin = await pausedTwin({ scenario: town(), controller: queueing(), settings: { liveInput: true } });
    for (let step = 0; step < 4; step++) await twin.step();
    expect((await twin.post('inputs', { type: 'position', id: 1, vehicle: 0, place: 'z2' })).status).toBeLessThan(300);
    await twin.control({ settings: { paused: false } });
    const { file } = await twin.result;
    expect(eventsOf(file, 'InputsTaken')).toMatchObject([{ step: 4, inputs: [{ vehicle: 0 }] }]);
    expect(query(file, 'SELECT min(step) AS step FROM steps WHERE idle_avs')).toEqual([{ step: 10 }]);
    const rides = [];
    const watch = (_, state, { started }) =>
      rides.push(...avOrdersOf(state, started, [], { idOfRequest: () => null }).rides);
    logOf(file).reduce((state, event) => foldEvent(state, event, watch), undefined);
    expect(rides.map(({ from, queued }) => [from, queued])).toEqual([
      ['z0', undefined],
      ['z1', true],
    ]);
  });
});

const NOISY = { travelTimeNoise: 0.3, batteryKwh: 6, warmupSteps: 3, drivers: 'strategic=0.5,individual=0.5' };
const TOWNS = [
  ['zones', zoneTown, {}],
  ['points with noise and batteries', pointTown, NOISY],
  ['zones with stages', () => staged(zoneTown(), 0.7), { ...STAGE_LEVERS, ...NOISY, cancelAfterMinutes: 9 }],
  ['points with stages', () => staged(pointTown()), { ...STAGE_LEVERS, cancelAfterMinutes: 9 }],
];

test.each(TOWNS)('on %s, random next rides, offers and holds keep the world sound', async (_, townOf, levers) => {
  for (let seed = 1; seed <= (RUNS_SLOW ? 15 : 1); seed++) {
    const settings = { seed, steps: 24, patienceMinutes: 4, warmupSteps: 0, ...levers };
    const result = await runKept({ scenario: townOf(), controller: eagerController, settings });
    expect(result.queuedRides).toBeGreaterThan(0);
    for (const check of [expectVehiclesConserved, expectRequestsAccountedFor, expectMoneyConserved]) check(result);
    for (const check of [expectColumnsAddUp, expectItinerariesAgree, expectStagesInOrder]) check(result);
    if (result.hasStages) expectStageMeasuresRecomputed(result);
    if (settings.batteryKwh) expectEnergyBalanced(result);
    await expectReplayAgrees(result);
  }
});

test('without stages, paths hold all the driving, and each line starts where and after the last ended', async () => {
  const scenario = { ...pointTown(), travel: zoneTown().travel, roster: undefined };
  const settings = { steps: 30, patienceMinutes: 4, warmupSteps: 0 };
  const { file, totalKm, queuedRides } = await runKept({ scenario, controller: eagerController, settings });
  expect(queuedRides).toBeGreaterThan(3);
  const out = join(tempFolder(), 'paths.geojson');
  await exportRun(file, { what: 'paths', out });
  const { features } = JSON.parse(readFileSync(out, 'utf8'));
  expect(sum(features.map(({ properties }) => properties.km))).toBeCloseTo(totalKm, 6);
  const ends = new Map();
  for (const { properties, geometry } of features) {
    const [start] = geometry.coordinates;
    const end = ends.get(properties.vehicle) ?? start;
    expect([start[0], start[3] >= end[3]]).toEqual([end[0], true]);
    ends.set(properties.vehicle, geometry.coordinates.at(-1));
  }
});
