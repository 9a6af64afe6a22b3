import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildProgram } from '../../cli/program.ts';
import { replay } from '../../index.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';

const RUN = ['run', 'small', '--bus', 'memory', '--controller', 'greedy', '--steps', '5'];
const NUMBERS =
  'steps requests served systemEarnings operatorProfit acceptanceRate meanWaitMinutes utilisation emptyKm';

test('run and replay print the keys that scripts rely on', async () => {
  const cwd = tempFolder();
  const result = await cliJson([...RUN, '--av-share', '0.25', '--fleet', '80', '--seed', '3', '--out', 'run.db'], {
    cwd,
  });
  expect(result.stateHash).toMatch(/^[0-9a-f]{32}$/);
  for (const key of NUMBERS.split(' ')) expect(result[key], key).toBeGreaterThan(0);
  expect(result.settings).toMatchObject({ controller: 'greedy', steps: 5, avShare: 0.25, fleet: 80, seed: 3 });
  expect(await cliJson(['replay', 'run.db'], { cwd })).toEqual(result);
});

test('plan prints the objective, the bound and the time', async () => {
  // The AV takes the dearer of two requests, and the driver's gain on the other counts twice.
  const trip = { step: 0, origin: 0, destination: 0, count: 1 };
  const problem = writeJson(tempFolder(), 'problem.json', {
    ...{ zones: 1, horizonSteps: 1, followerWeight: 2, stayProbability: 0, zoneValue: [0], hvMoves: [] },
    ...{ costPerKm: 0.5, waitCostPerStep: 1, hvRatePerStep: 1, travelSteps: [[2]], distanceKm: [[3]] },
    ...{ pickups: [{ from: 0, to: 0, steps: 1, km: 1 }], avSupply: [[1]], hvSupply: [[1]] },
    demand: [
      { ...trip, fare: 20, pay: 6 },
      { ...trip, fare: 10, pay: 8 },
    ],
  });
  const objective = 20 - 3 + (10 - 3) + 2 * (8 - 5);
  expect(await cliJson(['plan', problem, '--solver', 'highs'])).toMatchObject({
    objective: expect.closeTo(objective, 6),
    bound: expect.closeTo(objective, 6),
    followerOptimum: 8 - 5,
    solveMs: expect.any(Number),
  });
});

test('a run ends with a table for a person, keeps its progress apart, and says where its file is', async () => {
  const cwd = tempFolder();
  const { code, stdout, stderr } = await cli(RUN, { cwd });
  const file = join('runs', readdirSync(join(cwd, 'runs'))[0]);
  const { systemEarnings, stateHash } = await replay(join(cwd, file));
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`System earnings +${Math.round(systemEarnings).toLocaleString('en-US')} +SGD`));
  for (const text of ['(synthetic)', stateHash, file]) expect(stdout).toContain(text);
  expect(stderr).toContain('5/5 steps');
  expect(stdout).not.toContain('5/5');
});

test('an existing file is replaced only with --force, and only by a run that can start', async () => {
  const out = join(tempFolder(), 'run.db');
  writeFileSync(out, 'precious');
  expectBadInput(await cli([...RUN, '--out', out]), out, '--force');
  expectBadInput(await cli([...RUN, '--out', out, '--force', '--drivers', 'nobody']), 'nobody');
  expect(readFileSync(out, 'utf8')).toBe('precious');
  const { stateHash } = await cliJson([...RUN, '--out', out, '--force']);
  expect((await replay(out)).stateHash).toBe(stateHash);
});

test.each(buildProgram().commands.map((command) => command.name()))('%s --help shows an example', async (name) => {
  const { code, stdout } = await cli([name, '--help']);
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples?:[^]*mixfleet ${name}`));
});
