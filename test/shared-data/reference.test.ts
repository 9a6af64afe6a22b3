import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cliJson } from '../support/cli.ts';
import { sharedData } from '../support/shared-data.ts';
import { RUNS_SLOW } from '../support/slow.ts';

const QUICK = ['small', 'small-baseline', 'small-patient', 'small-never-leave', 'manhattan'];
const SLOW = ['city-av10', 'city-av40', 'city-av100'];

const optima = (context) => JSON.parse(readFileSync(sharedData(context, 'reference', 'expected.json'), 'utf8'));

test('every reference problem is listed here', (context) => {
  expect(Object.keys(optima(context)).sort()).toEqual([...QUICK, ...SLOW].sort());
});

test.for([...QUICK, ...SLOW])(
  'plan --solver fast brackets the optimum of %s within the default gap',
  async (name, context) => {
    const optimum = optima(context)[name].objective;
    const plan = await cliJson(['plan', sharedData(context, 'reference', `${name}.json`), '--solver', 'fast']);
    expect(plan.objective).toBeLessThanOrEqual(optimum);
    expect(plan.bound).toBeGreaterThanOrEqual(optimum);
    expect(plan.bound - plan.objective).toBeLessThanOrEqual(0.002 * plan.bound);
  },
);

test.for([...QUICK, ...SLOW])(
  'plan --solver highs finds the optima of %s',
  { timeout: 600_000 },
  async (name, context) => {
    const { objective, followerOptimum } = optima(context)[name];
    context.skip(SLOW.includes(name) && !RUNS_SLOW, 'slow: set MIXFLEET_SLOW_TESTS=1');
    const plan = await cliJson(['plan', sharedData(context, 'reference', `${name}.json`), '--solver', 'highs']);
    expect(Math.abs(plan.objective / objective - 1)).toBeLessThan(1e-6);
    expect(Math.abs(plan.bound / objective - 1)).toBeLessThan(1e-6);
    // The optima are given to four decimals.
    expect(plan.followerOptimum).toBeCloseTo(followerOptimum, 4);
  },
);
