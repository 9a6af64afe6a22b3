import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { fork, importTrips, loadScenario, type RunResult, run } from '../../index.ts';
import { formatScenario } from '../../shared/scenario/file.ts';
import { cli, cliJson } from '../support/cli.ts';
import { suiteFolder, tempFolder } from '../support/folders.ts';
import { expectReplayAgrees, expectTablesRebuild } from '../support/invariants/log.ts';
import { expectStagesInOrder } from '../support/invariants/stages.ts';
import { runWithKills, timelessTables, VICTIMS } from '../support/kills.ts';
import { query } from '../support/run-file.ts';
import { RUNS_SLOW } from '../support/slow.ts';
import { STAGE_LEVERS, staged } from '../support/staged-town.ts';
import { fleetTrips, WINDOW, writeCsv } from '../support/synthetic-fleet.ts';

const folder = suiteFolder();
const scenario = join(folder, 'town.json');
let calm: RunResult;
beforeAll(async () => {
  await importTrips({ files: [writeCsv(join(folder, 'trips.csv'), fleetTrips())], ...WINDOW, out: scenario });
  const town = staged(loadScenario(scenario));
  const settings = { ...town.settings, ...STAGE_LEVERS, payPerTrip: 10, cancelAfterMinutes: 10, driverShare: 0.3 };
  writeFileSync(scenario, formatScenario({ ...town, settings }));
  calm = await run({ scenario, bus: 'memory', out: join(folder, 'calm.db') });
});

test('a twin with places, shifts, habits and stages replays, and its tables add up to its measures', async () => {
  expect(Math.min(calm.servedByAvs, calm.servedByHvs)).toBeGreaterThan(0);
  expect(Math.min(calm.cancelled, calm.queuedRides, calm.bookedRides)).toBeGreaterThan(0);
  expectStagesInOrder(calm);
  expect(calm.refusedDecisions).toBe(0);
  await expectReplayAgrees(calm);
  await expectTablesRebuild(calm);
  const km = '(SELECT total(pickup_km) FROM trips WHERE measured) + (SELECT total(km) FROM moves WHERE measured)';
  expect(query(calm.file, `SELECT ${km} AS km`)).toEqual([{ km: expect.closeTo(calm.emptyKm, 3) }]);
});

test.runIf(RUNS_SLOW)('a SIGKILL of each process leaves its hash and tables as they would have been', async () => {
  const file = join(tempFolder(), 'run.db');
  const { code, stdout, stderr, killed } = await runWithKills([scenario], file, 1, VICTIMS.length, 0.5);
  expect([code, killed.length], stderr).toEqual([0, VICTIMS.length]);
  expect(JSON.parse(stdout).stateHash).toBe(calm.stateHash);
  expect(timelessTables(file) === timelessTables(calm.file)).toBe(true);
});

test('a fork that changes nothing ends on its hash, and one that changes the fleet replays', async () => {
  const out = (name) => join(tempFolder(), name);
  expect((await fork(calm.file, { at: 71, out: out('same.db') })).stateHash).toBe(calm.stateHash);
  const other = await fork(calm.file, { at: 71, out: out('other.db'), settings: { fleet: 40, avShare: 0.7 } });
  expect(other.stateHash).not.toBe(calm.stateHash);
  await expectReplayAgrees(other);
});

test.runIf(process.platform === 'linux' && RUNS_SLOW)('it resumes to its hash after a full disk', async () => {
  const file = join(tempFolder(), 'run.db');
  const full = await cli(['run', scenario, '--bus', 'memory', '--out', file], {
    through: ['prlimit', '--fsize=1000001'],
  });
  expect(full.code).toBe(1);
  expect(await cliJson(['resume', file, '--bus', 'memory'])).toMatchObject({ stateHash: calm.stateHash });
});

test('a plug-in that was written for zones drives in it', async () => {
  const drivers = join(import.meta.dirname, '../../examples/own-drivers.ts');
  const result = await cliJson(['run', scenario, '--drivers', drivers, '--steps', '50', '--bus', 'memory']);
  expect(result).toMatchObject({ refusedDecisions: 0, fallbacks: 0 });
  expect(result.servedByHvs).toBeGreaterThan(0);
});
