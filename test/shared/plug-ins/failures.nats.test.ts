import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { InputError, run } from '../../../index.ts';
import { COMMAND_PATH } from '../../../runtime/package-root.ts';
import { cli, cliJson } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { lineCity } from '../../support/line-city.ts';
import { eventually } from '../../support/live.ts';
import { plugInFile } from '../../support/plug-in-files.ts';
import { slowTest } from '../../support/slow.ts';
import { importOnStreets } from '../../support/street-town.ts';

const atStep2 = { py: 'if step == 2: ', mjs: 'if (step === 2) ' };

function runWith(language, role, statement) {
  const path = plugInFile(language, role, atStep2[language] + statement);
  return run({ scenario: lineCity(), controller: 'greedy', [role]: path });
}

function shortRun(path, ...flags) {
  const out = join(tempFolder(), 'run.db');
  return ['run', 'small', '--steps', '3', '--controller', 'greedy', '--drivers', path, '--out', out, ...flags];
}

test.each([
  ['py', 'pricer', 'return {"multipliers": [1, float("nan")]}', /price at step 2: multipliers\[1\] is NaN.*mine.py/],
  ['mjs', 'drivers', 'process.exit(4);', /accept at step 2: Node ended with exit code 4 \(mine.mjs\)/],
])('a %s %s that does %s is named with the step', async (language, role, statement, saying) => {
  await expect(runWith(language, role, statement)).rejects.toThrow(saying);
});

slowTest.each([
  ['py', 'drivers', 'sys.exit(3)', /accept at step 2: .*exit code 3 \(mine.py, line 6\)/],
  ['py', 'controller', 'sys.exit("no licence")', /decide at step 2: .*no licence \(mine.py, line 6\)/],
  ['py', 'pricer', 'os._exit(9)', /price at step 2: Python ended with exit code 9 \(mine.py\)/],
  ['py', 'pricer', 'os.kill(os.getpid(), 9)', /price at step 2: Python ended with SIGKILL \(mine.py\)/],
  [
    'py',
    'drivers',
    'return {"assignments": [], "memo": {"w": (0, -1e999)}}',
    /step 2: memo.w\[1\] is -Infinity.*mine.py/,
  ],
  ['py', 'pricer', 'return {"multipliers": ["high"]}', /multipliers\[0\] is "high".*mine.py at step 2/],
  [
    'mjs',
    'controller',
    'return { assignments: [], moves: [{ vehicle: 0, to: NaN }] };',
    /step 2: moves\[0\].to is NaN.*mine.mjs/,
  ],
  ['mjs', 'pricer', 'return;', /step 2: price returned nothing.*mine.mjs/],
  ['mjs', 'pricer', 'fs.readFileSync("absent");', /step 2: ENOENT.*\(mine.mjs, line 6\)/],
  ['mjs', 'drivers', 'return { assignments: [], memo: 1n };', /step 2: .*BigInt.*mine.mjs/],
])('a %s %s that does %s is named with the step', async (language, role, statement, saying) => {
  await expect(runWith(language, role, statement)).rejects.toThrow(saying);
});

slowTest("a module's check refuses a city before the run is written", async () => {
  const [path, out] = ['picky.mjs', 'run.db'].map((name) => join(tempFolder(), name));
  writeFileSync(
    path,
    `import { InputError } from '${pathToFileURL(join(COMMAND_PATH, '../../index.js'))}';
    export default { name: 'picky', decide() {}, check(city) { throw new InputError(city.zones + ' zones'); } };`,
  );
  const running = run({ scenario: lineCity({ zones: 2 }), controller: path, out });
  await expect(running).rejects.toThrow(InputError);
  await expect(running).rejects.toThrow(/2 zones/);
  expect(existsSync(out)).toBe(false);
});

slowTest('a module in its own process sees the city that an object in this one does', async () => {
  const path = join(tempFolder(), 'mine.mjs');
  writeFileSync(
    path,
    `export default { name: 'mine', accept({ step, positions: { vehicle, longitude, latitude }, requests: [trip] }, city) {
      const drive = (at) => city.roads(step).drive([longitude[at], latitude[at]], trip.originPoint);
      const taker = trip && vehicle.find((id, at) => drive(at).steps < 10 * city.random(step, 'mood')(id));
      return { assignments: taker === undefined ? [] : [{ vehicle: taker, request: trip.id }], memo: '\\u2028' };
    } };`,
  );
  const { scenario } = await importOnStreets(tempFolder());
  const options = { scenario, controller: 'greedy', settings: { avShare: 0 } };
  const { stateHash, servedByHvs } = await run({ ...options, drivers: (await import(path)).default });
  expect(servedByHvs).toBeGreaterThan(0);
  expect(await run({ ...options, drivers: path })).toMatchObject({ stateHash });
});

slowTest.each([
  [
    'mjs',
    'memory',
    "process.stdout.write('one'); fs.writeSync(1, 'two'); execFileSync('echo', ['three'], { stdio: 'inherit' });",
  ],
  [
    'mjs',
    'nats',
    "process.stdout.write('one'); fs.writeSync(1, 'two'); execFileSync('echo', ['three'], { stdio: 'inherit' });",
  ],
  ['py', 'memory', 'print("one", flush=True); os.write(1, b"two"); os.system("echo three")'],
] as const)('what a %s model writes on %s goes to standard error', async (language, bus, writing) => {
  const path = plugInFile(language, 'drivers', writing, writing);
  const { stdout, stderr } = await cli(shortRun(path, '--bus', bus, '--json'));
  expect(JSON.parse(stdout)).toMatchObject({ steps: 3 });
  expect(stderr).toMatch(/one\s*twothree/);
});

slowTest('what Python prints as it starts is not taken for a reply', async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'sitecustomize.py'), 'print("Welcome", flush=True)');
  const args = shortRun(plugInFile('py', 'drivers', 'pass'), '--bus', 'memory');
  expect(await cliJson(args, { env: { PYTHONPATH: folder } })).toMatchObject({ steps: 3 });
});

slowTest('an idle model ends by itself with the command, and so closes its files', async () => {
  const log = join(tempFolder(), 'log');
  const path = plugInFile('py', 'drivers', 'print(step, file=log)', `log = open(${JSON.stringify(log)}, "w")`);
  await cliJson(shortRun(path, '--bus', 'memory'));
  expect(readFileSync(log, 'utf8')).toBe('0\n1\n2\n');
});

slowTest('with no terminal, breakpoint() is skipped and pdb fails, and both say how to debug', async () => {
  const skipped = await cli(shortRun(plugInFile('py', 'drivers', 'breakpoint()'), '--bus', 'memory'));
  expect(skipped.stderr.match(/Skipping breakpoint\(\) \(mine.py, line 6\).*in a terminal/g)).toHaveLength(1);
  expect(skipped.code).toBe(0);
  const failed = await cli(shortRun(plugInFile('py', 'drivers', 'import pdb; pdb.set_trace()'), '--bus', 'memory'));
  expect(failed.stderr).toMatch(/at step 0: the debugger has no terminal.*in a terminal/);
  expect(failed.code).toBe(1);
});

slowTest.each(['memory', 'nats'])('in a terminal, breakpoint() stops in the debugger on %s', async (bus) => {
  const path = plugInFile('py', 'drivers', 'if step == 2: breakpoint()');
  const inTerminal = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';
  const terminal = spawn('python3', [
    '-c',
    inTerminal,
    process.execPath,
    COMMAND_PATH,
    ...shortRun(path, '--bus', bus),
  ]);
  onTestFinished(() => void terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (text) => {
    screen += text;
  });
  await eventually(() => screen.includes('(Pdb)'));
  terminal.stdin.write('p f"step is {step}"\n');
  await eventually(() => screen.includes('step is 2'));
  terminal.stdin.write('c\n');
  expect(await once(terminal, 'exit')).toEqual([0, null]);
});
