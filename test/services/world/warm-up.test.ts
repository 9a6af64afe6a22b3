import { expect, test } from 'vitest';
import { lineCity, request } from '../../support/line-city.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { query, runKept } from '../../support/run-file.ts';

// An AV takes request 0 at once. A driver lets request 1 wait a step, then drives 5 minutes to fetch it.
const runWith = (warmupSteps) =>
  runKept({
    scenario: lineCity({
      recorded: [request(0, 0, 1, 10), request(2, 1, 1, 20)],
      settings: { steps: 10, stayProbability: 1, avCostPerHour: 6, warmupSteps },
    }),
    controller: scriptedController({ 0: { assignments: [{ vehicle: 0, request: 0 }] } }),
    drivers: scriptedDrivers({ 3: { assignments: [{ vehicle: 1, request: 1 }] } }),
  });

test('without a warm-up, the measures are those worked out by hand', async () => {
  expect(await runWith(0)).toMatchObject({
    requests: 2,
    served: 2,
    systemEarnings: expect.closeTo(30 - 0.15 * 5 - 0.45 * (1 + 6), 9),
    operatorProfit: expect.closeTo(10 - 0.15 * 2.5 + (20 - 16) - (6 * 10) / 60, 9),
    driverEarnings: expect.closeTo(16 - 0.15 * 2.5, 9),
    meanWaitMinutes: 3.5,
    utilisation: (5 + 1) / 20,
    emptyKm: 2.5,
  });
});

test('a warm-up leaves out its requests and its time', async () => {
  const result = await runWith(2);
  expect(result).toMatchObject({
    steps: 10,
    requests: 1,
    served: 1,
    systemEarnings: expect.closeTo(20 - 0.15 * 2.5 - 0.45 * 6, 9),
    operatorProfit: expect.closeTo(20 - 16 - (6 * 8) / 60, 9),
    meanWaitMinutes: 6,
    // The AV's passenger is still aboard for four measured steps.
    utilisation: (4 + 1) / 16,
    emptyKm: 2,
  });
  expect(query(result.file, 'SELECT measured FROM trips')).toEqual([{ measured: 0 }, { measured: 1 }]);
  expect(query(result.file, 'SELECT step FROM steps WHERE NOT measured')).toEqual([{ step: 0 }, { step: 1 }]);
});

test('a request made in the warm-up does not count when it is served after it', async () => {
  expect(await runWith(3)).toMatchObject({ requests: 0, served: 0, systemEarnings: 0, acceptanceRate: 0 });
});

test('a warm-up changes what is measured, not what happens', async () => {
  expect((await runWith(4)).stateHash).toBe((await runWith(0)).stateHash);
});

test('a warm-up as long as the run is refused', async () => {
  await expect(runWith(10)).rejects.toThrow(/warmupSteps is 10, which leaves none of the 10 steps/);
});
