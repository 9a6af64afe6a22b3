import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fork, replay, run } from '../../../index.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { pausedTwin } from '../../support/live.ts';
import { scriptedController } from '../../support/models.ts';
import { eventsOf, query } from '../../support/run-file.ts';
import { slowTest } from '../../support/slow.ts';

const ride = (id, more = {}) => ({ type: 'request', id, origin: 'z0', destination: 'z1', ...more });
const quietTwin = (settings = {}) =>
  pausedTwin({ scenario: lineCity(), controller: 'greedy', settings: { demand: 'live', steps: 50, ...settings } });

test('a request counts once however often it is sent, and a bad one is answered with its reason', async () => {
  const twin = await quietTwin();
  const reply = await twin.post('inputs', [
    ride('a', { fare: 20 }),
    ride('a'),
    ride('b', { origin: 'z9' }),
    ride(7),
    5,
  ]);
  expect(reply).toMatchObject({ status: 207, body: { queued: 3 } });
  expect(reply.body.rejected).toEqual([
    { index: 2, id: 'b', reason: expect.stringContaining('"z9" is no zone\'s id') },
    { index: 4, id: null, reason: 'An input must be a JSON object.' },
  ]);
  await twin.step();
  await twin.post('inputs', ride('a'));
  await twin.post('inputs', ride('last'));
  await twin.control({ action: 'stop' });
  expect(await twin.result).toMatchObject({ steps: 2, requests: 3 });
  expect(query(twin.file, 'SELECT id, fare FROM inputs JOIN trips USING (request) ORDER BY request')).toEqual([
    { id: 'a', fare: 20 },
    { id: '7', fare: 10 },
    { id: 'last', fare: 10 },
  ]);
});

test('coordinates find their zone', async () => {
  const twin = await pausedTwin({ scenario: 'singapore-central', controller: 'greedy', settings: { demand: 'live' } });
  const { zones } = eventsOf(twin.file, 'RunStarted')[0].scenario;
  const near = (zone) => ({ longitude: zone.longitude + 0.005, latitude: zone.latitude - 0.005 });
  const reply = await twin.post('inputs', [
    ride('in', { origin: near(zones[3]), destination: near(zones[20]) }),
    ride('out', { origin: { longitude: 0, latitude: 0 } }),
  ]);
  expect(reply.body.rejected[0].reason).toContain("outside the scenario's zones");
  await twin.step();
  expect(eventsOf(twin.file, 'InputsTaken')[0].inputs).toMatchObject([{ origin: 3, destination: 20 }]);
});

test('telemetry moves an idle vehicle, re-times a busy one, and takes a driver off shift and on again', async () => {
  const twin = await quietTwin();
  const send = async (...inputs) => {
    expect((await twin.post('inputs', inputs)).status).toBe(202);
    await twin.step();
  };
  await send({ type: 'shift', id: 's1', vehicle: 1, onShift: false });
  await send({ type: 'position', id: 'p1', vehicle: 0, place: 'z2' }, ride('far', { origin: 'z2', destination: 'z0' }));
  await send(ride('nobody', { fare: 99 }), { type: 'position', id: 'p2', vehicle: 0, place: 'z1' });
  await send({ type: 'shift', id: 's2', vehicle: 1, onShift: true }, ride('driver', { fare: 99 }));
  await twin.control({ settings: { steps: 10, paused: false } });
  await twin.result;
  expect(query(twin.file, 'SELECT vehicle, vehicle_zone, reason FROM trips ORDER BY request')).toEqual([
    { vehicle: 0, vehicle_zone: 'z2', reason: null },
    { vehicle: null, vehicle_zone: null, reason: 'no-vehicle-near' },
    { vehicle: 1, vehicle_zone: 'z0', reason: null },
  ]);
  const arrivals = eventsOf(twin.file, 'VehiclesArrived').filter(({ vehicles }) => vehicles.includes(0));
  expect(arrivals.map(({ step }) => step)).toEqual([0, 7]);
});

test('a live run with a swap, fallbacks and outside input replays exactly, and so does its fork', async () => {
  let calls = 0;
  const fragile = {
    name: 'strategic',
    accept() {
      if (++calls % 2 === 0) throw new Error('out of order');
      return { assignments: [] };
    },
  };
  const twin = await pausedTwin({ scenario: 'small', drivers: fragile, settings: { steps: 8, pace: 1 } });
  for (let step = 0; step < 8; step++) {
    await twin.post('inputs', ride(`r${step}`, { origin: 0, destination: 7 }));
    if (step === 4) await twin.control({ settings: { controller: 'greedy' } });
    await (step < 7 ? twin.step() : twin.control({ action: 'step' }).catch(() => {}));
  }
  const result = await twin.result;
  expect(result.fallbacks).toBe(4);
  expect(eventsOf(twin.file, 'FallbackUsed')[0]).toMatchObject({
    step: 1,
    why: expect.stringContaining('out of order'),
  });
  expect(query(twin.file, 'SELECT controller, drivers FROM steps WHERE step IN (3, 4)')).toEqual([
    { controller: 'stackelberg', drivers: 'fallback' },
    { controller: 'greedy', drivers: 'strategic' },
  ]);
  expect(await replay(twin.file)).toEqual(result);
  const steady = { name: 'strategic', accept: () => ({ assignments: [] }) };
  const copy = await fork(twin.file, { at: 2, out: join(tempFolder(), 'fork.db'), drivers: steady });
  expect(copy.stateHash).toBe(result.stateHash);

  // A change elsewhere keeps the parent's fallbacks, and another driver model does not.
  const forked = (options) => fork(twin.file, { at: 0, out: join(tempFolder(), 'fork.db'), ...options });
  const dearer = await forked({ drivers: steady, settings: { avCostPerHour: 5 } });
  expect(dearer).toMatchObject({ fallbacks: 4, stateHash: result.stateHash });
  expect((await forked({ drivers: 'compliant' })).fallbacks).toBe(0);
});

slowTest('a controller that never answers is covered, and the run keeps going', async () => {
  const silent = { name: 'silent', decide: () => new Promise<never>(() => {}) };
  const result = await run({ scenario: 'small', controller: silent, settings: { steps: 4, pace: 600 } });
  expect(result.fallbacks).toBeGreaterThanOrEqual(4);
  expect(result.servedByAvs).toBeGreaterThan(0);
});

test('bad commands and bodies are refused, and harm nothing', async () => {
  const twin = await quietTwin();
  const refused = async (route, body, status, saying, headers = {}) =>
    expect(await twin.post(route, body, headers)).toMatchObject({
      status,
      body: { error: { message: expect.stringContaining(saying) } },
    });
  await refused('control', { settings: { controller: 'gredy' } }, 400, 'Did you mean "greedy"');
  await refused('control', { settings: { drivers: './mine.js' } }, 400, 'cannot be named over HTTP');
  await refused('control', { settings: { pase: 1 } }, 400, 'Did you mean "pace"');
  await refused('inputs', '{"type":', 400, 'not valid JSON');
  await refused('inputs', ride('x', { note: 'x'.repeat(300_000) }), 413, 'Split it');
  await refused('inputs', ride('x'), 403, 'other origins', { origin: 'https://example.org' });
  const rebound = await new Promise((resolve) =>
    httpRequest(`${twin.base}/status`, { headers: { host: 'example.org' } }, resolve).end(),
  );
  expect(rebound.statusCode).toBe(403);
  await twin.control({ action: 'stop' });
  expect(await twin.result).toMatchObject({ steps: 1, requests: 0 });
});

test('serving off loopback needs a token, and a server that has one asks for it', async () => {
  await expect(run({ scenario: 'small', dashboard: { host: '0.0.0.0' } })).rejects.toThrow('MIXFLEET_HTTP_TOKEN');
  vi.stubEnv('MIXFLEET_HTTP_TOKEN', 'secret');
  onTestFinished(() => void vi.unstubAllEnvs());
  const twin = await quietTwin();
  expect((await twin.post('inputs', ride('a'))).status).toBe(401);
  expect((await twin.post('inputs', ride('a'), { authorization: 'Bearer wrong' })).status).toBe(401);
  expect((await twin.post('inputs', ride('a'), { authorization: 'Bearer secret' })).status).toBe(202);
});

test('an order for a vehicle that is off shift is refused', async () => {
  const twin = await pausedTwin({
    scenario: lineCity(),
    controller: scriptedController({ 0: { moves: [{ vehicle: 0, to: 1 }] } }),
  });
  await twin.post('inputs', { type: 'shift', id: 'off', vehicle: 0, onShift: false });
  await twin.step();
  expect(eventsOf(twin.file, 'DecisionsRefused')[0].refusals).toEqual([
    { reason: 'vehicle-off-shift', vehicle: 0, to: 1 },
  ]);
});

test('a swap to a controller that cannot cope with the city is refused, and the run goes on', async () => {
  const twin = await pausedTwin({ scenario: 'singapore-central', controller: 'greedy' });
  const { status, body } = await twin.post('control', { settings: { controller: 'exact' } });
  expect([status, body.error.message]).toEqual([400, expect.stringContaining('too large')]);
  await twin.step();
});
