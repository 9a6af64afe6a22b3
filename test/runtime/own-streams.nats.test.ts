import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { replay, resume, run } from '../../index.ts';
import { SweepStreams } from '../../services/worker/queue/streams.ts';
import { InputError } from '../../shared/errors.ts';
import { expectBadInput, startCli } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { lineCity } from '../support/line-city.ts';
import { eventually, pausedTwin } from '../support/live.ts';
import { natsServer } from '../support/nats.ts';
import { eventsOf } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';

const [NAME, SUBJECT] = ['mixfleet-input-twin', 'mixfleet.v1.twin.input'];
const LIVE = { scenario: lineCity(), runId: 'twin', controller: 'greedy', settings: { demand: 'live' } };
const ride = (id) => ({ type: 'request', id, origin: 'z0', destination: 'z1' });
const loggedIn = (file) => eventsOf(file, 'InputsTaken').flatMap(({ inputs }) => inputs.map(({ id }) => id));

async function operator() {
  const server = await natsServer();
  const bus = await server.connect();
  const { streams, consumers } = await jetstreamManager(bus.connection);
  const make = (config = {}) => streams.add({ name: NAME, subjects: [SUBJECT], ...config });
  const send = (id) => jetstream(bus.connection).publish(SUBJECT, JSON.stringify(ride(id)), { msgID: id });
  const isOld = bus.connection.info.version.startsWith('2.9.');
  return { nats: server.url, bus, streams, consumers, make, send, isOld };
}

/** The reason why a live run does not start. It must leave no file. */
async function refusal(nats) {
  const out = join(tempFolder(), 'run.db');
  const options = { ...LIVE, settings: { paused: true }, nats, out, onStart: () => expect.fail('The run started.') };
  const error = await run(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(existsSync(out)).toBe(false);
  return error.message;
}

test('a stream that could lose input, or never give it up, is refused with the setting and its value', async () => {
  const { nats, streams, consumers, make, isOld } = await operator();
  await streams.add({ name: 'other' });
  const cases = [
    [{ retention: 'interest' }, /retention is "interest".*Set it to "limits"/],
    [{ retention: 'workqueue' }, /retention is "workqueue".*Set it to "limits"/],
    [{ storage: 'memory' }, /storage is "memory".*Set it to "file"/],
    [{ max_age: nanos(3_600_000) }, /max_age is 3600 s.*Set it to 0/],
    [{ max_msgs: 5 }, /discard is "old".*Set it to "new"/],
    [{ max_bytes: 1e6 }, /discard is "old"/],
    [{ max_msgs_per_subject: 5, discard: 'new' }, /max_msgs_per_subject is 5.*Set it to -1/],
    [{ no_ack: true }, /no_ack is true.*Set it to false/],
    [{ allow_rollup_hdrs: true }, /allow_rollup_hdrs is true/],
    [{ deny_purge: true }, /deny_purge is true/],
    [{ subjects: [SUBJECT, 'payments'] }, /subjects is .*payments.*Set it to \["mixfleet.v1.twin.input"\]/],
    [{ sources: [{ name: 'other' }] }, /sources is .*other/],
    [{ subjects: [], mirror: { name: 'other' } }, /mirror is .*other/],
    [{ republish: { src: SUBJECT, dest: 'copy' } }, /republish is .*copy/],
    [{ storage: 'memory', no_ack: true }, /no_ack is.*storage is/],
    ...(isOld ? [] : [[{ consumer_limits: { inactive_threshold: nanos(1000) } }, /inactive_threshold is 1 s/]]),
  ];
  for (const [config, saying] of cases) {
    const made = await make(config);
    expect(await refusal(nats)).toMatch(saying);
    expect((await streams.info(NAME)).config).toEqual(made.config);
    await streams.delete(NAME);
  }
  await make({ max_consumers: 1 });
  await consumers.add(NAME, { durable_name: 'audit', ack_policy: 'explicit' });
  expect(await refusal(nats)).toMatch(/max_consumers is 1/);
  await streams.update(NAME, { sealed: true });
  expect(await refusal(nats)).toMatch(/sealed is true/);
  await streams.delete(NAME);
  await make({ name: 'everything', subjects: ['mixfleet.v1.*.input'] });
  expect(await refusal(nats)).toMatch(/stream everything .*mixfleet.v1.twin.input.*subjects/);
});

slowTest('a stream that answers in the place of the services is named', async () => {
  const { nats, streams } = await operator();
  await streams.add({ name: 'audit', subjects: ['mixfleet.>'] });
  await expect(run({ scenario: 'small', nats })).rejects.toThrow(/stream audit .*subjects/);
});

slowTest('runs that follow each other on one stream take the same Nats-Msg-Ids, and leave its settings', async () => {
  const { nats, streams, make, send } = await operator();
  const limits = { discard: 'new', max_msgs_per_subject: 2, discard_new_per_subject: true, deny_delete: true };
  const { config } = await make({ ...limits, republish: { src: '>', dest: 'copy.>' } });
  for (const _ of ['first', 'second']) {
    const twin = await pausedTwin({ ...LIVE, nats });
    for (const id of ['a', 'b']) await send(id);
    await expect(send('c')).rejects.toThrow(/maximum/);
    await twin.control({ action: 'stop' });
    await twin.result;
    expect(loggedIn(twin.file)).toEqual(['a', 'b']);
  }
  expect((await streams.info(NAME)).config).toEqual({ ...config, subjects: [`${SUBJECT}.sealed`] });
});

slowTest('all that is acknowledged while a run starts is logged', async () => {
  const { nats, send } = await operator();
  const acknowledged = [];
  let starting = true;
  const sending = (async () => {
    for (let id = 0; starting; id++) if (await send(`${id}`).catch(() => null)) acknowledged.push(`${id}`);
  })();
  const twin = await pausedTwin({ ...LIVE, nats }).finally(() => {
    starting = false;
  });
  await sending;
  await twin.control({ action: 'stop' });
  await twin.result;
  expect(acknowledged.length).toBeGreaterThan(0);
  expect(loggedIn(twin.file)).toEqual(acknowledged);
});

slowTest('a world that is started alone refuses such a stream, and forgets the ids of an earlier run', async () => {
  const { nats, streams, make, send } = await operator();
  const folder = tempFolder();
  const flags = ['--scenario', writeJson(folder, 'city.json', lineCity()), '--run', 'twin', '--set', 'paused=true'];
  const world = (file) => ['service', 'world', '--nats', nats, '--file', join(folder, file), ...flags];
  await make({ retention: 'interest' });
  const refused = startCli(world('refused.db'));
  await expect.poll(() => Promise.race([refused.exit, null]), { timeout: 30_000 }).toBeTruthy();
  expectBadInput(await refused.exit, /retention is .*interest/);

  await streams.delete(NAME);
  await make();
  await send('a');
  await streams.purge(NAME);
  await streams.update(NAME, { subjects: [`${SUBJECT}.sealed`] });
  startCli(world('run.db'));
  expect(await eventually(() => send('a'))).toMatchObject({ duplicate: false });
});

slowTest('a stream that is spoilt during a run takes no input over HTTP, and stops the run until mended', async () => {
  const { nats, streams } = await operator();
  const twin = await pausedTwin({ ...LIVE, nats });
  await twin.post('inputs', ride('a'));
  await streams.update(NAME, { max_age: nanos(3_600_000) });
  const { status, body } = await twin.post('inputs', ride('b'));
  expect([status, body.error?.message]).toEqual([503, expect.stringContaining('max_age is')]);
  await expect(twin.result).rejects.toThrow('max_age is');
  await streams.update(NAME, { max_age: 0 });
  await resume(twin.file, { nats });
  expect(loggedIn(twin.file)).toEqual(['a']);
});

slowTest('a run that stops taking input logs what was waiting, and acknowledges no more', async () => {
  const { nats, send } = await operator();
  const twin = await pausedTwin({ ...LIVE, settings: {}, nats });
  await send('a');
  await twin.control({ settings: { liveInput: false } });
  await twin.step();
  await expect(send('b')).rejects.toThrow();
  await twin.control({ action: 'stop' });
  expect((await twin.result).stateHash).toBe((await replay(twin.file)).stateHash);
  expect(loggedIn(twin.file)).toEqual(['a']);
});

slowTest('resuming neither drops waiting input nor takes any for a run that has finished', async () => {
  const twin = await pausedTwin({ ...LIVE, settings: {}, bus: 'nats' });
  await twin.post('inputs', ride('a'));
  twin.abort();
  await twin.result.catch(() => {});
  await expect(resume(twin.file, { bus: 'nats', settings: { liveInput: false } })).rejects.toThrow('may be waiting');
  await resume(twin.file, { bus: 'nats' });
  expect(loggedIn(twin.file)).toEqual(['a']);

  const { nats, send } = await operator();
  await resume(twin.file, { nats });
  await expect(send('b')).rejects.toThrow();
});

test("a sweep's stream that could stall it is refused, and one in memory is not", async () => {
  const { bus, streams, consumers } = await operator();
  const make = (shelf, config) =>
    streams.add({ name: `mixfleet-sweep-${shelf}`, subjects: [`mixfleet-sweep.v1.${shelf}.>`], ...config });
  for (const [shelf, config, saying] of [
    ['jobs', {}, /retention is "limits".*Set it to "workqueue"/],
    ['results', { retention: 'interest' }, /retention is "interest".*Set it to "limits"/],
    ['results', { subjects: ['results'] }, /subjects is/],
    ['results', { deny_purge: true }, /deny_purge is true/],
    ['results', { no_ack: true }, /no_ack is true/],
    ['scenarios', { max_msgs: 1 }, /discard is "old"/],
    ['scenarios', { max_age: nanos(1000) }, /max_age is 1 s/],
    ['scenarios', { max_msg_size: 1000 }, /max_msg_size is 1000/],
  ]) {
    await make(shelf, config);
    await expect(SweepStreams.open(bus)).rejects.toThrow(saying);
    for (const name of await streams.names().next()) await streams.delete(name);
  }
  await make('jobs', { retention: 'workqueue', storage: 'memory' });
  await consumers.add('mixfleet-sweep-jobs', { durable_name: 'workers', ack_policy: 'explicit', max_deliver: 1 });
  await expect(SweepStreams.open(bus)).rejects.toThrow(/max_deliver is 1/);
  await consumers.delete('mixfleet-sweep-jobs', 'workers');
  expect(await (await SweepStreams.open(bus)).hasWorkers()).toBe(false);
});
