import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { replay, run, service } from '../../../index.ts';
import { COMMAND_PATH } from '../../../runtime/package-root.ts';
import { cli, cliJson, startCli } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { eventually } from '../../support/live.ts';
import { natsServer } from '../../support/nats.ts';
import { DECISION_OF, plugInFile, spinningPlugIn } from '../../support/plug-in-files.ts';
import { isAlive, processesInGroup } from '../../support/processes.ts';
import { eventsOf } from '../../support/run-file.ts';
import { slowTest } from '../../support/slow.ts';

const CASES = [
  ['py', 'pricer', 'memory'],
  ['py', 'drivers', 'nats'],
  ['py', 'controller', 'memory'],
  ['mjs', 'pricer', 'nats'],
  ['mjs', 'drivers', 'memory'],
  ['mjs', 'controller', 'memory'],
] as const;
const PACED = ['--pace', '120', '--open-end'];

function startRun(role, model, bus, flags) {
  const file = join(tempFolder(), 'run.db');
  const models = ['--controller', 'greedy', `--${role}`, model.path];
  const command = startCli(['run', 'small', ...models, '--bus', bus, '--out', file, ...flags]);
  const stepsDone = () => eventsOf(file, 'StepEnded').length;
  const decidedAfter = (after) =>
    eventsOf(file, DECISION_OF[role]).some(({ by, step }) => by === 'mine' && step > after);
  return { ...command, file, stepsDone, decidedAfter };
}

const untilSpinning = (model) => eventually(() => model.processes().length > 0);
const untilGone = (model) => eventually(() => !model.processes().some(isAlive));

slowTest.each(CASES)('a slow %s %s on %s is not asked for the steps that it missed', async (language, role, bus) => {
  const model = spinningPlugIn(language, role);
  const twin = startRun(role, model, bus, PACED);
  await untilSpinning(model);
  await eventually(() => twin.stepsDone() >= model.asked().at(-1) + 5);
  const [missed, before] = [twin.stepsDone(), model.asked().length];
  model.release();
  await eventually(() => twin.decidedAfter(missed));
  // On a busy machine, the service may not yet have read the latest question.
  expect(Math.min(...model.asked().slice(before))).toBeGreaterThanOrEqual(missed - 2);
});

slowTest.each(CASES)('a stuck %s %s on %s is restarted, and decides again', async (language, role, bus) => {
  const model = spinningPlugIn(language, role, { forever: true });
  const twin = startRun(role, model, bus, PACED);
  await untilSpinning(model);
  await eventually(() => twin.decidedAfter(2));
  await twin.said(new RegExp(`mine.${language} has been stuck in \\w+ at step \\d+ for \\d+ s. Restarting it.`));
  await untilGone(model);
});

slowTest('a model that needs longer for its first turn than a stuck one is given gets through it', async () => {
  const path = plugInFile(
    'py',
    'pricer',
    'if step >= 2: warm_up()',
    ['import functools, time', 'warm_up = functools.cache(lambda: time.sleep(7))'].join('\n'),
  );
  const twin = startRun('pricer', { path }, 'memory', PACED);
  await twin.said(/Restarting it/);
  await eventually(() => twin.decidedAfter(2));
});

slowTest.each([
  ['mjs', 'controller', 'memory', 'SIGINT'],
  ['mjs', 'drivers', 'memory', 'SIGTERM'],
  ['mjs', 'pricer', 'nats', 'SIGINT'],
  ['py', 'pricer', 'memory', 'SIGTERM'],
  ['py', 'drivers', 'memory', 'SIGINT'],
  ['py', 'controller', 'nats', 'SIGTERM'],
] as const)(
  'a run names the %s %s that it waits for on %s, ends on %s and resumes',
  async (language, role, bus, signal) => {
    const model = spinningPlugIn(language, role);
    const twin = startRun(role, model, bus, ['--steps', '5']);
    await twin.said(new RegExp(`2/5 steps +waiting for ${role}`));
    await untilSpinning(model);
    // A terminal sends Ctrl-C to the whole group.
    process.kill(signal === 'SIGINT' ? -twin.pid : twin.pid, signal);
    const { code, stderr } = await twin.exit;
    expect(stderr).toContain(`Interrupted. The steps done so far are in ${twin.file}`);
    expect(code).toBe(1);
    expect(processesInGroup(twin.pid)).toEqual([]);
    expect(isAlive(model.processes()[0])).toBe(false);
    await untilGone(model);

    model.release();
    expect(await replay(twin.file)).toMatchObject({ finished: false, steps: 2 });
    const { stateHash } = await cliJson(['resume', twin.file, '--bus', 'memory']);
    const calm = await run({ scenario: 'small', settings: { steps: 5 }, controller: 'greedy', [role]: model.path });
    expect(stateHash).toBe(calm.stateHash);
  },
);

slowTest.each(['py', 'mjs'] as const)('a %s file that never loads is named, and Ctrl-C ends it', async (language) => {
  const model = spinningPlugIn(language, 'drivers', { atLoad: true });
  const twin = startRun('drivers', model, 'memory', []);
  await twin.said(/Waiting for .*mine\.\w+ \(process \d+\), which has been loading for \d+ s/);
  await untilSpinning(model);
  process.kill(twin.pid, 'SIGINT');
  expect(await twin.exit).toMatchObject({ code: 1, stderr: expect.stringMatching(/error: Interrupted.\n$/) });
  await untilGone(model);
});

slowTest.each(['py', 'mjs'] as const)('a stuck %s model does not outlive a killed command', async (language) => {
  const model = spinningPlugIn(language, 'drivers');
  const twin = startRun('drivers', model, 'memory', []);
  await untilSpinning(model);
  process.kill(twin.pid, 'SIGKILL');
  await untilGone(model);
});

slowTest('a program that stops its run through the library can end, though its model is stuck', async () => {
  const model = spinningPlugIn('py', 'drivers');
  const program = join(tempFolder(), 'program.mjs');
  writeFileSync(
    program,
    `import { run } from ${JSON.stringify(join(COMMAND_PATH, '../../index.js'))};
    const stop = new AbortController();
    const onProgress = ({ step, silent }) => step === 2 && silent.includes('drivers') && stop.abort();
    const options = { scenario: 'small', controller: 'greedy', drivers: ${JSON.stringify(model.path)} };
    await run({ ...options, signal: stop.signal, onProgress }).catch((error) => console.log(error.name));`,
  );
  expect(await cli([], { through: [process.execPath, program] })).toMatchObject({ code: 0, stdout: 'AbortError\n' });
  await untilGone(model);
});

slowTest('a service whose model got stuck in one run still serves the next', async () => {
  const model = spinningPlugIn('py', 'drivers', { forever: true });
  const { url: nats } = await natsServer();
  const drivers = await service('drivers', { nats, settings: { drivers: model.path } });
  onTestFinished(() => drivers.stop());
  const options = { scenario: lineCity(), nats, controller: 'greedy', drivers: 'external' };
  const stop = new AbortController();
  const first = run({ ...options, signal: stop.signal }).catch(() => {});
  await untilSpinning(model);
  stop.abort();
  await first;
  expect(await run({ ...options, signal: AbortSignal.timeout(60_000) })).toMatchObject({ finished: true });
});
