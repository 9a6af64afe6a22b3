import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportRun, fork } from '../../index.ts';
import { readProblemFile } from '../../services/controller/planning/problem-file.ts';
import { solveProblem } from '../../services/controller/solve.ts';
import { cliJson } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { eventsOf, runKept } from '../support/run-file.ts';

const EXACT = { solver: 'highs', gap: 0, steps: 8, horizonSteps: 8 } as const;

/** With an exact solver on both sides, any difference in the problem shows in the optimum. */
async function expectSameOptimum(file: string, step: number) {
  const out = join(tempFolder(), 'problem.json');
  const { remarks } = await exportRun(file, { out, step });
  const { report } = await solveProblem(readProblemFile(out), EXACT);
  expect(report.objective).toBeCloseTo(eventsOf(file, 'AvsDispatched')[step].solve.objective, 5);
  return remarks;
}

test('what "plan" proves of an exported problem brackets what the run recorded', async () => {
  const { file } = await runKept({ scenario: 'small', settings: { steps: 8 } });
  const out = join(tempFolder(), 'problem.json');
  const { recorded } = await cliJson(['export', file, 'problem', '--step', '6', '--out', out]);
  expect(recorded).toEqual(eventsOf(file, 'AvsDispatched')[6].solve);
  const { objective, bound } = await cliJson(['plan', out]);
  expect(objective).toBeLessThanOrEqual(recorded.bound + 1e-6);
  expect(bound).toBeGreaterThanOrEqual(recorded.objective - 1e-6);
});

test.each([
  { stayProbability: 0.6, travelTimeNoise: 0.3 },
  { controller: 'baseline', forecast: 'mean', drivers: 'compliant' },
  { drivers: 'individual', assumedDriverRatePerMinute: 0.1 },
  { objective: 'operator-profit', avTravelTimeFactor: 1.5, contractorShare: 0.5 },
  { drivers: 'strategic=0.5,individual=0.5' },
])('the problem is the one that the controller solved, with %j', async (settings) => {
  const { file } = await runKept({ scenario: 'small', settings: { ...EXACT, ...settings } });
  for (const step of [0, 7]) expect(await expectSameOptimum(file, step)).toEqual([]);
});

test('a fork gives the problem under the settings of that step', async () => {
  const { file } = await runKept({ scenario: 'small', settings: EXACT });
  const out = join(tempFolder(), 'fork.db');
  await fork(file, { at: 4, out, settings: { avShare: 0.7, followerWeight: 2, horizonSteps: 5 } });
  for (const step of [3, 4, 6]) await expectSameOptimum(out, step);
});

test('it says what the log cannot give', async () => {
  const drivers = { name: 'mine', accept: () => ({ assignments: [] }) };
  const { file } = await runKept({ scenario: 'small', drivers, settings: { steps: 2, controller: 'greedy' } });
  const { remarks, recorded } = await exportRun(file, { out: join(tempFolder(), 'problem.json'), step: 1 });
  expect(recorded).toBeNull();
  expect(remarks).toEqual([expect.stringMatching('"greedy" decided'), expect.stringMatching('If "mine" declared')]);
});
