import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream } from '@nats-io/jetstream';
import { expect, test } from 'vitest';
import { replay, resume, run } from '../../index.ts';
import { listen } from '../../shared/bus/calls.ts';
import { LogFollower } from '../../shared/bus/log-follower.ts';
import { times } from '../../shared/collections.ts';
import { ORDERS_TOPIC, RECEIPTS_TOPIC } from '../../shared/protocol/endpoints.ts';
import { cli, cliJson, expectBadInput, startCli } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity } from '../support/line-city.ts';
import { apiOf, eventually, pausedTwin } from '../support/live.ts';
import { natsServer } from '../support/nats.ts';
import { processesInGroup } from '../support/processes.ts';
import { eventsOf, query, runKept } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';

test('swap and control reach a twin by its file, and the log says who decided each step', async () => {
  const file = join(tempFolder(), 'run.db');
  const twin = startCli([
    'run',
    'small',
    '--bus',
    'nats',
    '--set',
    'paused=true',
    '--steps',
    '6',
    '--out',
    file,
    '--json',
  ]);
  await twin.said(/paused/);
  await cliJson(['control', 'step', file]);
  await eventually(() => eventsOf(file, 'StepEnded').length === 1);
  expectBadInput(await cli(['swap', file, '--controller', 'gredy']), 'Did you mean "greedy"');
  expect((await cli(['swap', file, '--controller', 'external'])).stdout).toBe('From step 1, controller is external.\n');
  await cliJson(['control', 'play', file]);
  await twin.said(/waiting for controller/);
  await cliJson(['swap', file, '--controller', 'greedy', '--drivers', 'compliant']);
  const { stateHash } = JSON.parse((await twin.exit).stdout);
  expect(query(file, "SELECT controller || ' ' || drivers AS by FROM steps").map(({ by }) => by)).toEqual([
    'stackelberg strategic',
    ...times(5, () => 'greedy compliant'),
  ]);
  expect((await replay(file)).stateHash).toBe(stateHash);
  expectBadInput(await cli(['swap', file, '--controller', 'greedy']), 'No twin is running');
});

test('input on JetStream gets receipts, and AV orders are published', async () => {
  const server = await natsServer();
  const bus = await server.connect();
  const twin = await pausedTwin({
    scenario: lineCity(),
    nats: server.url,
    controller: 'greedy',
    settings: { demand: 'live' },
  });
  const [receipts, orders] = [[], []];
  listen(bus, twin.run, RECEIPTS_TOPIC, (message) => receipts.push(...message.receipts));
  listen(bus, twin.run, ORDERS_TOPIC, (message) => orders.push(message));
  const publish = (text) => jetstream(bus.connection).publish(`mixfleet.v1.${twin.run}.input`, text);
  const ride = JSON.stringify({ type: 'request', id: 'a', origin: 'z1', destination: 'z2' });
  for (const text of [ride, ride, 'not json', '{"type":"reqest","id":"b"}', '['.repeat(100_000)]) await publish(text);
  await expect(publish('x'.repeat(300_000))).rejects.toThrow(/size/);
  await cliJson(['control', 'stop', '--nats', server.url]);
  expect((await twin.result).served).toBe(1);
  await eventually(() => orders.length);
  const notObject = { id: null, outcome: 'rejected', reason: 'An input must be a JSON object.' };
  expect(receipts).toEqual([
    { id: 'a', outcome: 'taken', request: 0 },
    { id: 'a', outcome: 'duplicate' },
    notObject,
    { id: 'b', outcome: 'rejected', reason: expect.stringContaining('Did you mean "request"') },
    notObject,
  ]);
  const rides = [{ vehicle: 0, request: 0, input: 'a', from: 'z0', origin: 'z1', destination: 'z2' }];
  expect(orders).toEqual([{ step: 0, rides, moves: [] }]);
  await expect(publish(ride)).rejects.toThrow();
});

slowTest(
  'of 100,000 requests sent while the world and the server are killed, each acknowledged one is logged once',
  async () => {
    const file = join(tempFolder(), 'run.db');
    const flags = ['--pace', '300', '--open-end', '--set', 'demand=live', '--controller', 'greedy', '--run', 'twin'];
    const twin = startCli(['run', 'small', '--bus', 'nats', '--dashboard', '--out', file, '--json', ...flags]);
    const api = apiOf((await twin.said(/Dashboard: (\S+)\n/))[1], 'twin');
    const kill = async (pattern) => {
      const victim = await eventually(() => processesInGroup(twin.pid).find(({ command }) => pattern.test(command)));
      process.kill(victim.pid, 'SIGKILL');
    };
    const victims = {
      20: /service world/,
      60: /nats-server -c/,
      100: /service world/,
      140: /nats-server -c/,
      199: /service world/,
    };
    for (let batch = 0; batch < 200; batch++) {
      const rides = times(500, (index) => ({
        type: 'request',
        id: `${batch}-${index}`,
        origin: index % 8,
        destination: batch % 8,
      }));
      if (victims[batch]) await api.reach(await eventually(async () => (await api.status()).step + 1));
      const sending = eventually(async () => (await api.post('inputs', rides)).status === 202);
      if (victims[batch]) await kill(victims[batch]);
      await sending;
      if (batch % 25 === 0) await api.post('inputs', rides);
    }
    await eventually(async () => (await api.status()).phase);
    await api.post('control', { action: 'stop' });
    const result = JSON.parse((await twin.exit).stdout);
    const logged = eventsOf(file, 'InputsTaken').flatMap(({ inputs }) => inputs.map(({ id }) => id));
    expect([logged.length, new Set(logged).size, result.requests]).toEqual([100_000, 100_000, 100_000]);
    expect(eventsOf(file, 'WorldResumed').length).toBeGreaterThanOrEqual(2);
    expect((await replay(file)).stateHash).toBe(result.stateHash);
  },
);

test('replay --nats publishes the whole log for a consumer', async () => {
  const server = await natsServer();
  const { file, run } = await runKept({ scenario: 'small', settings: { steps: 5 } });
  const heard = [];
  const bus = await server.connect();
  const follower = new LogFollower(bus, run, 0, (events) => heard.push(...events));
  await bus.flush();
  await cliJson(['replay', file, '--nats', server.url, '--pace', '1200']);
  follower.stop();
  expect(heard.map(({ seq, event }) => ({ seq, type: event.type }))).toEqual(
    query(file, 'SELECT seq, type FROM events'),
  );
});

slowTest('a swap frees a run from a controller that never returns', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'stuck.mjs'), "export default { name: 'stuck', decide() { for (;;); } };");
  const flags = ['--controller', './stuck.mjs', '--pace', '300', '--open-end', '--out', 'run.db'];
  const twin = startCli(['run', 'small', '--bus', 'nats', ...flags], { cwd });
  await twin.said(/covering for .*controller/);
  expectBadInput(await cli(['swap', 'run.db', '--run', 'other', '--seed', '2'], { cwd }), 'not other');
  await cliJson(['swap', 'run.db', '--controller', 'greedy'], { cwd });
  await eventually(() => eventsOf(join(cwd, 'run.db'), 'AvsDispatched').some(({ by }) => by === 'greedy'));
});

slowTest('input that waits for a stopped run goes to its resumption, and not to a new run with its id', async () => {
  const { url: nats } = await natsServer();
  const options = { scenario: lineCity(), nats, runId: 'twin', controller: 'greedy', settings: { demand: 'live' } };
  const leaveWaiting = async (id) => {
    const twin = await pausedTwin(options);
    expect((await twin.post('inputs', { type: 'request', id, origin: 'z0', destination: 'z1' })).status).toBe(202);
    const out = join(tempFolder(), 'rival.db');
    await expect(run({ ...options, settings: { paused: true }, out })).rejects.toThrow('Another world');
    expect(existsSync(out)).toBe(false);
    twin.abort();
    await twin.result.catch(() => {});
    return twin.file;
  };
  await leaveWaiting('old');
  const file = await leaveWaiting('new');
  await resume(file, { nats });
  expect(query(file, 'SELECT id FROM inputs')).toEqual([{ id: 'new' }]);
});

slowTest("a killed run's waiting input is not dropped by resuming on another bus", async () => {
  const twin = await pausedTwin({ scenario: lineCity(), bus: 'nats', controller: 'greedy' });
  await twin.post('inputs', { type: 'request', id: 'kept', origin: 'z0', destination: 'z1' });
  twin.abort();
  await twin.result.catch(() => {});
  writeFileSync(`${twin.file}-address`, twin.nats);
  expect((await cli(['control', 'play', twin.file])).stderr).toContain(`mixfleet resume ${twin.file}`);
  await expect(resume(twin.file, { bus: 'memory' })).rejects.toThrow(/may be waiting.*--bus nats/);
  expect((await cli(['resume', twin.file])).stderr).toMatch(`Run id: ${twin.run}\nNATS: nats:`);
  expect(query(twin.file, 'SELECT id FROM inputs')).toEqual([{ id: 'kept' }]);
});
