import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Controller, fork, loadScenario, run } from '../../../index.ts';
import { fallbacks } from '../../../services/world/fallbacks.ts';
import { openingEvents } from '../../../services/world/start.ts';
import { playStep } from '../../../services/world/step.ts';
import { times } from '../../../shared/collections.ts';
import { evolve } from '../../../shared/domain/evolve.ts';
import { initialState } from '../../../shared/domain/state.ts';
import { depotsOf } from '../../../shared/scenario/depots.ts';
import { parseScenario } from '../../../shared/scenario/file.ts';
import { between, hundredths, seeded, smallRun } from '../../support/arbitraries.ts';
import { tempFolder } from '../../support/folders.ts';
import { expectEnergyBalanced, expectPlugsRespected } from '../../support/invariants/energy.ts';
import { expectReplayAgrees, expectTablesRebuild } from '../../support/invariants/log.ts';
import { cityOf, lineCity, request } from '../../support/line-city.ts';
import { scriptedController } from '../../support/models.ts';
import { east, placedTown } from '../../support/placed-town.ts';
import { eventsOf, query, runKept } from '../../support/run-file.ts';
import { importOnStreets } from '../../support/street-town.ts';

const depot = (zone, plugs = 1, powerKw = 60) => ({ zone, plugs, powerKw });
const reasonsIn = (file) => eventsOf(file, 'DecisionsRefused').flatMap(({ refusals }) => refusals.map((r) => r.reason));

/** Knows nothing of batteries, and sends every idle AV on some trip or move in every step. */
const reckless: Controller = {
  name: 'reckless',
  decide({ step, idleAvs, requests }, city) {
    const random = city.random(step, 'reckless');
    const idle = idleAvs.flat();
    return {
      assignments: requests.slice(0, idle.length).map(({ id }, at) => ({ vehicle: idle[at], request: id })),
      moves: idle.map((vehicle) => ({ vehicle, to: Math.floor(random(vehicle) * city.zones) })),
    };
  },
};

/** Also gives orders to charge and to stop, possible or not. */
const erratic: Controller = {
  name: 'erratic',
  async decide(observation, city) {
    const random = city.random(observation.step, 'erratic');
    const some = (draw) => times(city.settings.fleet + 2, (id) => id - 1).filter((id) => random(id, draw) < 0.2);
    const decision = await reckless.decide(observation, city);
    return {
      ...decision,
      moves: decision.moves.filter(({ vehicle }) => random(vehicle, 4) < 0.7),
      charges: some(0).map((vehicle) => {
        return { vehicle, depot: Math.floor(3 * random(vehicle, 1)), untilKwh: 40 * random(vehicle, 2) };
      }),
      stopCharging: some(3),
    };
  },
};

async function expectSound(result) {
  expectEnergyBalanced(result);
  expectPlugsRespected(result);
  expect(result.towedAvs).toBe(0);
  await expectReplayAgrees(result);
}

describe('under any controller', () => {
  const electric = fc.record({
    chargeThreshold: fc.constantFrom(0, 0.2, 0.9),
    charging: fc.constantFrom('planned', 'threshold'),
    depotPlugs: fc.option(between(1, 3)),
    addedAvs: between(1, 4),
    travelTimeNoise: hundredths(0, 0.5),
    steps: fc.constant(50),
    demand: fc.constant('poisson'),
    startCharge: fc.constant(1),
  });
  const controllers = fc.constantFrom(reckless, erratic, 'greedy', 'stackelberg');

  test('in random cities energy balances, no AV is stranded, plugs suffice and the log replays', async () => {
    let charged = 0;
    const property = fc.asyncProperty(smallRun, electric, controllers, async (small, more, controller) => {
      const { zones, travel } = small.scenario;
      const longestKm = Math.max(1, ...travel.flatMap(({ distanceKm }) => distanceKm.flat()));
      const result = await runKept({
        scenario: { ...small.scenario, depots: [depot(zones[0].id, 2), depot(zones.at(-1).id, 1, 20)] },
        settings: {
          ...small.settings,
          ...more,
          batteryKwh: 4 * longestKm * 0.18,
          ...(typeof controller === 'string' && { controller }),
        },
        ...(typeof controller !== 'string' && { controller }),
      });
      await expectSound(result);
      charged += Number(result.energyChargedKwh > 0);
    });
    await fc.assert(property, seeded(20));
    expect(charged).toBeGreaterThan(10);
  });

  test('and so with coordinates, shifts, contractors and a service area', async () => {
    const areas = fc.constantFrom(null, ['z0', 'z1', 'z2']);
    const property = fc.asyncProperty(electric, controllers, areas, async (more, controller, avServiceArea) => {
      const town = placedTown([0.5, 1, 3, 5, 5.5, 2], { zones: 4, requestsPerHour: () => 4 });
      const shifts = town.roster.shifts.flatMap((shift) => [
        { ...shift, toMinute: 9 + 2 * shift.vehicle },
        { ...shift, fromMinute: 30 },
      ]);
      const result = await runKept({
        scenario: {
          ...town,
          roster: { ...town.roster, shifts },
          depots: [{ ...depot('z0'), point: east(0.2) }, depot('z3', 2)],
        },
        settings: {
          ...more,
          avServiceArea,
          avShare: 0.67,
          contractorShare: 0.25,
          batteryKwh: 2,
          ...(typeof controller === 'string' && { controller }),
        },
        ...(typeof controller !== 'string' && { controller }),
      });
      await expectSound(result);
      await expectTablesRebuild(result);
      expect(result.energyUsedKwh).toBeGreaterThan(0);
      if (typeof controller === 'string') expect(reasonsIn(result.file)).not.toContain('battery-too-low');
    });
    await fc.assert(property, seeded(12));
  });

  test('and so on streets', async () => {
    const { scenario } = await importOnStreets(tempFolder());
    const result = await runKept({
      scenario: { ...scenario, depots: [depot(scenario.zones[0].id, 2)] },
      settings: { avShare: 0.5, batteryKwh: 3, startCharge: 1, chargeThreshold: 0, travelTimeNoise: 0.3 },
      controller: reckless,
    });
    await expectSound(result);
    expect(reasonsIn(result.file)).toContain('battery-too-low');
    expect(result.energyChargedKwh).toBeGreaterThan(0);
  });
});

describe('by hand', () => {
  /** A km takes a kWh, and a plug gives one in a step. */
  const line = (settings, recorded?) => ({
    ...lineCity({ recorded, settings: { avShare: 1, batteryKwh: 10, kwhPerKm: 1, steps: 30, ...settings } }),
    depots: [depot('z0')],
  });

  test('two low AVs share one plug, in turn', async () => {
    const result = await runKept({ scenario: line({ startCharge: 0.15 }), controller: scriptedController() });
    // Each arrives in step 1 with 1 kWh, and takes 9.
    expect(result).toMatchObject({ energyUsedKwh: 1, energyChargedKwh: 18, mostPlugsInUse: 1, plugQueueMinutes: 9 });
    expect(eventsOf(result.file, 'ChargingEnded')).toMatchObject([
      { step: 10, vehicles: [0] },
      { step: 19, vehicles: [1] },
    ]);
    expect(query(result.file, "SELECT * FROM zones WHERE step = 5 AND zone = 'z0'")).toMatchObject([
      { plugs_in_use: 1, plug_queue: 1, idle_avs: 0 },
    ]);
  });

  test('a trip that the battery covers is refused if the way back to a depot is not covered too', async () => {
    const scenario = line({ startCharge: 0.7 }, [request(0, 0, 2), request(0, 0, 1)]);
    const assignments = [0, 1].map((id) => ({ vehicle: id, request: id }));
    const { file, served } = await runKept({ scenario, controller: scriptedController({ 0: { assignments } }) });
    expect(served).toBe(1);
    expect(eventsOf(file, 'DecisionsRefused')[0].refusals).toEqual([
      { reason: 'battery-too-low', vehicle: 0, request: 0 },
    ]);
  });

  test('a controller charges to a level, stops early, and hears why other orders fail', async () => {
    const script = {
      0: {
        charges: [
          { vehicle: 0, depot: 0, untilKwh: 7 },
          { vehicle: 0, depot: 0 },
          { vehicle: 1, depot: 4 },
          { vehicle: 1, depot: 1 },
          { vehicle: 2, depot: 0 },
        ],
        stopCharging: [1],
      },
      10: { charges: [{ vehicle: 1, depot: 0 }] },
      11: { stopCharging: [1] },
    };
    const scenario = {
      ...line({ fleet: 3, avShare: 0.67, startCharge: 0.5, depotPlugs: 1 }),
      depots: [depot('z0', 2), depot('z1')],
    };
    const { file, energyChargedKwh } = await runKept({ scenario, controller: scriptedController(script) });
    expect(energyChargedKwh).toBe(2.5 + 1);
    expect(reasonsIn(file)).toEqual(['vehicle-busy', 'unknown-depot', 'depot-closed', 'not-electric', 'not-at-depot']);
  });

  test('an AV that starts out of reach of every depot is towed, and the result says so', async () => {
    const result = await runKept({ scenario: line({ startCharge: 0 }) });
    expect(result).toMatchObject({ towedAvs: 2, energyUsedKwh: 0, energyChargedKwh: 20 });
    expect(result.warnings.join()).toMatch(/towed.*startCharge/);
  });

  test('a trip that no AV in reach has the charge for is not put down to the controller', async () => {
    const recorded = [request(0, 0, 2), request(0, 0, 0)];
    const scenario = { ...lineCity({ recorded }), depots: [depot('z0')] };
    const settings = { fleet: 1, avShare: 1, batteryKwh: 1, startCharge: 1, steps: 1 };
    expect(await run({ scenario, settings, controller: scriptedController({}) })).toMatchObject({
      noVehicleNear: 1,
      beyondBatteryRange: 1,
      declinedByController: 1,
    });
  });

  test('a fork may change the fleet and the plugs, but not the batteries', async () => {
    const { file } = await runKept({ scenario: line({ fleet: 4, depotPlugs: 4, startCharge: 0.15 }) });
    const forked = (settings, from = file) => fork(from, { at: 3, settings, out: join(tempFolder(), 'fork.db') });
    const fewer = await forked({ depotPlugs: 1, avShare: 0.5, addedAvs: 1 });
    expect(eventsOf(fewer.file, 'BatteriesChanged').at(-1)).toMatchObject({ step: 3, fitted: [4], removed: [2, 3] });
    expect(query(fewer.file, 'SELECT plugs_in_use, plug_queue, idle_hvs FROM steps WHERE step IN (2, 3)')).toEqual([
      { plugs_in_use: 4, plug_queue: 0, idle_hvs: 0 },
      { plugs_in_use: 1, plug_queue: 1, idle_hvs: 2 },
    ]);
    await expectReplayAgrees(fewer);
    await expect(forked({ batteryKwh: 20 })).rejects.toThrow(/batteryKwh cannot change.*Fork at step 0/);

    const plain = await runKept({ scenario: line({ batteryKwh: null, startCharge: 0.15 }) });
    expect((await forked({ batteryKwh: 10 }, plain.file)).energyChargedKwh).toBe(18);
  });

  test('depots change nothing while the AVs are not electric', async () => {
    const small = loadScenario('small');
    const settings = { steps: 10, warmupSteps: 0 };
    const [plain, withDepots] = await Promise.all(
      [small, { ...small, depots: [depot(small.zones[0].id)] }].map((scenario) => run({ scenario, settings })),
    );
    expect(withDepots.stateHash).toBe(plain.stateHash);
  });
});

describe('depots', () => {
  const scenario = { ...placedTown([1]), depots: [depot('z0', 6), depot('z1', 3), depot('z2', 1)] };
  const plugsWith = (settings) => depotsOf(scenario, cityOf(scenario, settings).settings).map(({ plugs }) => plugs);

  test('share depotPlugs in proportion, among those in the service area', () => {
    expect(plugsWith({})).toEqual([6, 3, 1]);
    expect(plugsWith({ depotPlugs: 3 })).toEqual([2, 1, 0]);
    expect(plugsWith({ depotPlugs: 8, avServiceArea: ['z1', 'z2'] })).toEqual([0, 6, 2]);
  });

  test('that are missing or misplaced are refused, with the cure', () => {
    expect(() => cityOf(lineCity(), { batteryKwh: 50 })).toThrow(/has no depot.*Add "depots"/);
    expect(() => cityOf({ ...scenario, depots: [depot('z0')] }, { batteryKwh: 50, avServiceArea: ['z1'] })).toThrow(
      /No depot lies in avServiceArea.*"z0"/,
    );
    expect(() => parseScenario({ ...scenario, depots: [depot('z9')] })).toThrow(/depots.*"z9", which is no zone's id/);
    expect(() => parseScenario({ ...scenario, depots: [{ ...depot('z0'), point: east(3) }] })).toThrow(
      /outside the zone "z0". Name the zone "z1"/,
    );
  });
});

test('telemetry that puts an AV out of reach has it towed, and does not move one that is at a depot', async () => {
  const settings = { fleet: 1, avShare: 1, batteryKwh: 10, kwhPerKm: 1, startCharge: 0.3, charging: 'threshold' };
  const city = cityOf({ ...lineCity({ settings }), depots: [depot('z0')] });
  const [started, placed] = openingEvents('run', city.scenario, city.settings, new Date());
  const state = initialState(started);
  evolve(state, placed);
  const play = (inputs = []) => playStep(state, city, fallbacks(city), { inputs, rejected: [] });
  const farAway = [{ type: 'position', id: 'far', vehicle: 0, zone: 2 }];
  await play();
  expect(await play(farAway)).toContainEqual(
    expect.objectContaining({ type: 'AvsSentToCharge', visits: [{ depot: 0, untilKwh: 10, towed: true }] }),
  );
  while (state.step < 12) await play();
  await play(farAway);
  expect([state.vehicles.zone[0], state.energy.kwh.get(0)]).toEqual([0, 5]);
});
