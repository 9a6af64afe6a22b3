import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { conform, service } from '../../index.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { natsServer } from '../support/nats.ts';
import { placedTown, ride } from '../support/placed-town.ts';
import { slowTest } from '../support/slow.ts';

/** A busy machine must not fail the check of speed. */
const PATIENT = { slowMs: 60_000, timeoutMs: 60_000 };
const FLAGS = ['--slow', '60', '--timeout', '60'];
const failed = ({ checks }) => checks.filter(({ status }) => status === 'failed').flatMap(({ problems }) => problems);

function written(name, text) {
  const path = join(tempFolder(), name);
  writeFileSync(path, text);
  return path;
}

const moduleOf = (body) => written('mine.mjs', `export default { name: 'mine', accept(turn, city) { ${body} } };`);
const BY_POSITION = `const { vehicle, longitude, latitude } = turn.positions;
  const [first] = turn.requests;
  const reaches = (_, at) => city.roads(turn.step).drive([longitude[at], latitude[at]], first.originPoint).isInReach;
  const near = first ? vehicle.filter(reaches).slice(0, 1) : [];
  return { assignments: near.map((id) => ({ vehicle: id, request: first.id })) };`;
const PYTHON_BY_POSITION = `import mixfleet
class Mine(mixfleet.DriverModel):
  def accept(self, turn, city):
    at = turn["positions"]
    rows = list(zip(at["vehicle"], at["longitude"], at["latitude"]))
    pairs = [(v, r) for r in turn["requests"][:1] for v, *p in rows if city.drive(turn["step"], p, r["originPoint"]).in_reach]
    return {"assignments": [{"vehicle": v, "request": r["id"]} for v, r in pairs[:1]]}`;

test("it plays the user's scenario, with the user's settings", async () => {
  const scenario = placedTown([0.5, 1], { recorded: [ride(0, 1, 3), ride(3, 1, 3)] });
  const options = { model: moduleOf(BY_POSITION), scenario, ...PATIENT };
  expect(await conform(options)).toMatchObject({ passed: true, scenarios: ['line'], orders: 2, warnings: [] });
  expect(await conform({ ...options, settings: { steps: 2 } })).toMatchObject({ passed: true, orders: 1 });
});

test('a driver model is put offers that it may take, and a controller may offer and hold', async () => {
  const scenario = placedTown([0.5, 1], { recorded: [ride(1, 1, 3), ride(1, 1, 3)], settings: { steps: 2 } });
  const model = moduleOf('return { assignments: turn.offers ?? [] };');
  expect(await conform({ model, scenario, ...PATIENT })).toMatchObject({ passed: true, orders: 1 });
  const controller = written(
    'controller.mjs',
    `export default { name: 'mine', decide({ idleHvs: [[vehicle]], requests: [first, second] }) {
      const offers = first && vehicle !== undefined ? [{ vehicle, request: first.id }] : [];
      return { assignments: [], moves: [], nextRides: [], offers, holds: second ? [second.id] : [] };
    } };`,
  );
  const report = await conform({ role: 'controller', model: controller, scenario, ...PATIENT });
  expect(report).toMatchObject({ passed: true, orders: 2, warnings: [] });
});

slowTest('a module, a Python file and a program that read positions pass, and are told what they need', async () => {
  // This program ends at the first question that has no positions.
  const program = `import os, mixfleet_service
mixfleet_service.serve("mine", {"drivers.accept": lambda turn, _: {"assignments": []} if "positions" in turn else os._exit(3)})`;
  const env = { PYTHONPATH: 'examples/python' };
  for (const what of [
    ['--drivers', moduleOf(BY_POSITION)],
    ['--drivers', written('mine.py', PYTHON_BY_POSITION)],
    ['--', 'python3', '-B', '-c', program],
  ]) {
    const { code, stdout } = await cli(['conform', ...FLAGS, ...what], { env });
    expect(stdout).toMatch(/warning +It works only in scenarios with coordinates/);
    expect(stdout).toContain('conforms in "small, with coordinates". It gave');
    expect(code).toBe(0);
  }
});

slowTest('a fault in either town fails, and names the town', async () => {
  const throwing = async (when) =>
    failed(
      await conform({ model: moduleOf(`if (${when}) throw Error('oops'); return { assignments: [] };`), ...PATIENT }),
    );
  expect(await throwing('turn.positions')).toEqual([expect.stringMatching(/^\[small, with coordinates\].*oops/)]);
  expect(await throwing('!city.roads(0).drive && turn.step === 3')).toEqual([
    expect.stringMatching(/^\[small, without coordinates\].*step 3.*oops/),
  ]);
  const report = await conform({ model: moduleOf(BY_POSITION), scenario: 'small', ...PATIENT });
  expect(report.passed).toBe(false);
});

slowTest('a file is checked through a server on which another driver model serves every run', async () => {
  const { url } = await natsServer();
  const other = await service('drivers', { nats: url, settings: { drivers: 'compliant' } });
  onTestFinished(() => other.stop());
  const scenario = written('town.json', JSON.stringify(placedTown([0.5, 1], { recorded: [ride(0, 1, 3)] })));
  const flags = ['--drivers', written('mine.py', PYTHON_BY_POSITION), '--nats', url, '--scenario', scenario];
  expect(await cliJson(['conform', ...flags, ...FLAGS])).toMatchObject({ passed: true, by: 'Mine', orders: 1 });
  expectBadInput(await cli(['conform', '--drivers', 'strategic', '--scenario', 'smal']), 'Did you mean "small"');
});
