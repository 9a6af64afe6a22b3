import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { fork, replay, run } from '../../../index.ts';
import { createRun } from '../../../runtime/prepare-run.ts';
import { startService } from '../../../runtime/start-service.ts';
import { watchRun } from '../../../runtime/watch-run.ts';
import { NOT_RUNNING, NoAnswer } from '../../../shared/bus/bus.ts';
import { MemoryBus } from '../../../shared/bus/memory-bus.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { eventsOf } from '../../support/run-file.ts';
import { staged } from '../../support/staged-town.ts';

const SETTINGS = { controller: 'greedy', fleet: 40, steps: 12, warmupSteps: 0 };

/** A paced run of 100 ms steps, in which `hinder` comes before each question to the demand service. */
async function playWith(hinder, scenario = 'small') {
  const file = join(tempFolder(), 'run.db');
  await createRun({
    scenario,
    runId: 'twin',
    out: file,
    settings: { ...SETTINGS, pace: 600, liveInput: false },
  });
  const bus = new MemoryBus();
  const request = bus.request.bind(bus);
  bus.request = async (subject, body) => {
    if (subject.endsWith('demand.requests')) await hinder(body.step, eventsOf(file, 'StepEnded').length);
    return request(subject, body);
  };
  for (const name of ['demand', 'drivers', 'controller', 'world']) {
    const service = await startService(name, bus, { run: 'twin', file });
    onTestFinished(() => service.stop());
  }
  await watchRun(bus, 'twin', AbortSignal.timeout(60_000));
  return file;
}

const requestsIn = (file) => eventsOf(file, 'RequestsReceived').flatMap(({ requests }) => requests);

test.each([
  ['is away for some steps', (_, now) => (now >= 3 && now < 7 ? Promise.reject(new NoAnswer(NOT_RUNNING)) : null)],
  ['is always late', () => sleep(60)],
])('a demand service that %s delays requests and loses none, and a fork repeats that', async (_, hinder) => {
  const file = await playWith(hinder);
  const calm = await run({ scenario: 'small', settings: SETTINGS, out: join(tempFolder(), 'calm.db') });
  expect(eventsOf(file, 'FallbackUsed').filter(({ owed }) => owed > 0).length).toBeGreaterThan(2);
  expect(requestsIn(file)).toEqual(requestsIn(calm.file));
  const { stateHash } = await replay(file);
  for (const at of [1, 5])
    expect((await fork(file, { at, out: join(tempFolder(), 'fork.db') })).stateHash).toBe(stateHash);
});

test('the first step waits for a service that is slow to start', async () => {
  const file = await playWith((step) => step === 0 && sleep(500));
  expect(eventsOf(file, 'FallbackUsed').filter(({ step }) => step === 0)).toEqual([]);
  expect(eventsOf(file, 'RequestsReceived')[0].requests.length).toBeGreaterThan(0);
});

test('a booking that comes late keeps its time', async () => {
  const town = staged(lineCity({ recorded: [{ ...request(11.5, 0, 1), bookedAhead: true }] }));
  const file = await playWith(
    (_, now) => (now >= 1 && now < 4 ? Promise.reject(new NoAnswer(NOT_RUNNING)) : null),
    town,
  );
  const [{ step, requests }] = eventsOf(file, 'RequestsReceived').filter(({ requests }) => requests.length > 0);
  expect(step).toBeGreaterThan(1);
  expect(step + requests[0].wantedInMinutes).toBe(11.5);
});
