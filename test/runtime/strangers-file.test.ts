import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fork, resume } from '../../index.ts';
import { cli, cliJson, expectBadInput, startCli } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity } from '../support/line-city.ts';
import { apiOf, pausedTwin } from '../support/live.ts';

function moduleIn(folder) {
  const [path, mark] = [join(folder, 'theirs.mjs'), join(folder, 'loaded')];
  writeFileSync(
    path,
    `import { writeFileSync } from 'node:fs';
    writeFileSync(${JSON.stringify(mark)}, '');
    export default { name: 'theirs', decide: () => ({ assignments: [], moves: [] }) };`,
  );
  return { path, mark };
}

test("the dashboard's fork loads no module that a file names, and the command names it first", async () => {
  const cwd = tempFolder();
  const { path, mark } = moduleIn(cwd);
  await cliJson(['run', 'small', '--steps', '3', '--bus', 'memory', '--run', 'r', '--out', 'plain.db'], { cwd });
  await cliJson(
    ['fork', 'plain.db', '--at', '2', '--bus', 'memory', '--controller', path, '--run', 'r', '--out', 'r.db'],
    { cwd },
  );
  rmSync(mark);
  const api = apiOf((await startCli(['serve', 'r.db', '--port', '0'], { cwd }).said(/Dashboard: (\S+)\n/))[1], 'r');
  // From step 1, the module comes in by a later swap.
  for (const at of [1, 2]) {
    const refusal = { status: 400, body: { error: { message: expect.stringContaining(path) } } };
    expect(await api.post('forks', { at, settings: { avShare: 0.6 } })).toEqual(refusal);
  }
  expect((await api.post('forks', { at: 1, settings: { controller: 'greedy' } })).status).toBe(201);
  expect(existsSync(mark)).toBe(false);
  const { stderr } = await cli(['fork', 'r.db', '--at', '1', '--bus', 'memory', '--out', 'again.db'], { cwd });
  expect(stderr).toContain(`Loading the module ${path}`);
});

test('a caller of fork or resume hears of a stored module, and can refuse it', async () => {
  const { path } = moduleIn(tempFolder());
  const twin = await pausedTwin({ scenario: lineCity(), controller: path });
  await twin.step();
  expect((await twin.post('forks', { at: 1 })).status).toBe(201);
  twin.abort();
  await twin.result.catch(() => {});
  const onModule = (named) => expect.fail(`refused ${named}`);
  await expect(resume(twin.file, { onModule })).rejects.toThrow(`refused ${path}`);
  await expect(fork(twin.file, { at: 0, out: join(tempFolder(), 'f.db'), onModule })).rejects.toThrow(
    `refused ${path}`,
  );
});

test('an address beside a run file gets no connection unless it is that of a private server', async () => {
  let connections = 0;
  const mock = createServer((socket) => socket.destroy(void connections++)).listen(0, '127.0.0.1');
  await once(mock, 'listening');
  onTestFinished(() => mock.close());
  const twin = await pausedTwin({ scenario: lineCity() });
  twin.abort();
  await twin.result.catch(() => {});
  writeFileSync(`${twin.file}-address`, `nats://127.0.0.1:${mock.address().port}\n`);
  const env = { NATS_TOKEN: 'dummy', NATS_URL: '' };
  const [, url] = await startCli(['serve', twin.file, '--port', '0'], { env }).said(/Dashboard: (\S+)\n/);
  expect((await apiOf(url, twin.run).status()).error.message).toContain('not running on a NATS server');
  expectBadInput(await cli(['control', 'play', twin.file], { env }), 'No twin is running');
  expect(connections).toBe(0);
});
