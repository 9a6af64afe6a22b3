import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fork, run } from '../../../index.ts';
import { sum, times } from '../../../shared/collections.ts';
import { between, hundredths, seeded, smallRun } from '../../support/arbitraries.ts';
import { suiteFolder, tempFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { expectReplayAgrees, expectTablesRebuild } from '../../support/invariants/log.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { placedTown } from '../../support/placed-town.ts';
import { eventsOf, query, runKept } from '../../support/run-file.ts';
import { RUNS_SLOW } from '../../support/slow.ts';

const levers = fc.record({
  controller: fc.constantFrom('incentives', 'incentives', 'stackelberg', 'greedy'),
  drivers: fc.constantFrom('strategic', 'individual', 'strategic=0.5,individual=0.5'),
  pricer: fc.constantFrom('fixed', 'surge', 'planned'),
  priceMultiplier: hundredths(0.5, 2),
  priceElasticity: hundredths(0, 2),
  longestWaitMinutes: fc.option(between(2, 8), { freq: 2 }),
  avRefusalShare: fc.constantFrom(0, 0.3, 1),
  bonusBudgetPerHour: fc.option(between(0, 60), { freq: 3 }),
});
const leveredRun = fc
  .tuple(smallRun, levers)
  .map(([{ scenario, settings }, more]) => ({ scenario, settings: { ...settings, ...more } }));

const folder = suiteFolder();
const runs = new Map();
function runOnce(options) {
  const key = JSON.stringify(options);
  if (!runs.has(key)) runs.set(key, run({ ...options, out: join(folder, `${runs.size}.db`) }));
  return runs.get(key);
}

/** By step, from the trips and moves alone. A measured step leaves out the requests of the warm-up. */
const MONEY = `
  SELECT step, operator_profit, driver_earnings, bonuses, av_km + hv_km AS km, idle_avs,
    (SELECT total(fare) FROM trips WHERE matched_step = step AND measured = steps.measured) AS fares,
    (SELECT total(pay + coalesce(bonus, 0)) FROM trips
      WHERE matched_step = step AND measured = steps.measured AND fleet = 'hv')
      + (SELECT total(bonus) FROM moves WHERE moves.step = steps.step) - @costPerKm * hv_km AS drivers
  FROM steps`;

function expectMoneyBalanced({ file, settings }) {
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const avCost =
    (Math.round(settings.fleet * settings.avShare) * settings.avCostPerHour * scenario.clock.stepMinutes) / 60;
  for (const row of query(file, MONEY, settings)) {
    expect(row.operator_profit + row.driver_earnings + settings.costPerKm * row.km + avCost).toBeCloseTo(row.fares, 6);
    expect(row.driver_earnings).toBeCloseTo(row.drivers, 6);
  }
}

const BONUSES = `
  SELECT step, (SELECT total(bonus) FROM trips WHERE matched_step = step AND fleet = 'hv')
    + (SELECT total(bonus) FROM moves WHERE moves.step = steps.step) AS bonuses
  FROM steps`;

function expectWithinBudget({ file, settings, bonuses }) {
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const perStep = ((settings.bonusBudgetPerHour ?? Number.POSITIVE_INFINITY) * scenario.clock.stepMinutes) / 60;
  let paid = 0;
  for (const row of query(file, BONUSES)) {
    paid += row.bonuses;
    expect(paid).toBeLessThanOrEqual(perStep * (row.step + 1) + 1e-9);
  }
  expect(bonuses).toBeLessThanOrEqual(perStep * (settings.steps - settings.warmupSteps) + 1e-9);
}

function expectPassengersRespected({ file, settings, requests, served, ...measures }) {
  const people = new Map(
    eventsOf(file, 'RequestsReceived').flatMap((event) => event.requests.map((each) => [each.id, each])),
  );
  for (const trip of query(file, "SELECT * FROM trips WHERE outcome = 'served'")) {
    const { willingToPay = trip.fare, longestWaitMinutes, refusesAvs } = people.get(trip.request);
    expect(trip.fare).toBeLessThanOrEqual(willingToPay);
    expect(refusesAvs && trip.fleet).not.toBe('av');
    if (longestWaitMinutes !== undefined && settings.travelTimeNoise === 0)
      expect(trip.wait_minutes).toBeLessThanOrEqual(longestWaitMinutes);
  }
  const reasons = [
    'noVehicleNear',
    'declinedByDrivers',
    'declinedByController',
    'turnedDownPrice',
    'turnedDownWait',
    'turnedDownAv',
  ];
  expect(served + sum(reasons.map((reason) => measures[reason]))).toBe(requests);
}

describe('with bonuses, prices and passengers who choose', () => {
  test.each([
    ['money balances among passengers, drivers and the operator at every step', expectMoneyBalanced],
    ['the budget is never passed', expectWithinBudget],
    ['no passenger rides against their will, and each refusal has a reason', expectPassengersRespected],
    [
      'each request is accounted for',
      (result) => expectRequestsAccountedFor({ ...result, settings: { ...result.settings, stayProbability: 0.5 } }),
    ],
    ["the tables' columns add up to the measures", expectColumnsAddUp],
    ["replay gives the run's hash and measures", expectReplayAgrees],
    ['rebuilt tables equal the originals', expectTablesRebuild],
    ['the built-in models give no impossible order', (result) => expect(result.refusedDecisions).toBe(0)],
  ])('%s', async (_, check) => {
    await fc.assert(
      fc.asyncProperty(leveredRun, async (options) => void (await check(await runOnce(options)))),
      seeded(RUNS_SLOW ? 50 : 20),
    );
  });

  test('those runs pay both kinds of bonus and meet every refusal', async () => {
    const kinds = `SELECT reason AS kind FROM trips UNION SELECT 'ride bonus' FROM trips WHERE bonus AND fleet = 'hv'
      UNION SELECT 'move bonus' FROM moves WHERE bonus UNION SELECT 'attracted' FROM trips WHERE request >= 1 << 30`;
    const seen = new Set();
    for (const options of fc.sample(leveredRun, seeded(50)))
      for (const { kind } of query((await runOnce(options)).file, kinds)) seen.add(kind);
    expect([...seen]).toEqual(
      expect.arrayContaining([
        'ride bonus',
        'move bonus',
        'attracted',
        'price-too-high',
        'wait-too-long',
        'only-avs-near',
      ]),
    );
  });
});

test('levers that are set but not pulled leave a run as it was', async () => {
  const idle = { name: 'idle', price: (_, city) => ({ multipliers: times(city.zones, () => 1) }) };
  const property = fc.asyncProperty(smallRun, async ({ scenario, settings }) => {
    const levered = await run({
      scenario,
      settings: { ...settings, priceElasticity: 1, bonusBudgetPerHour: 50 },
      pricer: idle,
    });
    expect(levered.stateHash).toBe((await run({ scenario, settings })).stateHash);
  });
  await fc.assert(property, seeded(15));
});

describe('a bonus', () => {
  // The ride pays 0.8, and costs its driver 6 minutes and 2.5 km.
  const scenario = lineCity({ recorded: [request(0, 0, 1, 1)], settings: { fleet: 1, avShare: 0 } });
  const offering = (amount) => scriptedController({ 0: { bonuses: [{ request: 0, amount }] } });

  test('is paid only if the driver takes the request', async () => {
    expect(await run({ scenario, controller: offering(0.1) })).toMatchObject({
      served: 0,
      bonuses: 0,
      operatorProfit: 0,
    });
    const taken = await run({ scenario, controller: offering(9) });
    expect(taken).toMatchObject({ served: 1, bonuses: 9, operatorProfit: expect.closeTo(0.2 - 9, 9) });
  });

  test('is pay to a model that knows nothing of bonuses', async () => {
    const seen = [];
    const accept = ({ requests }) => {
      seen.push(...requests);
      return { assignments: [] };
    };
    const drivers = { name: 'old', accept };
    await run({ scenario, controller: offering(9), drivers, settings: { priceElasticity: 1 } });
    expect(seen).toMatchObject([{ fare: 1, pay: 9.8, bonus: 9 }]);
    expect(seen[0]).not.toHaveProperty('willingToPay');
  });

  test('beyond the funds is refused', async () => {
    const { file, bonuses } = await runKept({
      scenario,
      controller: offering(9),
      settings: { bonusBudgetPerHour: 60 },
    });
    expect(bonuses).toBe(0);
    expect(eventsOf(file, 'DecisionsRefused')[0].refusals).toEqual([{ reason: 'over-budget', request: 0 }]);
  });

  test.each(['strategic', 'individual'])('moves as many %s drivers as it is offered to', async (drivers) => {
    const controller = scriptedController({ 0: { moveBonuses: [{ to: 2, amount: 20, drivers: 2 }] } });
    const { file, bonuses } = await runKept({ scenario, controller, drivers, settings: { fleet: 5, steps: 2 } });
    expect(bonuses).toBe(40);
    expect(query(file, 'SELECT destination FROM moves WHERE bonus')).toEqual([
      { destination: 'z2' },
      { destination: 'z2' },
    ]);
  });

  test('for a move that is cut short is not paid', async () => {
    const town = placedTown([1]);
    const to = town.zones.length - 1;
    const offer = { 0: { moveBonuses: [{ to, amount: 20, drivers: 1 }] } };
    const settings = { fleet: 1, avShare: 0, steps: 3, warmupSteps: 0 };
    const driving = (script) =>
      run({ scenario: town, settings, controller: scriptedController(offer), drivers: scriptedDrivers(script) });
    expect((await driving({ 1: { moves: [{ vehicle: 0, to }] } })).bonuses).toBe(20);
    const roster = { source: 'recorded', shifts: [{ vehicle: 0, fromMinute: 0, toMinute: 2, zone: town.zones[0].id }] };
    const cut = await run({
      scenario: { ...town, roster },
      settings,
      controller: scriptedController(offer),
      drivers: scriptedDrivers({ 1: { moves: [{ vehicle: 0, to }] } }),
    });
    expect(cut.bonuses).toBe(0);
  });
});

describe('prices', () => {
  const at = (priceMultiplier) =>
    runKept({ scenario: 'small', settings: { controller: 'greedy', priceMultiplier, priceElasticity: 1, steps: 60 } });

  test('change demand along its curve, and compared runs meet the same people', async () => {
    const [usual, dear, cheap] = [await at(1), await at(1.5), await at(0.7)];
    expect(usual.turnedDownPrice).toBe(0);
    expect(1 - dear.turnedDownPrice / usual.requests).toBeCloseTo(Math.exp(-0.5), 1);
    expect(cheap.requests / usual.requests).toBeCloseTo(Math.exp(0.3), 1);
    const people = ({ file }) =>
      query(file, 'SELECT request, origin, destination, willing_to_pay FROM trips WHERE request < 1 << 30');
    expect(people(dear)).toEqual(people(usual));
    expect(people(cheap)).toEqual(people(usual));
    const [{ surplus }] = query(
      dear.file,
      "SELECT total(iif(outcome = 'served', willing_to_pay - fare, 0) - 0.45 * wait_minutes) AS surplus FROM trips",
    );
    expect(dear.consumerSurplus).toBeCloseTo(surplus, 5);
  });

  test('surge only where requests outnumber idle vehicles', async () => {
    const recorded = [request(0, 0, 1), ...times(5, () => request(0, 3, 2))];
    const { file } = await runKept({
      scenario: lineCity({ zones: 4, recorded }),
      settings: { pricer: 'surge', steps: 1 },
    });
    expect(query(file, 'SELECT DISTINCT origin, fare, pay FROM trips')).toEqual([
      { origin: 'z0', fare: 10, pay: 8 },
      { origin: 'z3', fare: 20, pay: 16 },
    ]);
  });

  test('can change in a fork', async () => {
    const out = join(tempFolder(), 'fork.db');
    await fork((await at(1)).file, { at: 55, out, pricer: 'planned' });
    expect(eventsOf(out, 'PricesSet').map(({ step, by }) => [step, by])).toEqual(
      times(5, (later) => [55 + later, 'planned']),
    );
  });

  test('with a multiplier missing stop the run, and say why', async () => {
    const pricer = { name: 'short', price: () => ({ multipliers: [1] }) };
    await expect(run({ scenario: 'small', pricer })).rejects.toThrow(
      /"short" gave 1 multipliers. Give one for each of the 8 zones/,
    );
  });
});

test('an AV that is sent to a passenger who refuses AVs is refused', async () => {
  const decide = ({ requests, idleAvs }) => ({
    assignments: requests.slice(0, 1).map(({ id, origin }) => ({ request: id, vehicle: idleAvs[origin][0] })),
    moves: [],
  });
  const settings = { steps: 1, avShare: 1, avRefusalShare: 1 };
  const { file, served } = await runKept({ scenario: 'small', controller: { name: 'deaf', decide }, settings });
  expect(served).toBe(0);
  expect(eventsOf(file, 'DecisionsRefused')[0].refusals).toMatchObject([{ reason: 'passenger-refuses-avs' }]);
});
