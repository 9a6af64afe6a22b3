import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replay } from '../../../index.ts';
import { LIMITS } from '../../../shared/limits.ts';
import { startCli } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { apiOf, eventually, pausedTwin } from '../../support/live.ts';
import { processesInGroup } from '../../support/processes.ts';
import { slowTest } from '../../support/slow.ts';

const OPEN_ENDED = { scenario: lineCity(), controller: 'greedy', settings: { steps: LIMITS.steps } };

slowTest('a fork ends when its server is killed, and keeps its steps', async () => {
  const folder = tempFolder();
  const flags = ['--bus', 'memory', '--set', 'paused=true', '--controller', 'greedy', '--run', 'twin', '--dashboard'];
  const server = startCli(['run', 'small', ...flags, '--out', join(folder, 'run.db')]);
  const [, url] = await server.said(/Dashboard: (\S+)\n/);
  const { body } = await apiOf(url, 'twin').post('forks', { at: 0, settings: { steps: 90_000, pace: 120 } });
  await eventually(async () => (await fetch(`${url}/api/runs/${body.run}/steps/0`)).ok);
  process.kill(server.pid, 'SIGKILL');
  await expect.poll(() => processesInGroup(server.pid), { timeout: 20_000 }).toEqual([]);
  const file = join(folder, body.file);
  expect(existsSync(`${file}-lock`)).toBe(false);
  expect((await replay(file)).steps).toBeGreaterThan(0);
});

slowTest("a fork has an end, even if it is sent its open-ended parent's steps", async () => {
  const twin = await pausedTwin(OPEN_ENDED);
  await twin.step();
  const endOf = async (settings) => (await twin.post('forks', { at: 0, settings })).body.totalSteps;
  expect(await endOf({ steps: LIMITS.steps })).toBe(121);
  expect(await endOf({ steps: 7 })).toBe(7);
  expect(await endOf({ demand: 'live' })).toBe(1);
});

test('a paused fork, which nothing could start, is refused', async () => {
  const twin = await pausedTwin(OPEN_ENDED);
  const { status, body } = await twin.post('forks', { at: 0, settings: { paused: true } });
  expect([status, body.error?.message]).toEqual([400, expect.stringContaining('Leave out paused')]);
});
