import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { endChild } from '../../runtime/end-child.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { natsServer } from '../support/nats.ts';
import { eventsOf } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';

const EXAMPLE = 'examples/python/drivers.py';
const BROKEN = ['python3', 'test/support/broken_drivers.py'];
/** A busy machine must not fail the check of speed. */
const PATIENT = ['--slow', '60', '--timeout', '60'];

async function failures(args) {
  const { code, stdout, stderr } = await cli(['conform', '--json', ...args]);
  expect(code, stderr).toBe(1);
  const failed = JSON.parse(stdout).checks.filter(({ status }) => status === 'failed');
  return Object.fromEntries(failed.map(({ check, problems }) => [check, problems.join('\n')]));
}

test('the Python example conforms, and steers a run', async () => {
  const { url } = await natsServer();
  const python = spawn('python3', ['-B', EXAMPLE], { env: { ...process.env, NATS_URL: url }, stdio: 'ignore' });
  onTestFinished(() => endChild(python));
  const report = await cliJson(['conform', '--nats', url, ...PATIENT]);
  expect(report).toMatchObject({ passed: true, by: 'python-nearest' });
  expect(report.orders).toBeGreaterThan(50);

  const out = join(tempFolder(), 'run.db');
  const result = await cliJson(['run', 'small', '--drivers', 'external', '--nats', url, '--steps', '10', '--out', out]);
  expect(result.servedByHvs).toBeGreaterThan(20);
  expect(new Set(eventsOf(out, 'DriversAccepted').map(({ by }) => by))).toEqual(new Set(['python-nearest']));
});

slowTest.each([
  ['drivers', './examples/own-drivers.ts'],
  ['drivers', 'strategic=0.3,compliant=0.3,individual=0.4'],
  ['controller', 'incentives'],
  ['pricer', './examples/own-pricer.ts'],
])('as %s, %s conforms', async (role, model) => {
  expect(await cliJson(['conform', '--role', role, '--model', model, ...PATIENT])).toMatchObject({ passed: true });
});

test.each([
  ['exit', { answers: /drivers.accept, step 0: the program ended with exit code 3/ }],
  ['invalid', { valid: /assignments\[0\]\.vehicle is "seven", but must be a number/ }],
  ['echo', { echo: /step is 1 in the reply, but 0 in the request/ }],
  ['random keys', { repeatable: /memo\[0\] was 0\.\d+.*Seed/, keys: /KeyError\('addedLater'\)/ }],
  [
    'orders state empty parcels',
    {
      orders: /vehicle \d+ to request \d+ was refused as vehicle-busy/,
      memo: /Keep in the memo/,
      empty: /With no requests: .*IndexError/,
      parcels: /With the request as a parcel/,
    },
  ],
])('names the faults: %s', async (faults, expected) => {
  const matchers = Object.entries(expected).map(([check, pattern]) => [check, expect.stringMatching(pattern)]);
  expect(await failures([...PATIENT, '--', ...BROKEN, ...faults.split(' ')])).toEqual(Object.fromEntries(matchers));
});

test('names slowness, in replies that come as parcels', async () => {
  const found = await failures(['--slow', '0.5', '--', ...BROKEN, 'slow', 'large']);
  expect(found).toEqual({ speed: expect.stringMatching(/the answer took/) });
});

test('a program whose drivers never move needs no reposition', async () => {
  expect(await cli(['conform', ...PATIENT, '--', ...BROKEN, 'still'])).toMatchObject({ code: 0 });
});

test('names the subject that nothing answers', async () => {
  const { code, stdout } = await cli(['conform', '--timeout', '1', '--', ...BROKEN, 'silent']);
  expect(code).toBe(1);
  expect(stdout).toContain('Nothing is subscribed to mixfleet.v1.*.drivers.accept');
  expect(stdout).toMatch(/skipped +reads messages that come as parcels/);
});

test('needs something to check', async () => {
  expectBadInput(await cli(['conform']), 'a command after --');
  expectBadInput(await cli(['conform', '--', 'no-such-program']), 'Cannot start "no-such-program"');
});
