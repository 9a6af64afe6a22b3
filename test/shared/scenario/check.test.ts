import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario, run, validate } from '../../../index.ts';
import { PACKAGE_ROOT } from '../../../runtime/package-root.ts';
import { checkOf, doubtsAbout } from '../../../shared/scenario/check.ts';
import { resolveSettings } from '../../../shared/scenario/resolve-settings.ts';
import { DEFAULT_SETTINGS, TIMING_SETTINGS } from '../../../shared/scenario/settings.ts';
import { tempFolder } from '../../support/folders.ts';
import { slowTest } from '../../support/slow.ts';

const RELEASED = join(PACKAGE_ROOT, 'test', 'fixtures', 'checked-streets.json');
const doubts = (scenario, settings = {}) => doubtsAbout(scenario, resolveSettings(scenario, settings));

async function checked(settings = {}) {
  const file = join(tempFolder(), 'town.json');
  copyFileSync(RELEASED, file);
  await validate({ scenario: file, save: true, settings });
  return loadScenario(file);
}

test('a validation goes stale when the streets change, but not when they are named', async () => {
  const town = await checked();
  const on = (changes) => doubts({ ...town, streets: { ...town.streets, ...changes } });
  const { edges } = town.streets;
  expect(on({ credit: 'Ours', names: ['High Street'], edges: { ...edges, name: [0, 0] } })).toEqual([]);
  for (const changes of [
    { speeds: [{ seconds: [480, 480], fixedSeconds: 0 }] },
    { edges: { ...edges, metres: [2000, 2500] } },
    { kmFactor: 1.2 },
  ]) {
    expect(on(changes)).toEqual([expect.stringContaining('has changed since')]);
  }
});

test.each([
  [{}, { driverChoiceScale: 2 }],
  [{}, { driverRateSpread: 1 }],
  [{}, { driverLearningRate: 1 }],
  [{}, { driverShare: 0.5 }],
  [{}, { travelTimeNoise: 0.5 }],
  [{ priceMultiplier: 1.1, priceElasticity: 0.1 }, { priceElasticity: 2 }],
  [{ drivers: 'compliant' }, { waitCostPerMinute: 2 }],
])('a validation with %o goes stale with %o', async (settings, change) => {
  const town = await checked(settings);
  expect(doubts(town, settings)).toEqual([]);
  expect(doubts(town, { ...settings, ...change })).toEqual([expect.stringContaining(`with ${Object.keys(change)}=`)]);
});

test("a release's validation still holds, and still goes stale", () => {
  const town = loadScenario(RELEASED);
  expect(doubts(town)).toEqual([]);
  expect(doubts(town, { fleet: 2 })).toEqual([
    expect.stringContaining('only with fleet=1. That is expected for a what-if'),
  ]);
  expect(doubts({ ...town, clock: { ...town.clock, stepMinutes: 2 } })).toEqual([expect.stringContaining('changed')]);
});

slowTest.each([
  { drivers: 'strategic' },
  { drivers: 'individual', pricer: 'surge', priceElasticity: 1 },
  { drivers: 'compliant' },
])('with %o, no number that a validation leaves out changes the run with no AVs', async (models) => {
  const scenario = loadScenario('small');
  const base = resolveSettings(scenario, { ...models, avShare: 0, steps: 20, warmupSteps: 0, controller: 'greedy' });
  const { settings: kept } = checkOf(scenario, base, { misses: [], isClose: false });
  const fixed = [...Object.keys(kept), ...TIMING_SETTINGS, 'avShare', 'addedAvs', 'seed', 'warmupSteps'];
  const leftOut = Object.keys(DEFAULT_SETTINGS).filter((key) => typeof base[key] === 'number' && !fixed.includes(key));
  const changes = Object.fromEntries(leftOut.map((key) => [key, base[key] === 0 ? 0.5 : 2 * base[key]]));
  const played = async (settings) => {
    const { served, fares, totalKm, meanWaitMinutes, driverEarnings } = await run({ scenario, settings });
    return { served, fares, totalKm, meanWaitMinutes, driverEarnings };
  };
  const usual = await played(base);
  expect(usual.served).toBeGreaterThan(0);
  expect(await played({ ...base, ...changes, startCharge: 0.5 })).toEqual(usual);
});
