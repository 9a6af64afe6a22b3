import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { formatResult } from '../../cli/result-table.ts';
import { conform, fork, loadScenario, replay, run, validate } from '../../index.ts';
import { endChild } from '../../runtime/end-child.ts';
import { cli, cliJson } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';
import { scriptedController } from '../support/models.ts';
import { natsServer } from '../support/nats.ts';
import { runKept } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';

const scenario = lineCity({ recorded: [request(0, 0, 1), request(1, 0, 1)] });
const unknownKeys = ({ warnings }) => warnings.filter((warning) => warning.includes('unknown key'));
const deciding = (decide) => ({ name: 'mine', decide: (turn) => ({ assignments: [], moves: [], ...decide(turn) }) });

function written(name, text) {
  const path = join(tempFolder(), name);
  writeFileSync(path, text);
  return path;
}

test('an unknown key at any depth is warned of once, also in a replay, and changes nothing', async () => {
  const memo = { any: [{ key: 1 }] };
  const moveBonuses = (more) => [
    { to: 1, amount: 1, drivers: 1 },
    { to: 2, amount: 1, drivers: 1, ...more },
  ];
  const controller = deciding(() => ({
    stop_charging: [],
    moveBonuses: moveBonuses({ form: 0 }),
    memo,
    no: undefined,
  }));
  const drivers = { name: 'theirs', accept: () => ({ assignments: [], strategic: { decline: [] } }) };
  const result = await runKept({ scenario, controller, drivers });
  expect(unknownKeys(result)).toEqual([
    expect.stringMatching(/^"mine" sent the unknown key "stop_charging" in controller.decide.*mean "stopCharging"/),
    expect.stringMatching(/"moveBonuses\[\].form".*mean "from"/),
    expect.stringMatching(/^"theirs".*"strategic.decline" in drivers.accept.*mean "declines"/),
  ]);
  expect((await replay(result.file)).warnings).toEqual(result.warnings);
  const forked = await fork(result.file, { at: 2, controller, drivers, out: join(tempFolder(), 'fork.db') });
  expect(forked.warnings).toEqual(result.warnings);

  const tidy = await run({
    scenario,
    controller: deciding(() => ({ moveBonuses: moveBonuses({}), memo })),
    drivers: { name: 'theirs', accept: () => ({ assignments: [], strategic: {} }) },
  });
  expect([tidy.stateHash, unknownKeys(tidy)]).toEqual([result.stateHash, []]);
});

test('a model that makes up keys without end gets twenty warnings', async () => {
  const controller = deciding(({ step }) => ({ [`key${step}`]: 1 }));
  expect(unknownKeys(await run({ scenario, controller, settings: { steps: 30 } }))).toHaveLength(20);
});

test('a misspelt key that a decision cannot do without is named in the error', async () => {
  const controller = deciding(() => ({ moves: [{ vehicel: 0, to: 1 }] }));
  await expect(run({ scenario, controller })).rejects.toThrow(/moves\[0\].vehicle is missing. Is "vehicel" a miss/);
});

test('the result gives the commonest reason for refusing orders', async () => {
  const stranger = { vehicle: 99, to: 1 };
  const nowhere = (avs) => [9, 8].map((to) => ({ vehicle: avs.flat()[0], to }));
  const controller = deciding(({ step, idleAvs }) => ({ moves: step === 0 ? [stranger] : nowhere(idleAvs) }));
  const result = await runKept({ scenario, controller });
  expect(result.refusals).toEqual({ 'unknown-vehicle': 1, 'unknown-zone': 8 });
  expect(formatResult(result)).toMatch(/Refused orders +9 +\(commonest: unknown-zone, 8 of them\) A zone's number/);
  expect((await replay(result.file, { to: 1 })).refusals).toEqual({ 'unknown-vehicle': 1 });
  expect(formatResult(await run({ scenario, controller: scriptedController() }))).not.toContain('Refused');
});

slowTest.each([
  { controller: 'stackelberg', pricer: 'planned' },
  { controller: 'anticipating', drivers: 'individual', pricer: 'surge' },
  { controller: 'incentives', drivers: 'strategic=0.5,compliant=0.5', driverRatePerMinute: 0.6 },
  { controller: 'baseline', solver: 'highs' },
  { controller: 'greedy', drivers: 'compliant' },
])('the built-in models send no unknown key: %j', async (models) => {
  const town = { ...loadScenario('small'), version: 3, depots: [{ zone: '0', plugs: 5, powerKw: 50 }] };
  const result = await run({ scenario: town, settings: { ...models, steps: 8, batteryKwh: 10, startCharge: 0.4 } });
  expect(result.served).toBeGreaterThan(0);
  expect(unknownKeys(result)).toEqual([]);
});

slowTest('a module, a Python file and a program get the warning once from run and from conform', async () => {
  const { url } = await natsServer();
  const program = `from mixfleet_service import serve
serve("mine", {"controller.decide": lambda *_: {"assignments": [], "moves": [], "move_bonuses": []}})`;
  const env = { ...process.env, NATS_URL: url, PYTHONPATH: 'examples/python' };
  const python = spawn('python3', ['-B', '-c', program], { env, stdio: 'ignore' });
  onTestFinished(() => endChild(python));
  const decision = '{"assignments": [], "moves": [], "move_bonuses": []}';
  const models = [
    written('mine.mjs', `export default { name: 'mine', decide: () => (${decision}) };`),
    written('mine.py', `import mixfleet\nclass Mine(mixfleet.Controller):\n  def decide(self, *_): return ${decision}`),
    undefined,
  ];
  const once = [expect.stringMatching(/"move_bonuses" in controller.decide, .*Did you mean "moveBonuses"/)];
  for (const model of models) {
    const flags = ['--controller', model ?? 'external', '--nats', url, '--out', join(tempFolder(), 'run.db')];
    const { code, stderr } = await cli(['run', 'small', '--steps', '3', ...flags]);
    expect([code, unknownKeys({ warnings: stderr.split('\n') })]).toEqual([0, once]);
    const report = await conform({ role: 'controller', model, nats: url, slowMs: 60_000, timeoutMs: 60_000 });
    expect(report).toMatchObject({ passed: true, warnings: once });
  }
});

slowTest('validate, sweep and size pass the warning on', async () => {
  const drivers = written(
    'mine.mjs',
    "export default { name: 'mine', accept: () => ({ assignments: [], strategic: {}, mem: 1 }) };",
  );
  const once = [expect.stringMatching(/"mem".*Did you mean "memo"/)];
  expect(unknownKeys(await validate({ scenario, drivers }))).toEqual(once);
  const flags = () => ['--set', 'steps=4', '--drivers', drivers, '--out', join(tempFolder(), 'out')];
  const study = written('study.yaml', 'name: tiny\nscenario: small\nseeds: 2\ngrid:\n  controller: [greedy]\n');
  expect(unknownKeys(await cliJson(['sweep', study, ...flags()]))).toEqual(once);
  const costs = ['--set', 'avCostPerHour=5'];
  expect(unknownKeys(await cliJson(['size', 'small', '--quick', '--avs', '5', ...costs, ...flags()]))).toEqual(once);
});
