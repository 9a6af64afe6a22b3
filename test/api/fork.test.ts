import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diff, fork, replay, resume, run } from '../../index.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { pointTown } from '../support/lever-town.ts';
import { pausedTwin } from '../support/live.ts';
import { alter, query, runKept, tablesOf } from '../support/run-file.ts';
import { STAGE_LEVERS, staged } from '../support/staged-town.ts';

const settings = { steps: 12, stayProbability: 0.5, travelTimeNoise: 0.2, forecast: 'mean' } as const;
const parentRun = () => runKept({ scenario: 'small', settings });
const out = () => join(tempFolder(), 'fork.db');

test.for([0, 1, 7, 11])('a fork at step %i with nothing changed reproduces its parent', async (at) => {
  const parent = await parentRun();
  const child = await fork(parent.file, { at, out: out() });
  expect(child.stateHash).toBe(parent.stateHash);
  expect(child.run).not.toBe(parent.run);
  expect(tablesOf(child.file).trips).toEqual(tablesOf(parent.file).trips);
  expect(await diff(parent.file, child.file)).toMatchObject({ identical: true, firstDivergence: null });
});

test('so does a fork between a match and its cancellation, or while a ride is queued or booked', async () => {
  const parent = await runKept({ scenario: staged(pointTown()), settings: { ...STAGE_LEVERS, demandScale: 2 } });
  for (const minute of ['cancelled_minute', 'departed_minute', 'wanted_minute']) {
    const [{ at }] = query(parent.file, `SELECT matched_step + 1 AS at FROM trips WHERE ${minute} > at ORDER BY at`);
    const child = await fork(parent.file, { at, out: out() });
    expect(child.stateHash).toBe(parent.stateHash);
    expect(tablesOf(child.file).trips).toEqual(tablesOf(parent.file).trips);
  }
});

test('diff names the step, the event and the deciders where a fork parts, and the change in each measure', async () => {
  const parent = await parentRun();
  const file = out();
  const child = await cliJson([
    'fork',
    parent.file,
    '--at',
    '5',
    '--controller',
    'greedy',
    '--bus',
    'memory',
    '--out',
    file,
  ]);
  const found = await cliJson(['diff', parent.file, file]);
  expect(found.firstDivergence).toEqual({ step: 5, event: 'AvsDispatched', by: ['stackelberg', 'greedy'] });
  expect(found.settings).toEqual({ controller: { a: 'stackelberg', b: 'greedy' } });
  expect(found.measures.systemEarnings.change).toBe(child.systemEarnings - parent.systemEarnings);
  expect((await cli(['diff', parent.file, file])).stdout).toContain('The runs part in step 5');
});

test.for([
  [{ avShare: 0.9 }, (id) => (id < 270 ? 'av' : 'hv'), 299],
  [{ fleet: 400 }, (id) => (id < 120 || (id >= 300 && id < 340) ? 'av' : 'hv'), 399],
  [{ fleet: 100 }, (id) => (id < 40 ? 'av' : id >= 120 && 'hv'), 179],
  [{ fleet: 100, avShare: 0 }, (id) => id >= 120 && 'hv', 219],
])('a fork can change the fleet to %o', async ([change, fleetOf, lastId]) => {
  const parent = await parentRun();
  const child = await fork(parent.file, { at: 4, out: out(), settings: change });
  expect(await replay(child.file)).toEqual(child);
  const trips = query(child.file, 'SELECT vehicle, fleet FROM trips WHERE matched_step >= 4');
  expect(trips.filter((trip) => trip.fleet !== fleetOf(trip.vehicle))).toEqual([]);
  const highest = Math.max(...trips.map((trip) => trip.vehicle));
  expect([highest <= lastId, highest > 0.8 * lastId]).toEqual([true, true]);
});

test('a fork at step 0 is a new run with those settings', async () => {
  const changes = { seed: 9, fleet: 120 };
  const child = await fork((await parentRun()).file, { at: 0, out: out(), settings: changes });
  expect(child.stateHash).toBe((await run({ scenario: 'small', settings: { ...settings, ...changes } })).stateHash);
});

test('a running twin can be forked, and a stopped one resumed, to the undisturbed hash', async () => {
  const { stateHash } = await parentRun();
  const twin = await pausedTwin({ scenario: 'small', settings });
  for (let step = 0; step < 3; step++) await twin.step();
  expect((await fork(twin.file, { at: 2, out: out() })).stateHash).toBe(stateHash);
  await expect(resume(twin.file)).rejects.toThrow('being written by a running twin');
  twin.abort();
  await expect(twin.result).rejects.toThrow();
  expect(await cliJson(['resume', twin.file, '--bus', 'memory'])).toMatchObject({ stateHash, steps: 12 });
  expect(await resume(twin.file)).toMatchObject({ stateHash, finished: true });
  await expect(resume(twin.file, { controller: 'greedy' })).rejects.toThrow('mixfleet fork');
});

test('a fork rescues the good steps of an altered file', async () => {
  const parent = await parentRun();
  alter(parent.file, "UPDATE events SET data = '{}' WHERE step = 8 AND type = 'VehiclesArrived'");
  expect((await fork(parent.file, { at: 8, out: out() })).stateHash).toBe(parent.stateHash);
  await expect(fork(parent.file, { at: 9, out: out() })).rejects.toThrow('The last good step is 7');
});

test('replay --to gives the state and the measures at that step', async () => {
  const { file } = await parentRun();
  const then = await cliJson(['replay', file, '--to', '5']);
  const shorter = await run({ scenario: 'small', settings: { ...settings, steps: 5 } });
  expect(then).toMatchObject({ steps: 5, finished: false, stateHash: shorter.stateHash, served: shorter.served });
  const stored = query(file, 'SELECT zone, idle_avs AS idleAvs FROM zones WHERE step = 4');
  expect(then.zones).toMatchObject(stored);
  expectBadInput(await cli(['replay', file, '--to', '13']), 'from 0 to 12');
});

test('impossible forks are refused', async () => {
  const { file } = await parentRun();
  await expect(fork(file, { at: 13, out: out() })).rejects.toThrow('from 0 to 11');
  await expect(fork(file, { at: 12, out: out() })).rejects.toThrow('more --steps');
  await expect(fork(file, { at: 3, out: file, force: true })).rejects.toThrow('cannot replace its parent');
  await expect(fork(file, { at: 3, out: out(), controller: 'gredy' })).rejects.toThrow('Did you mean "greedy"');
  await expect(fork(file, { at: 3, out: out(), settings: { warmupSteps: 2 } })).rejects.toThrow('Fork at step 0');
});
