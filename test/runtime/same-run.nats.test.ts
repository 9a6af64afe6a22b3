import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fork, run } from '../../index.ts';
import { cliJson, startCli } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { expectTablesRebuild } from '../support/invariants/log.ts';
import { expectMeasuresRecomputed } from '../support/invariants/measures.ts';
import { pointTown } from '../support/lever-town.ts';
import { natsServer } from '../support/nats.ts';
import { processesInGroup } from '../support/processes.ts';
import { tablesOf } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';
import { STAGE_LEVERS, staged } from '../support/staged-town.ts';
import { runWithSwaps } from '../support/swaps.ts';

const settings = { steps: 12, fleet: 60, horizonSteps: 6, stayProbability: 0.6, travelTimeNoise: 0.2, seed: 7 };
const RUN = ['run', 'small', ...Object.entries(settings).flatMap(([key, value]) => ['--set', `${key}=${value}`])];
const outcomeOf = ({ run, file, ...outcome }) => outcome;

test('a run over NATS equals its replay and the run in process, and leaves nothing behind', async () => {
  const [folder, scratch] = [tempFolder(), tempFolder()];
  const file = join(folder, 'nats.db');
  const command = startCli([...RUN, '--bus', 'nats', '--out', file, '--json'], { env: { TMPDIR: scratch } });
  const { code, stdout, stderr } = await command.exit;
  expect(code, stderr).toBe(0);
  expect(processesInGroup(command.pid)).toEqual([]);
  expect([readdirSync(folder), readdirSync(scratch)]).toEqual([['nats.db'], []]);

  const overNats = JSON.parse(stdout);
  expect(Math.min(overNats.servedByAvs, overNats.servedByHvs)).toBeGreaterThan(0);
  expect(await cliJson(['replay', file])).toEqual(overNats);
  const inProcess = await cliJson([...RUN, '--bus', 'memory', '--out', join(folder, 'memory.db')]);
  expect(outcomeOf(inProcess)).toEqual(outcomeOf(overNats));
  expectMeasuresRecomputed(overNats);
  await expectTablesRebuild(overNats);
});

test('demand that was asked for ahead is dropped when a swap changes it, and stages cross NATS unchanged', async () => {
  const parent = await runWithSwaps(
    { scenario: staged(pointTown()), settings: { ...STAGE_LEVERS, controller: 'greedy' } },
    [
      [5, { demandScale: 3 }],
      [12, { cancelAfterMinutes: 8, nextRideMinutes: 5, payPerKm: 2 }],
    ],
  );
  expect(Math.min(parent.cancelled, parent.queuedRides, parent.bookedRides)).toBeGreaterThan(0);
  const child = await fork(parent.file, { at: 2, bus: 'nats', out: join(tempFolder(), 'fork.db') });
  expect(child.stateHash).toBe(parent.stateHash);
  expect(tablesOf(child.file).trips).toEqual(tablesOf(parent.file).trips);
});

slowTest('two seeds share one server, and each gives a hash of its own', async () => {
  const { url } = await natsServer();
  const hashesOn = (transport) =>
    Promise.all(
      [7, 8].map(async (seed) => {
        return (await run({ scenario: 'small', controller: 'greedy', settings: { ...settings, seed }, ...transport }))
          .stateHash;
      }),
    );
  const hashes = await hashesOn({ nats: url });
  expect(hashes[0]).not.toBe(hashes[1]);
  expect(hashes).toEqual(await hashesOn({ bus: 'memory' }));
});
