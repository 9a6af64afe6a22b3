import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { seeded, smallRun } from '../../support/arbitraries.ts';
import { suiteFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { expectNoNegativeGain } from '../../support/invariants/gains.ts';
import { expectReplayAgrees, expectTablesRebuild } from '../../support/invariants/log.ts';
import { expectMeasuresRecomputed } from '../../support/invariants/measures.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { expectVehiclesConserved } from '../../support/invariants/vehicles.ts';
import { query } from '../../support/run-file.ts';

const CITIES = 60;
const folder = suiteFolder();
const runs = new Map();

/** Every property meets the same cities, so each is run once. */
function runOnce(options) {
  const key = JSON.stringify(options);
  if (!runs.has(key)) runs.set(key, run({ ...options, out: join(folder, `${runs.size}.db`) }));
  return runs.get(key);
}

test.each([
  ['vehicles are conserved', expectVehiclesConserved],
  ['each request is served, waiting or gone', expectRequestsAccountedFor],
  ['no strategic driver takes a negative gain', expectNoNegativeGain],
  ['the measures equal a recomputation from the trips and moves tables', expectMeasuresRecomputed],
  ["the tables' columns add up to the measures", expectColumnsAddUp],
  ["replay gives the run's hash and measures", expectReplayAgrees],
  ['rebuilt tables equal the originals', expectTablesRebuild],
  ['the built-in models give no impossible order', (result) => expect(result.refusedDecisions).toBe(0)],
])('%s', async (_, check) => {
  const property = fc.asyncProperty(smallRun, async (options) => void (await check(await runOnce(options))));
  await fc.assert(property, seeded(CITIES));
});

test('a run repeats exactly', async () => {
  const property = fc.asyncProperty(smallRun, async (options) => {
    expect((await run(options)).stateHash).toBe((await runOnce(options)).stateHash);
  });
  await fc.assert(property, seeded(10));
});

test('controllers are compared on the same passengers', async () => {
  const passengers = ({ file }) => query(file, 'SELECT request, requested_step, origin, destination, fare FROM trips');
  const property = fc.asyncProperty(smallRun, async ({ scenario, settings }) => {
    const rival = { ...settings, controller: settings.controller === 'greedy' ? 'baseline' : 'greedy', avShare: 0.5 };
    const [first, second] = [await runOnce({ scenario, settings }), await runOnce({ scenario, settings: rival })];
    expect(passengers(second)).toEqual(passengers(first));
  });
  await fc.assert(property, seeded(10));
});

test('the random cities reach every kind of outcome, so that the properties have something to check', async () => {
  const kinds = `
    SELECT fleet || ' trip' AS kind FROM trips WHERE outcome = 'served'
    UNION SELECT fleet || ' move' FROM moves
    UNION SELECT outcome FROM trips
    UNION SELECT reason FROM trips
    UNION SELECT 'served after waiting' FROM trips WHERE matched_step > requested_step
    UNION SELECT 'pickup from another zone' FROM trips WHERE vehicle_zone != origin
    UNION SELECT 'warm-up' FROM trips WHERE NOT measured`;
  const seen = new Set();
  for (const options of fc.sample(smallRun, seeded(CITIES))) {
    for (const { kind } of query((await runOnce(options)).file, kinds)) seen.add(kind);
  }
  const expected = [
    ...['av trip', 'hv trip', 'av move', 'hv move', 'served', 'left', 'waiting'],
    ...['no-vehicle-near', 'declined-by-drivers', 'declined-by-controller'],
    ...['served after waiting', 'pickup from another zone', 'warm-up'],
  ];
  expect(expected.filter((kind) => !seen.has(kind))).toEqual([]);
});
