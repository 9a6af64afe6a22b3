import { expect, test } from 'vitest';
import { importAmod, run } from '../../index.ts';
import { sharedData } from '../support/shared-data.ts';
import { slowTest } from '../support/slow.ts';

async function meanProfit(scenario, controller) {
  let total = 0;
  for (let seed = 1; seed <= 30; seed++)
    total += (await run({ scenario, controller, settings: { seed } })).systemEarnings;
  return total / 30;
}

slowTest("Brooklyn earns what RL4AMOD's rules give, over 30 seeds", { timeout: 180_000 }, async (context) => {
  context.skip(process.env.MIXFLEET_SLOW_TESTS !== '1', 'slow: set MIXFLEET_SLOW_TESTS=1');
  const { scenario, report } = importAmod({ file: sharedData(context, 'data/amod/scenario_nyc_brooklyn.json') });
  expect(report).toMatchObject({ zones: 14, fleet: 14 * 107, parameters: { demandRatio: 9, stepMinutes: 4 } });
  expect(Math.abs((await meanProfit(scenario, 'greedy')) / 28_400 - 1)).toBeLessThan(0.03);
  expect(await meanProfit(scenario, 'stackelberg')).toBeGreaterThan(63_000);
});

test('San Francisco imports, and repositioning pays there', async (context) => {
  const { scenario, report } = importAmod({ file: sharedData(context, 'data/amod/scenario_san_francisco.json') });
  expect(report).toMatchObject({ zones: 10, fleet: 370 });
  const [greedy, planned] = [await run({ scenario, controller: 'greedy' }), await run({ scenario })];
  expect(planned.systemEarnings).toBeGreaterThan(greedy.systemEarnings);
});
