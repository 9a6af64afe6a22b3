import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { replay, run } from '../../index.ts';
import { startNatsServer } from '../../runtime/nats-server.ts';
import { cli, cliJson, expectBadInput, startCli } from '../support/cli.ts';
import { suiteFolder, tempFolder } from '../support/folders.ts';
import { pidOf, runWithKills, stepsIn, timelessTables, VICTIMS } from '../support/kills.ts';
import { processesInGroup } from '../support/processes.ts';
import { slowTest } from '../support/slow.ts';

const RUN = ['small', '--controller', 'greedy', '--fleet', '100', '--steps', '200', '--set', 'cancelAfterMinutes=6'];
const ENDLESS = [...RUN, '--steps', '100000'];
const PATIENTLY = { timeout: 60_000 };
const calm = join(suiteFolder(), 'calm.db');
let stateHash: string;
beforeAll(async () => {
  ({ stateHash } = await run({
    scenario: 'small',
    controller: 'greedy',
    settings: { fleet: 100, steps: 200, cancelAfterMinutes: 6 },
    out: calm,
  }));
});

async function endlessRun() {
  const [file, scratch] = [join(tempFolder(), 'run.db'), tempFolder()];
  const command = startCli(['run', ...ENDLESS, '--bus', 'nats', '--out', file], { env: { TMPDIR: scratch } });
  await expect.poll(() => stepsIn(file), PATIENTLY).toBeGreaterThan(0);
  return { ...command, file, scratch };
}

test('a SIGKILL of each process leaves the hash and the tables as they would have been', async () => {
  const file = join(tempFolder(), 'run.db');
  const { code, stdout, stderr, killed, leftBehind } = await runWithKills(RUN, file, 1, VICTIMS.length, 0.5);
  expect(code, stderr).toBe(0);
  expect(killed.map(({ victim }) => victim).sort()).toEqual([...VICTIMS].sort());
  expect(stderr.match(/was killed\. Restarting it/g)).toHaveLength(VICTIMS.length);
  expect(JSON.parse(stdout).stateHash).toBe(stateHash);
  expect(timelessTables(file) === timelessTables(calm)).toBe(true);
  expect(leftBehind).toBe(0);
});

slowTest(
  'a second world is refused, a stopped service comes back once missed, and Ctrl-C restarts nothing',
  async () => {
    const { pid, file, scratch, said, exit } = await endlessRun();
    process.kill(pidOf(pid, 'controller'), 'SIGTERM');
    await said(/waiting for controller/);
    expectBadInput(await cli(['resume', file, '--bus', 'memory']), 'being written by a running twin');
    const stalledAt = stepsIn(file);
    await said(/controller service was stopped, and nothing took its place/);
    await expect.poll(() => stepsIn(file), PATIENTLY).toBeGreaterThan(stalledAt);

    process.kill(-pid, 'SIGINT');
    const { code, stderr } = await exit;
    expect(stderr).toContain('Interrupted.');
    expect(stderr.match(/Restarting/g)).toHaveLength(1);
    expect([code, processesInGroup(pid), readdirSync(scratch)]).toEqual([1, [], []]);
    expect((await replay(file)).steps).toBeGreaterThan(stalledAt);
  },
);

test('nothing outlives a command that is killed', async () => {
  const { pid, scratch } = await endlessRun();
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => processesInGroup(pid), PATIENTLY).toEqual([]);
  expect(readdirSync(scratch)).toEqual([]);
});

test('a JetStream folder that was given stays', async () => {
  const folder = join(tempFolder(), 'a store');
  await (await startNatsServer(folder)).stop();
  expect(existsSync(join(folder, 'jetstream'))).toBe(true);
});

test.runIf(process.platform === 'linux').each(['memory', 'nats'])(
  'a full disk stops a run on the %s bus, and it resumes',
  async (bus) => {
    const file = join(tempFolder(), 'run.db');
    const full = await cli(['run', ...RUN, '--bus', bus, '--out', file], { through: ['prlimit', '--fsize=1000001'] });
    expect(full.stderr).toMatch(/Cannot write .*disk may be full.*mixfleet resume/);
    expect(full.stderr).not.toMatch(/^\s+at |Restarting/m);
    expect(full.code).toBe(1);
    expect(stepsIn(file)).toBeGreaterThan(0);
    expect(await cliJson(['resume', file, '--bus', 'memory'])).toMatchObject({ stateHash });
    expect(timelessTables(file) === timelessTables(calm)).toBe(true);
  },
);
