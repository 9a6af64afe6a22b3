import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { run, validate } from '../../../index.ts';
import { endChild } from '../../../runtime/end-child.ts';
import { sum, times } from '../../../shared/collections.ts';
import { assignByValue } from '../../../shared/domain/assign.ts';
import { tempFolder } from '../../support/folders.ts';
import { cityOf, lineCity, request } from '../../support/line-city.ts';
import { natsServer } from '../../support/nats.ts';
import { east, placedTown, ride } from '../../support/placed-town.ts';
import { eventsOf, runKept } from '../../support/run-file.ts';
import { slowTest } from '../../support/slow.ts';
import { importOnStreets } from '../../support/street-town.ts';

const leaving = (choose = () => ({})) => ({
  name: 'mine',
  accept: (turn) => ({ assignments: [], strategic: choose(turn) }),
});
const unchanged = { ...leaving(), reposition: () => ({ moves: [], strategic: {} }) };
const taken = ({ file }) =>
  eventsOf(file, 'DriversAccepted').flatMap(({ rides }) => rides.map((each) => [each.vehicle, each.request]));
const movesIn = ({ file }) => eventsOf(file, 'DriversRepositioned').flatMap(({ moves }) => moves);

/** Free drivers in the west head east. */
const withHabits = {
  ...placedTown([0.5, 1], { recorded: [ride(10, 5, 1)] }),
  habits: {
    source: 'learned',
    places: [1, 5].map((km) => ({ zone: `z${(km - 1) / 2}`, point: east(km), weight: 1 })),
    periods: [
      { from: '08:00', places: times(2, () => ({ valueMinutes: 0, stayMinutes: 1, next: [1], weights: [1] })) },
    ],
  },
};

test('without reposition, drivers keep the habits, and stay where there are none', async () => {
  const drivers = { name: 'mine', accept: () => ({ assignments: [] }) };
  const moved = async (scenario, model) => movesIn(await runKept({ scenario, drivers: model, controller: 'greedy' }));
  expect((await moved(withHabits, drivers)).map(({ to }) => to)).toEqual([2, 2]);
  expect(await moved({ ...withHabits, habits: undefined }, drivers)).toEqual([]);
  expect(await moved(withHabits, 'compliant')).toEqual([]);
});

test("a model's own move wins over the built-in one", async () => {
  const reposition = ({ step }) => ({ moves: step === 1 ? [{ vehicle: 0, to: 1 }] : [], strategic: {} });
  const drivers = { ...leaving(), reposition };
  const result = await runKept({ scenario: withHabits, drivers, controller: 'greedy', settings: { steps: 2 } });
  expect(movesIn(result)).toMatchObject([
    { vehicle: 0, to: 1 },
    { vehicle: 1, to: 2 },
  ]);
  expect(result.refusedDecisions).toBe(0);
});

test("a model that changes nothing has strategic's hash, under a controller that reads its chances and pays bonuses", async () => {
  const options = { scenario: 'small', controller: 'incentives', settings: { steps: 12, driverRatePerMinute: 0.6 } };
  const usual = await run(options);
  expect(usual.bonuses).toBeGreaterThan(0);
  expect((await run({ ...options, drivers: unchanged })).stateHash).toBe(usual.stateHash);
});

describe.each([
  ['zones', (fare) => lineCity({ recorded: [request(0, 0, 1, fare)], settings: { avShare: 0, steps: 1 } })],
  ['coordinates', (fare) => placedTown([0.5, 1], { recorded: [ride(0, 0.5, 3, { fare })], settings: { steps: 1 } })],
])('with %s', (_, town) => {
  const play = (drivers, fare = 10) => runKept({ scenario: town(fare), drivers, controller: 'greedy' });

  test('a request that one driver declines goes to another, and one that all decline to nobody', async () => {
    for (const vehicle of [0, 1]) {
      const result = await play(leaving(() => ({ declines: [{ request: 0, vehicles: [vehicle] }] })));
      expect(taken(result)).toEqual([[1 - vehicle, 0]]);
    }
    const byEach = [0, 1].map((vehicle) => ({ request: 0, vehicles: [vehicle] }));
    for (const declines of [[{ request: 0 }], byEach]) {
      expect(await play(leaving(() => ({ declines })))).toMatchObject({ served: 0, declinedByDrivers: 1 });
    }
  });

  test('appeal turns a choice either way, and is not paid', async () => {
    const by = (amount) => leaving(() => ({ appeal: [{ request: 0, amount }] }));
    expect((await play(leaving(), 0.1)).served).toBe(0);
    const tempted = await play(by(50), 0.1);
    expect(tempted.served).toBe(1);
    expect(tempted.driverEarnings).toBeLessThan(0);
    expect((await play(by(-50))).served).toBe(0);
  });

  test("the model's own assignment stands, and a decline of no request is refused", async () => {
    const accept = () => ({ assignments: [{ vehicle: 1, request: 0 }], strategic: { declines: [{ request: 9 }] } });
    const result = await play({ name: 'mine', accept });
    expect(taken(result)).toEqual([[1, 0]]);
    expect(eventsOf(result.file, 'DecisionsRefused').flatMap(({ refusals }) => refusals)).toEqual([
      { reason: 'request-not-waiting', request: 9 },
    ]);
  });
});

test('by zones, the matching is the best that the declines allow', () => {
  const roads = cityOf(lineCity()).roads(0);
  const zone = fc.integer({ min: 0, max: 2 });
  const wish = fc.record({ origin: zone, pay: fc.integer({ min: 0, max: 12 }), by: fc.subarray([0, 1, 2, 3]) });
  const value = { pickupValue: ({ steps }) => -steps, requestValue: ({ pay }) => pay };
  const property = fc.property(fc.tuple(zone, zone, zone, zone), fc.array(wish, { maxLength: 4 }), (zones, wishes) => {
    const requests = wishes.map((each, id) => ({ ...each, id }));
    const worth = (vehicle, { origin, pay, by }) =>
      by.includes(vehicle) ? -1000 : pay - (roads.pickup(zones[vehicle], origin)?.steps ?? 1000);
    const best = ([first, ...rest], free) =>
      first
        ? Math.max(
            best(rest, free),
            ...free.map((id) => worth(id, first) + best(rest, free.toSpliced(free.indexOf(id), 1))),
          )
        : 0;
    const idle = times(3, (at) => [0, 1, 2, 3].filter((vehicle) => zones[vehicle] === at));
    const unwilling = new Map(requests.map(({ id, by }) => [id, new Set(by)]));
    const found = assignByValue({ idle, requests, unwilling }, roads, value);
    expect(sum(found.map((each) => worth(each.vehicle, requests[each.request])))).toBe(best(requests, [0, 1, 2, 3]));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

slowTest(
  "on a fitted twin, a module, a Python file and a program that change nothing have strategic's hash",
  async () => {
    const folder = tempFolder();
    const scenario = join(folder, 'town.json');
    await importOnStreets(folder, { out: scenario });
    const write = (name, text) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    };
    const files = [
      write('mine.mjs', "export default { name: 'mine', accept: () => ({ assignments: [], strategic: {} }) };"),
      write(
        'mine.py',
        'import mixfleet\nclass Mine(mixfleet.DriverModel):\n  def accept(self, turn, city): return {"assignments": [], "strategic": {}}',
      ),
    ];
    const settings = { steps: 50 };
    const [usual, checked] = [await runKept({ scenario, settings }), await validate({ scenario, settings })];
    expect(Math.min(movesIn(usual).length, usual.servedByHvs)).toBeGreaterThan(10);
    for (const drivers of files) {
      expect((await run({ scenario, settings, drivers })).stateHash).toBe(usual.stateHash);
      expect((await validate({ scenario, settings, drivers })).stateHash).toBe(checked.stateHash);
    }

    const { url } = await natsServer();
    const program = `from mixfleet_service import serve
serve("mine", {"drivers.reposition": lambda *_: {"moves": [], "strategic": {}}, "drivers.accept": lambda *_: {"assignments": [], "strategic": {}}})`;
    const env = { ...process.env, NATS_URL: url, PYTHONPATH: 'examples/python' };
    const python = spawn('python3', ['-B', '-c', program], { env, stdio: 'ignore' });
    onTestFinished(() => endChild(python));
    expect((await run({ scenario, settings, drivers: 'external', nats: url })).stateHash).toBe(usual.stateHash);
  },
);

slowTest('the choosy example declines long pickups for short rides, and no others', async () => {
  const drivers = 'examples/python/choosy_drivers.py';
  const served = async (to, model) => {
    const scenario = placedTown([0.5], { recorded: [ride(0, 4, to)], settings: { steps: 1, maxPickupMinutes: 10 } });
    return (await run({ scenario, drivers: model, controller: 'greedy' })).served;
  };
  expect([await served(5, 'strategic'), await served(5, drivers), await served(0.1, drivers)]).toEqual([1, 0, 1]);
});
