import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, run } from '../../../index.ts';
import { controllerNamed } from '../../../services/controller/catalogue.ts';
import { driverModelNamed } from '../../../services/drivers/catalogue.ts';
import { compliant } from '../../../services/drivers/compliant.ts';
import { unpackExperience } from '../../../services/drivers/experience.ts';
import { individual, ownRates } from '../../../services/drivers/individual.ts';
import { mixOf } from '../../../services/drivers/mix.ts';
import { sum, times } from '../../../shared/collections.ts';
import { cliJson } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { cityOf, lineCity } from '../../support/line-city.ts';
import { eventsOf, runKept } from '../../support/run-file.ts';

const city = cityOf(lineCity());
const trip = (id, origin, destination, pay) => ({ id, origin, destination, fare: pay, pay, requestedStep: 0 });

test('compliant drivers serve all that they can, at a loss too, and otherwise the best margin', () => {
  const accept = (idleHvs, requests) =>
    compliant
      .accept({ step: 0, idleHvs, requests, memo: null }, city)
      .assignments.sort((a, b) => a.request - b.request);
  expect(accept([[7], [8], []], [trip(0, 1, 0, 50), trip(1, 2, 0, 0)])).toEqual([
    { vehicle: 7, request: 0 },
    { vehicle: 8, request: 1 },
  ]);
  expect(accept([[7], [], []], [trip(0, 0, 1, 5), trip(1, 0, 1, 9)])).toEqual([{ vehicle: 7, request: 1 }]);
});

test("individual drivers' rates have the set mean and spread, and decide who takes a marginal trip", () => {
  const rates = times(20_000, ownRates(city));
  const mean = sum(rates) / rates.length;
  expect(mean).toBeCloseTo(0.25, 2);
  expect(Math.sqrt(sum(rates.map((rate) => (rate - mean) ** 2)) / rates.length) / mean).toBeCloseTo(0.3, 1);
  // Six minutes and 2.5 km, so this pay is just enough at the mean rate.
  const requests = times(50, (id) => trip(id, 0, 1, 6 * 0.25 + 2.5 * 0.15));
  const drivers = times(50, (id) => id);
  const { assignments } = individual.accept({ step: 0, idleHvs: [drivers, [], []], requests, memo: null }, city);
  const takers = assignments.map(({ vehicle }) => vehicle).sort((a, b) => a - b);
  expect(takers).toEqual(drivers.filter((vehicle) => rates[vehicle] <= 0.25));
});

test('an individual driver has not begun to wait while they end a ride', () => {
  const zero = [0, 0];
  const positions = {
    vehicle: [0, 1],
    longitude: zero,
    latitude: zero,
    idleSteps: zero,
    heading: [-1, -1],
    busySteps: [0, 1.5],
  };
  const { memo } = individual.accept({ step: 0, idleHvs: [[0, 1], [], []], requests: [], positions, memo: null }, city);
  expect([0, 1].map((vehicle) => unpackExperience(memo).get(vehicle)?.wait?.steps)).toEqual([1, undefined]);
});

test('an individual driver learns from their own trips and waits, and acts on it', () => {
  const alike = cityOf(lineCity(), { driverRateSpread: 0, driverLearningRate: 0.5 });
  const accept = (idleHvs, requests, memo) => individual.accept({ step: 0, idleHvs, requests, memo }, alike);
  const first = accept([[900], [], [4]], [trip(0, 0, 1, 41.875)], null);
  const { memo } = accept([[], [], [4]], [], first.memo);
  const learned = unpackExperience(accept([[], [], []], [], memo).memo);
  expect([...learned.get(900).zoneValue]).toEqual([[0, 20]]);
  expect([...learned.get(4).zoneValue]).toEqual([[2, -0.25]]);
  const unpaidTripBack = [trip(1, 1, 0, 0)];
  expect(accept([[], [5, 900], []], unpaidTripBack, memo).assignments).toEqual([{ vehicle: 900, request: 1 }]);
  expect(accept([[], [5], []], unpaidTripBack, memo).assignments).toEqual([]);
});

test('a mix has its shares, and a driver keeps their model as the fleet grows', async () => {
  const goingTo = (to) => ({
    name: `to ${to}`,
    reposition: ({ idleHvs }) => ({ moves: idleHvs.flat().map((vehicle) => ({ vehicle, to })) }),
  });
  const mix = mixOf('mix', [
    { model: goingTo(1), share: 0.6 },
    { model: goingTo(2), share: 0.4 },
  ]);
  const firstKind = async (step, fleet) => {
    const { moves } = await mix.reposition({ step, idleHvs: [times(fleet, (id) => id), [], []], memo: null }, city);
    expect(moves).toHaveLength(fleet);
    return moves.filter(({ to }) => to === 1).map(({ vehicle }) => vehicle);
  };
  const few = await firstKind(0, 100);
  expect(Math.abs(few.length - 60)).toBeLessThanOrEqual(2);
  expect((await firstKind(9, 500)).filter((vehicle) => vehicle < 100)).toEqual(few);
});

test.each(['individual', 'strategic=0.4,compliant=0.3,individual=0.3'])(
  '%s gives possible orders, and one memo a step',
  async (drivers) => {
    const result = await runKept({ scenario: 'small', drivers, settings: { steps: 12 } });
    expect(result.refusedDecisions).toBe(0);
    expect(result.servedByHvs).toBeGreaterThan(20);
    const moved = eventsOf(result.file, 'DriversRepositioned');
    expect(moved.flatMap(({ moves }) => moves).length).toBeGreaterThan(0);
    expect(moved.filter(({ memo }) => memo !== undefined)).toEqual([]);
    const memo = eventsOf(result.file, 'AvsDispatched').at(-1).memo;
    expect(memo.seenMoves.pairs.length).toBeGreaterThan(0);
    expect(memo).toHaveProperty('prices');
  },
);

test('a mix of one model is that model', async () => {
  const hashOf = async (drivers) =>
    (await run({ scenario: 'small', drivers, settings: { steps: 8, avShare: 0 } })).stateHash;
  expect(await hashOf('individual=1,compliant=0')).toBe(await hashOf('individual'));
});

test.each([
  ['complient', /Did you mean "compliant"/],
  ['strategic=0.5,indvidual=0.5', /Did you mean "individual"/],
  ['strategic=0.5,compliant=0.3', /add up to 0.8/],
  ['strategic,compliant', /needs a share/],
  ['strategic=0.5,strategic=0.5', /twice/],
  ['./absent.js', /no module at .*absent\.js/],
])('refuses the drivers %s', async (name, message) => {
  await expect(driverModelNamed(name)).rejects.toThrow(InputError);
  await expect(driverModelNamed(name)).rejects.toThrow(message);
});

test('a module that is not a controller, or does not load, is named', async () => {
  const [empty, broken] = ['empty.mjs', 'broken.mjs'].map((name) => join(tempFolder(), name));
  writeFileSync(empty, 'export default { name: "lazy" };');
  writeFileSync(broken, 'throw new Error("no licence");');
  await expect(controllerNamed(empty)).rejects.toThrow(/default export of .*empty\.mjs.*decide/);
  await expect(controllerNamed(broken)).rejects.toThrow(/Cannot load .*broken\.mjs: no licence/);
});

test('the TypeScript example steers a run of the built command', async () => {
  const out = join(tempFolder(), 'run.db');
  const drivers = ['--drivers', './examples/own-drivers.ts'];
  const result = await cliJson(['run', 'small', ...drivers, '--steps', '10', '--bus', 'memory', '--out', out]);
  expect(result.refusedDecisions).toBe(0);
  expect(result.servedByHvs).toBeGreaterThan(20);
  expect(eventsOf(out, 'DriversAccepted')[0].by).toBe('stay-local');
});
