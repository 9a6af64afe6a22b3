import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replay } from '../../index.ts';
import { findNatsServer } from '../../runtime/nats-server.ts';
import { cli, expectBadInput, startCli } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { processesInGroup } from '../support/processes.ts';
import { query } from '../support/run-file.ts';

test('each service has its own process, and an interrupt ends them all and keeps the steps done', async () => {
  const [file, scratch] = [join(tempFolder(), 'run.db'), tempFolder()];
  const args = ['run', 'small', '--controller', 'greedy', '--steps', '99999', '--out', file];
  const command = startCli(args, { env: { TMPDIR: scratch } });
  await command.said(/\d+\/99999 steps/);
  await expect.poll(() => query(file, 'SELECT step FROM steps LIMIT 1'), { timeout: 60_000 }).toHaveLength(1);

  const commands = processesInGroup(command.pid).map((each) => each.command);
  const services = commands.flatMap((each) => each.match(/ service (\w+)/)?.[1] ?? []);
  expect(services.sort()).toEqual(['controller', 'demand', 'drivers', 'projector', 'world']);
  expect(commands.filter((each) => each.startsWith(`${findNatsServer()} `))).toHaveLength(1);

  process.kill(command.pid, 'SIGINT');
  const { code, stderr } = await command.exit;
  expect(stderr).toContain(`Interrupted. The steps done so far are in ${file}`);
  expect(code).toBe(1);
  expect(processesInGroup(command.pid)).toEqual([]);
  expect(readdirSync(scratch)).toEqual([]);
  const kept = await replay(file);
  expect(kept.finished).toBe(false);
  expect(kept.steps).toBeGreaterThan(0);
});

test('a server binary that does not exist is named', async () => {
  const cwd = tempFolder();
  const missing = join(cwd, 'nats-server');
  const exit = await cli(['run', 'small', '--bus', 'nats'], { cwd, env: { MIXFLEET_NATS_SERVER: missing } });
  expectBadInput(exit, 'MIXFLEET_NATS_SERVER', missing);
});
