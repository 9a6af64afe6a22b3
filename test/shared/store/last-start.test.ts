import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { foldLog } from '../../../shared/store/fold-log.ts';
import { readRunFile } from '../../../shared/store/run-file.ts';
import { tempFolder } from '../../support/folders.ts';
import { zoneTown } from '../../support/lever-town.ts';

const play = (scenario, onStart = () => {}) =>
  run({ scenario, controller: 'greedy', settings: { steps: 6 }, out: join(tempFolder(), 'run.db'), onStart });

test('a caller who changes their scenario once a run has started changes neither the run nor what its file gives', async () => {
  const scenario = structuredClone(zoneTown());
  const slowDown = () => {
    for (const row of scenario.travel[0].minutes) row.fill(50);
  };
  const disturbed = await play(scenario, slowDown);
  expect(readRunFile(disturbed.file, foldLog).scenario.travel).toEqual(zoneTown().travel);
  expect(disturbed.stateHash).toBe((await play(zoneTown())).stateHash);
  expect(disturbed.stateHash).not.toBe((await play(scenario)).stateHash);
});
