import { expect, onTestFinished, test } from 'vitest';
import { replay, run, serve } from '../../../index.ts';
import { sum } from '../../../shared/collections.ts';
import { apiOf, eventually, pausedTwin } from '../../support/live.ts';
import { query, runKept } from '../../support/run-file.ts';

async function served(files) {
  const { url, stop } = await serve(files);
  onTestFinished(stop);
  return { url, get: async (path) => (await fetch(`${url}/api/${path}`)).json() };
}

const recorded = () =>
  runKept({ scenario: 'small', settings: { steps: 25, stayProbability: 0.5, travelTimeNoise: 0.2 } });

test('a frame accounts for every vehicle, and has the measures of a replay to that step', async () => {
  const { file, run, settings } = await recorded();
  const { get } = await served([file]);
  for (const step of [0, 13, 24]) {
    const frame = await get(`runs/${run}/steps/${step}`);
    expect(await replay(file, { to: step + 1 })).toMatchObject(frame.measures);
    expect(Object.keys(frame.measures)).toContain('systemEarnings');
    const idle = sum(frame.zones.map((zone) => zone.idle_avs + zone.idle_hvs));
    expect(idle + new Set(frame.drives.vehicle).size).toBe(settings.fleet);
  }
  expect((await get(`runs/${run}/steps/25`)).error.message).toContain('has 25 so far');
  expect((await get(`runs/${run}/steps/1;drop`)).error.message).toContain('whole number');
});

test('zones, vehicles and requests tell their stories', async () => {
  const { file, run } = await recorded();
  const { get } = await served([file]);
  const [trip] = query(file, "SELECT * FROM trips WHERE outcome = 'served' AND origin = '4' AND requested_step < 9");
  expect(await get(`runs/${run}/requests/${trip.request}`)).toEqual(trip);
  expect((await get(`runs/${run}/vehicles/${trip.vehicle}`)).trips).toContainEqual(trip);
  const details = await get(`runs/${run}/steps/9/zones/4`);
  expect(details.requests).toContainEqual(trip);
  expect(details.requests.length).toBe(sum(details.recent.map((row) => row.requests)));
});

test('a fork made over HTTP runs to its end, is marked, and is served again after a restart', async () => {
  const { file, run } = await recorded();
  const { url, get } = await served([file]);
  const { post } = apiOf(url, run);
  expect((await post('forks', { at: 99 })).body.error.message).toContain('from 0 to 24');
  expect((await post('forks', { at: 5, settings: { drivers: './x.js' } })).status).toBe(400);
  const { status, body: fork } = await post('forks', { at: 20, settings: { controller: 'greedy' } });
  expect([status, fork.parent]).toEqual([201, { run, atStep: 20 }]);
  await eventually(async () => (await get('runs'))[1].phase === 'finished');
  expect((await get(`runs/${fork.run}/steps`)).marks).toEqual([
    { step: 20, kind: 'fork', text: `Forked from ${run}` },
    { step: 20, kind: 'swap', text: 'controller = greedy' },
  ]);
  expect((await (await served([file])).get('runs')).map((each) => each.run)).toEqual([run, fork.run]);
});

test('the event stream follows a live run', async () => {
  const twin = await pausedTwin({ scenario: 'small' });
  const { body } = await fetch(`${twin.dashboard}/api/events`);
  await twin.step();
  let text = '';
  for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (/"steps":1,"totalSteps":120,"phase":"live"/.test(text)) break;
  }
  expect(text).toMatch(/^event: runs$/m);
  expect(text).toContain('{"service":"controller","trouble":null}');
});

test('a port that is taken is found before a run file is replaced', async () => {
  const { file, run: id } = await runKept({ scenario: 'small', settings: { steps: 2 } });
  const port = Number(new URL((await served([file])).url).port);
  await expect(run({ scenario: 'small', out: file, force: true, dashboard: { port } })).rejects.toThrow('--port');
  expect(await replay(file)).toMatchObject({ run: id, steps: 2 });
});

test('a place of the wrong shape is told the right one', async () => {
  const twin = await pausedTwin({ scenario: 'small' });
  const { body } = await twin.post('inputs', { type: 'position', id: 1, vehicle: 0, place: { lon: 1, lat: 2 } });
  expect(body.rejected[0].reason).toMatch(/place.*zone's id.*"longitude"/);
});
