import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { size } from '../../index.ts';
import { times } from '../../shared/collections.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';
import { slowTest } from '../support/slow.ts';

/**
 * One hour in one zone. Every ten minutes a passenger comes for each of the fares, and a ride costs nothing. The one
 * driver asks too much to take any. So each further AV earns six times the next fare.
 */
function town(fares, name = 'town') {
  const recorded = times(6, (wave) => fares.map((fare) => request(10 * wave, 0, 0, fare))).flat();
  const settings = { fleet: 1, steps: 60, costPerKm: 0, driverRatePerMinute: 1000 };
  return { ...lineCity({ zones: 1, recorded, settings }), name };
}
const FARES = [10, 9, 8, 7, 6, 5, 4];

test('in a town worked out by hand, the count and the break-even cost are the known ones', async () => {
  const out = tempFolder();
  const at = (avCostPerHour, more) => size({ scenarios: [town(FARES)], out, settings: { avCostPerHour }, ...more });
  const advice = await at(33);
  expect(advice.recommended).toMatchObject({ avs: 5, breakEvenAvCostPerHour: expect.closeTo(48) });
  expect(advice.recommended.profitChange.mean).toBeCloseTo(6 * (10 + 9 + 8 + 7 + 6) - 5 * 33);
  expect(advice).toMatchObject({ verdict: 'gain', breakEvenAvCostPerHour: expect.closeTo(60) });
  expect(advice.doubts.find(({ name }) => name === 'The cost of an AV').up).toBeCloseTo(0.25 * 5 * 33);

  expect((await at(0)).recommended.avs).toBe(7);
  expect(await at(59)).toMatchObject({ verdict: 'cannot-tell', recommended: { avs: 1 } });
  expect(await at(100)).toMatchObject({ verdict: 'none', recommended: { avs: 0, profitChange: { mean: 0 } } });
  expect(await at(100, { minServed: 0.8 })).toMatchObject({ verdict: 'loss', recommended: { avs: 6 } });
  expect((await at(33, { maxWait: 0.1 })).verdict).toBe('limits-not-met');
  expect((await at(33)).runs.performed).toBe(0);
});

test('dispatch steers the AVs, unless the scenario names its own controller', async () => {
  const pageFor = async (own) => {
    const [scenario, out] = [town([10]), tempFolder()];
    await size({ scenarios: [{ ...scenario, settings: { ...scenario.settings, ...own, steps: 5 } }], avs: 1, out });
    return readFileSync(join(out, 'report.html'), 'utf8');
  };
  expect(await pageFor({})).toMatch(/at most 1 minute later than the best driver.*<i>dispatch</);
  expect(await pageFor({ controller: 'greedy' })).toMatch(/first pick.*<i>greedy</);
});

test('days are averaged, the range holds each, and the default cost is stated', async () => {
  const folder = tempFolder();
  const files = [town([10, 9], '<b>busy'), town([10], 'quiet')].map((day, at) => writeJson(folder, `${at}.json`, day));
  const out = join(folder, 'advice');
  const { recommended, avCost, days } = await cliJson(['size', ...files, '--quick', '--out', out]);
  expect(avCost.perHour).toBeCloseTo((1.3 * 150_000) / (5 * 8766) + (1.3 * 100) / 24);
  expect(recommended.avs).toBe(2);
  expect(recommended.profitChange.mean).toBeCloseTo(87 - 2 * avCost.perHour);
  expect(recommended.paybackYears).toBeCloseTo(195_000 / ((43.5 - 130 / 24) * 8766));
  expect(recommended.profitChange.low).toBeLessThan(days[1].profitChange);
  expect(recommended.profitChange.high).toBeGreaterThan(days[0].profitChange);
  const page = readFileSync(join(out, 'report.html'), 'utf8');
  expect(page).toMatch(/195,000 to buy.*Waymo.*Only one hour.*synthetic/s);
  expect(page).not.toContain('<b>busy');
  expect(readdirSync(out)).toContain('advice.json');
});

slowTest('drivers leave until the last earns what they ask, and a dearer AV never raises the count', async () => {
  const out = tempFolder();
  const at = (avCostPerHour) =>
    size({
      scenarios: ['small'],
      out,
      quick: true,
      settings: { avCostPerHour, fleet: 400, steps: 20, controller: 'greedy' },
    });
  const cheap = await at(5);
  const { today, recommended, breakEvenAvCostPerHour } = cheap;
  expect(recommended.drivers).toBeLessThan(today.drivers);
  const settled = cheap.options.filter(({ driverShare }) => driverShare > 0.1 && driverShare < 1);
  expect(settled.length).toBeGreaterThan(1);
  for (const { driverShare, driverEarningsPerHour } of settled) {
    const asked = 0.5 + 0.5 * driverShare ** (1 / 0.6);
    expect(Math.abs(driverEarningsPerHour / today.driverEarningsPerHour - asked)).toBeLessThan(0.1);
  }

  const counts = [recommended.avs];
  for (const factor of [0.6, 0.99, 1.01]) counts.push((await at(factor * breakEvenAvCostPerHour)).recommended.avs);
  expect(counts).toEqual(counts.toSorted((a, b) => b - a));
  expect(counts.map((count) => count > 0)).toEqual([true, true, true, false]);
});

test('electric AVs need the plugs that put back their energy', async () => {
  const scenario = { ...town(FARES), depots: [{ zone: 'z0', plugs: 1, powerKw: 2 }] };
  const settings = { batteryKwh: 50, kwhPerKm: 0.2, avCostPerHour: 1, charging: 'threshold' };
  const { plugs, answer } = await size({ scenarios: [scenario], out: tempFolder(), avs: 7, settings });
  // 42 trips of 1 km with their pickups use 8.4 kWh in the hour.
  expect(plugs).toEqual({ needed: 5, present: 1, powerKw: 2 });
  expect(answer.points.at(-1).text).toMatch(/need 5 plugs of 2 kW, and the depots have 1/);
});

test('bad questions are refused before any run', async () => {
  const folder = tempFolder();
  const out = ['--out', join(folder, 'advice')];
  const odd = writeJson(folder, 'odd.json', { ...town(FARES), currency: 'shells' });
  expectBadInput(await cli(['size', odd, ...out]), /no default cost of an AV in shells.*avCostPerHour/);
  expectBadInput(await cli(['size', odd, 'small', ...out]), /in shells and SGD/);
  expectBadInput(await cli(['size', 'small', 'small', ...out]), /given twice/);
  expectBadInput(await cli(['size', 'small', '--set', 'addedAvs=3', ...out]), /--avs/);
  expectBadInput(await cli(['size', 'small', '--min-served', '90', ...out]), /minServed/);
  expect(readdirSync(folder)).toEqual(['odd.json']);
});
