import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fork, run } from '../../../index.ts';
import { between, hundredths, seeded, smallRun } from '../../support/arbitraries.ts';
import { suiteFolder, tempFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { expectEnergyBalanced, expectPlugsRespected } from '../../support/invariants/energy.ts';
import { expectItinerariesAgree } from '../../support/invariants/itineraries.ts';
import { expectReplayAgrees, expectTablesRebuild } from '../../support/invariants/log.ts';
import { expectMeasuresRecomputed } from '../../support/invariants/measures.ts';
import { expectMoneyConserved } from '../../support/invariants/money.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { expectStageMeasuresRecomputed, expectStagesInOrder } from '../../support/invariants/stages.ts';
import { expectVehiclesConserved } from '../../support/invariants/vehicles.ts';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { alter, query, runKept } from '../../support/run-file.ts';
import { RUNS_SLOW } from '../../support/slow.ts';
import { STAGE_LEVERS, staged } from '../../support/staged-town.ts';

const TOWNS = { zones: zoneTown(), points: pointTown(), streets: streetTown() };
const RUNS = RUNS_SLOW ? 20 : 2;
/** So busy and so well paid that even the long rides on streets are queued. */
const BUSY = { steps: 30, demandScale: 3, payPerTrip: 15, cancelAfterMinutes: 6, longestWaitMinutes: 15 };
const EVERYTHING = { ...ALL_LEVERS, ...STAGE_LEVERS, ...BUSY };
const folder = suiteFolder();

const stage = fc.record({ meanMinutes: hundredths(0, 2), spread: fc.constantFrom(0, 0.5, 2) });
const pickup = fc.record({
  fixedMinutes: hundredths(0, 4),
  driveFactor: hundredths(0.25, 2),
  spread: hundredths(0, 1),
});
/** With none, the settings alone bring them. */
const stages = fc.option(fc.record({ accept: stage, pickup, kerb: stage }), { nil: undefined, freq: 4 });
const stageLevers = {
  cancelAfterMinutes: fc.constantFrom(1, 4, 10),
  nextRideMinutes: fc.constantFrom(0, 2, 30),
  avKerbMinutes: fc.constantFrom(null, 0, 2.5),
  payPerKm: fc.constantFrom(0, 3),
};

const leversOn = (town) =>
  fc.record(
    {
      ...stageLevers,
      seed: between(0, 1000),
      avShare: hundredths(0.2, 0.7),
      warmupSteps: fc.constantFrom(0, 4),
      controller: fc.constantFrom('greedy', 'baseline', 'stackelberg', 'anticipating', 'incentives'),
      drivers: fc.constantFrom('strategic', 'individual', 'compliant', 'strategic=0.5,individual=0.5'),
      demand: fc.constant('poisson'),
      batteryKwh: fc.constant(3),
      startCharge: hundredths(0.4, 0.9),
      addedAvs: between(1, 3),
      contractorShare: hundredths(0, 0.5),
      avServiceArea: fc.constant(town.zones.filter((_, zone) => zone % 3 !== 1).map(({ id }) => id)),
      avTravelTimeFactor: fc.constant(1.3),
      instantSameZonePickup: fc.boolean(),
      patienceMinutes: between(1, 4),
      longestWaitMinutes: between(6, 15),
      travelTimeNoise: hundredths(0, 0.5),
      priceElasticity: fc.constant(0.8),
      priceMultiplier: fc.constantFrom(0.8, 1.3),
      avRefusalShare: fc.constant(0.2),
    },
    { requiredKeys: [...Object.keys(stageLevers), 'seed', 'avShare', 'warmupSteps', 'controller', 'drivers'] },
  );

function expectConserved(result) {
  expectStagesInOrder(result);
  expectVehiclesConserved(result);
  expectRequestsAccountedFor(result);
  expectMoneyConserved(result);
  expectColumnsAddUp(result);
  expectItinerariesAgree(result);
  expectStageMeasuresRecomputed(result);
  if (result.settings.batteryKwh === null) return;
  expectEnergyBalanced(result);
  expectPlugsRespected(result);
}

const played = new Map();
function withEverything(town) {
  const out = join(folder, `${town}.db`);
  if (!played.has(town)) played.set(town, run({ scenario: staged(TOWNS[town]), settings: EVERYTHING, out }));
  return played.get(town);
}

describe.each(Object.keys(TOWNS))('with stages, on %s', (town) => {
  test('every lever at once conserves vehicles, passengers, money and energy, and the run replays', async () => {
    const result = await withEverything(town);
    expect(Math.min(result.cancelled, result.bookedRides, result.servedByAvs)).toBeGreaterThan(0);
    expect(result.queuedRides > 0).toBe(town !== 'zones');
    expectConserved(result);
    await expectReplayAgrees(result);
    await expectTablesRebuild(result);
  });

  test('so do random levers, stages and lengths of a step', async () => {
    const stepMinutes = fc.constantFrom(1, 0.7, 1 / 3, 2.5);
    const property = fc.asyncProperty(leversOn(TOWNS[town]), stages, stepMinutes, async (levers, stages, minutes) => {
      const scenario = { ...staged(TOWNS[town], minutes), stages };
      const result = await runKept({ scenario, settings: { ...levers, steps: 20 } });
      expectConserved(result);
      expect(result.towedAvs).toBe(0);
      // A controller's reckoning of a battery's range is rough.
      if (!levers.batteryKwh) expect(result.refusedDecisions).toBe(0);
    });
    await fc.assert(property, { ...seeded(RUNS), endOnFailure: true });
  });

  test('swaps while rides are queued or about to be cancelled keep the stages in order', async () => {
    const parent = await withEverything(town);
    const swaps = fc.record(
      { ...stageLevers, cancelAfterMinutes: fc.constant(null), avShare: fc.constantFrom(0, 1), fleet: between(3, 14) },
      { requiredKeys: ['avShare'] },
    );
    const property = fc.asyncProperty(between(5, 20), swaps, async (at, swap) => {
      const child = await fork(parent.file, { at, settings: { ...swap }, out: join(tempFolder(), 'fork.db') });
      expectStagesInOrder(child);
      expectRequestsAccountedFor(child);
      expectColumnsAddUp(child);
      expectItinerariesAgree(child);
      await expectReplayAgrees(child);
    });
    await fc.assert(property, { ...seeded(RUNS_SLOW ? 15 : 1), endOnFailure: true });
  });
});

test('in random cities with stages, every measure equals a recomputation from the tables', async () => {
  const levers = fc.record({ ...stageLevers, controller: fc.constantFrom('greedy', 'stackelberg', 'exact') });
  const property = fc.asyncProperty(smallRun, stages, levers, async ({ scenario, settings }, stages, levers) => {
    const recorded = scenario.demand.recorded.map((record, at) => ({ ...record, bookedAhead: at % 4 === 0 }));
    const result = await runKept({
      scenario: { ...scenario, version: 4, stages, demand: { ...scenario.demand, recorded } },
      settings: { ...settings, ...levers, exactNodes: 5 },
    });
    expectConserved(result);
    expectMeasuresRecomputed(result);
    expect(result.refusedDecisions).toBe(0);
  });
  await fc.assert(property, { ...seeded(2 * RUNS), endOnFailure: true });
});

test('the runs with every lever have the cases that the checkers follow', async () => {
  const kinds = `
    SELECT fleet || ' cancelled' AS kind FROM trips WHERE reason = 'cancelled'
    UNION SELECT 'queued and cancelled' FROM trips WHERE reason = 'cancelled' AND departed_minute > accepted_minute
    UNION SELECT 'early for a booking' FROM trips WHERE arrived_minute < wanted_minute`;
  const seen = query((await withEverything('points')).file, kinds).map(({ kind }) => kind);
  expect(seen.sort()).toEqual(['av cancelled', 'early for a booking', 'hv cancelled', 'queued and cancelled']);
});

test.each([
  ['a kerb that ends early', expectStagesInOrder, 'UPDATE trips SET arrived_minute = 99', /out of order/],
  ['a ride begun during the last', expectStagesInOrder, 'UPDATE trips SET departed_minute = accepted_minute', /two pl/],
  ['a paid drive in vain', expectStagesInOrder, 'UPDATE moves SET bonus = 1', /unpaid drive/],
  ['an untold cancellation', expectStagesInOrder, "DELETE FROM events WHERE type = 'RidesCancelled'", /told as/],
  ['a ride queued too soon', expectVehiclesConserved, 'UPDATE trips SET pickup_step = dropoff_step', /last job of/],
  ['a shorter kerb', expectStageMeasuresRecomputed, 'UPDATE trips SET arrived_minute = pickup_minute', /meanArrive/],
])('a checker notices %s', async (_, check, damage, complaint) => {
  const result = await withEverything('points');
  const file = join(tempFolder(), 'damaged.db');
  copyFileSync(result.file, file);
  alter(file, damage);
  expect(() => check({ ...result, file })).toThrow(complaint);
});
