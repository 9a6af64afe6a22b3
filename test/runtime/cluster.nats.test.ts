import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import { replay } from '../../index.ts';
import { untilAnswered } from '../../shared/bus/calls.ts';
import { inboxOf } from '../../shared/bus/inbox-of.ts';
import { natsAccess } from '../../shared/bus/nats-access.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { times } from '../../shared/collections.ts';
import { MOST_INPUT_BYTES } from '../../shared/protocol/inputs.ts';
import { cliJson, startCli } from '../support/cli.ts';
import { configuredServer, natsCluster } from '../support/cluster.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { lineCity } from '../support/line-city.ts';
import { apiOf, eventually, pausedTwin } from '../support/live.ts';
import { eventsOf, query } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';
import { csvRows } from '../support/sweeps.ts';

const RIDE = { type: 'request', id: 'a', origin: 'z0', destination: 'z1' };
const LIVE = { scenario: lineCity(), runId: 'twin', controller: 'greedy', settings: { demand: 'live' } };
const MINUTES = 60_000;

test('an address may list the nodes of a cluster', () => {
  expect(natsAccess('nats://me:a,b@one:1, two:2,tls://three:3', {})).toEqual({
    hosts: ['one:1', 'two:2', 'three:3'],
    login: { user: 'me', pass: 'a,b' },
    tls: {},
  });
  expect(() => natsAccess('nats://a@one:1,nats://b@two:2', {})).toThrow('different credentials');
});

slowTest(
  'live input and a sweep work on an account that requires max_bytes, and a full message may have an id',
  async () => {
    const limits = 'max_bytes_required: true, max_file: 64MB, max_mem: 16MB, disk_max_stream_bytes: 4MB';
    const { host } = await configuredServer(
      `accounts { A { jetstream { ${limits} }, users: [{ user: a, password: b }] } }`,
    );
    const nats = `nats://a:b@${host}`;
    const twin = await pausedTwin({ ...LIVE, nats });
    const bus = await connectNats(nats);
    onTestFinished(() => bus.close());
    const full = JSON.stringify(RIDE).padEnd(MOST_INPUT_BYTES);
    await jetstream(bus.connection).publish('mixfleet.v1.twin.input', full, { msgID: 'one' });
    await twin.control({ action: 'stop' });
    expect((await twin.result).requests).toBe(1);

    const folder = tempFolder();
    startCli(['worker', '--nats', nats, '--jobs', '1']);
    const study = writeJson(folder, 'study.json', { scenario: 'small', grid: { steps: [2] }, seeds: 1 });
    expect(await cliJson(['sweep', study, '--nats', nats, '--out', join(folder, 'out')])).toMatchObject({
      performed: 1,
    });
  },
);

test('a stream that the operator made beforehand keeps its settings, and outlives the run', async () => {
  const { host } = await configuredServer('');
  const bus = await connectNats(host);
  onTestFinished(() => bus.close());
  const { streams } = await jetstreamManager(bus.connection);
  await streams.add({
    name: 'mixfleet-input-twin',
    subjects: ['mixfleet.v1.twin.input'],
    max_bytes: 1_234_567,
    discard: 'new',
  });
  const twin = await pausedTwin({ ...LIVE, nats: host });
  expect((await twin.post('inputs', RIDE)).status).toBe(202);
  await twin.control({ action: 'stop' });
  expect((await twin.result).requests).toBe(1);
  expect(await streams.info('mixfleet-input-twin')).toMatchObject({
    config: { max_bytes: 1_234_567 },
    state: { messages: 0 },
  });
});

slowTest('input that a full stream refused is stored when it is sent again with its Nats-Msg-Id', async () => {
  const bus = await connectNats((await natsCluster()).url);
  onTestFinished(() => bus.close());
  const { streams } = await jetstreamManager(bus.connection);
  const inbox = await inboxOf(bus, 'twin');
  const send = (id) => jetstream(bus.connection).publish('mixfleet.v1.twin.input', `"${id}"`, { msgID: id });
  await untilAnswered(() => inbox.open());
  await streams.update('mixfleet-input-twin', { max_msgs: 1 });
  await eventually(() => send('a'));
  await expect(send('b')).rejects.toThrow('maximum messages');
  await (await inbox.peek(1)).discard();
  await sleep(1000);
  await send('b');
  expect((await inbox.peek(1)).messages).toEqual(['b']);

  await streams.update('mixfleet-input-twin', { description: "An operator's", duplicate_window: nanos(2 * MINUTES) });
  await expect(inbox.check()).rejects.toThrow(/duplicate_window is 120 s.*Set it to 0.1 s/);
});

slowTest(
  '100,000 requests to a cluster, with each node killed in turn, are each logged once',
  { timeout: 10 * MINUTES },
  async () => {
    const cluster = await natsCluster();
    const file = join(tempFolder(), 'run.db');
    const flags = ['--pace', '120', '--open-end', '--set', 'demand=live', '--controller', 'greedy', '--run', 'twin'];
    const twin = startCli(['run', 'small', '--nats', cluster.url, '--dashboard', '--out', file, '--json', ...flags]);
    const api = apiOf((await twin.said(/Dashboard: (\S+)\n/))[1], 'twin');
    for (let batch = 0; batch < 200; batch++) {
      const rides = times(500, (index) => ({
        type: 'request',
        id: `${batch}-${index}`,
        origin: index % 8,
        destination: batch % 8,
      }));
      const victim = [20, 70, 120, 190].indexOf(batch);
      if (victim > 0) await cluster.restart(victim - 1);
      const leader = victim >= 0 && (await cluster.replicated('mixfleet-input-twin'));
      const sending = eventually(async () => {
        const { status, body } = await api.post('inputs', rides);
        if (status !== 202 && body.error.message.includes('takes no input')) expect.soft(body).toBeNull();
        return status === 202;
      });
      // The run ends while the node that led the stream is still down.
      if (victim >= 0) await cluster.kill(victim < 3 ? victim : leader);
      await sending;
    }
    await eventually(async () => (await api.status()).phase);
    await api.post('control', { action: 'stop' });
    const result = JSON.parse((await twin.exit).stdout);
    const logged = eventsOf(file, 'InputsTaken').flatMap(({ inputs }) => inputs.map(({ id }) => id));
    expect([logged.length, new Set(logged).size, result.requests]).toEqual([100_000, 100_000, 100_000]);
    expect((await replay(file)).stateHash).toBe(result.stateHash);
  },
);

slowTest(
  'a twin starts while a node is down, and its stream is replicated once the node is back',
  { timeout: 5 * MINUTES },
  async () => {
    const cluster = await natsCluster();
    await cluster.kill(0);
    const twin = await pausedTwin({ ...LIVE, nats: cluster.url });
    await eventually(async () => (await twin.post('inputs', RIDE)).status === 202);
    await cluster.restart(0);
    await cluster.kill(await cluster.replicated('mixfleet-input-twin'));
    await eventually(async () => (await twin.status()).phase);
    await twin.post('control', { action: 'stop' });
    await twin.result;
    expect(query(twin.file, 'SELECT id FROM inputs')).toEqual([{ id: 'a' }]);
  },
);

slowTest(
  'a sweep on a cluster loses the node that leads its queue, and no result',
  { timeout: 5 * MINUTES },
  async () => {
    const [cluster, folder] = [await natsCluster(), tempFolder()];
    const study = writeJson(folder, 'study.json', { scenario: 'small', grid: { steps: [30] }, seeds: 6 });
    const worker = startCli(['worker', '--nats', cluster.url, '--jobs', '1']);
    const leader = await cluster.replicated('mixfleet-sweep-jobs');
    const sweeping = cliJson(['sweep', study, '--nats', cluster.url, '--out', join(folder, 'queued')]);
    await worker.said(/took/);
    await cluster.kill(leader);
    expect(await sweeping).toMatchObject({ runs: 6, performed: 6, failed: [] });
    await cliJson(['sweep', study, '--out', join(folder, 'local')]);
    expect(csvRows(join(folder, 'queued'))).toEqual(csvRows(join(folder, 'local')));
  },
);
