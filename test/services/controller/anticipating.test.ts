import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bound, fork, run } from '../../../index.ts';
import { withOutlook } from '../../../services/controller/anticipating/outlook.ts';
import { solveFast } from '../../../services/controller/fast/solve.ts';
import { termsOf } from '../../../services/controller/planning/terms.ts';
import { seeded, smallScenario } from '../../support/arbitraries.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { randomProblem } from '../../support/problems.ts';
import { query, runKept } from '../../support/run-file.ts';

test('the AV takes the trip that the driver would refuse, although the other pays more', async () => {
  const recorded = [request(0, 0, 1, 30), { ...request(0, 0, 1, 20), pay: 0 }];
  const { file } = await runKept({ scenario: lineCity({ recorded }), controller: 'anticipating' });
  expect(query(file, 'SELECT fare, fleet FROM trips ORDER BY request')).toEqual([
    { fare: 30, fleet: 'hv' },
    { fare: 20, fleet: 'av' },
  ]);
});

test('the outlook decides between trips that end past the horizon', () => {
  const cell = { step: 0, origin: 0, count: 1, pay: 0 };
  const problem = {
    ...randomProblem(0),
    ...{ zones: 2, horizonSteps: 1, costPerKm: 0, hvMoves: [], avSupply: [[1, 0]], hvSupply: [[0, 0]] },
    travelSteps: [
      [2, 9],
      [9, 2],
    ],
    distanceKm: [
      [0, 0],
      [0, 0],
    ],
    pickups: [{ from: 0, to: 0, steps: 0, km: 0 }],
    demand: [
      { ...cell, destination: 0, fare: 10 },
      { ...cell, destination: 1, fare: 12 },
    ],
  };
  const chosen = (zoneValue, valuePerStep) =>
    solveFast(problem, 1e-6, {}, withOutlook(termsOf(problem), { 1: { zoneValue, valuePerStep } })).routes.find(
      ({ flow }) => flow > 0.5,
    ).cell;
  expect([chosen([0, 0], 0), chosen([0, 0], 1), chosen([0, 6], 1)]).toEqual([1, 0, 1]);
});

test('it decides alike whenever the run ends, and all that it learns is in its memo', async () => {
  const options = { scenario: 'small', controller: 'anticipating' };
  const long = await runKept({ ...options, settings: { steps: 20, forecast: 'mean' } });
  const short = await run({ ...options, settings: { steps: 10, forecast: 'mean' } });
  expect(query(long.file, 'SELECT state_hash FROM steps WHERE step = 9')).toEqual([{ state_hash: short.stateHash }]);
  expect((await fork(long.file, { at: 12, out: `${long.file}.fork` })).stateHash).toBe(long.stateHash);
});

test('no run on a random city earns more than its bound', async () => {
  const settings = fc.record({
    controller: fc.constantFrom('anticipating', 'baseline'),
    avShare: fc.constantFrom(0.5, 1),
    fleet: fc.constantFrom(3, 30),
    stayProbability: fc.constantFrom(0, 0.6),
    warmupSteps: fc.constantFrom(0, 2),
  });
  const property = fc.asyncProperty(smallScenario, settings, async (scenario, chosen) => {
    const { file, systemEarnings, refusedDecisions } = await runKept({ scenario, settings: chosen });
    expect(refusedDecisions).toBe(0);
    expect((await bound(file)).bound).toBeGreaterThanOrEqual(systemEarnings - 1e-6);
  });
  await fc.assert(property, seeded(15));
});

test('the bound is tight where the best plan is plain', async () => {
  const { file, systemEarnings } = await runKept({
    scenario: lineCity({ recorded: [request(1, 0, 1)] }),
    settings: { avShare: 1 },
  });
  expect((await bound(file)).bound / systemEarnings).toBeCloseTo(1, 2);
});
