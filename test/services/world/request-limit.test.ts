import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { times } from '../../../shared/collections.ts';

const settings = { steps: 1, warmupSteps: 0, demandScale: 200, priceElasticity: 5 };

test.for(['fixed', 'surge'])('low %s prices that would pass the limit on requests are refused', async (pricer) => {
  await expect(run({ scenario: 'small', pricer, settings: { ...settings, priceMultiplier: 0.1 } })).rejects.toThrow(
    /the limit is 50000\. Low prices multiply it by 90\.0\. Raise priceMultiplier/,
  );
});

test("a user's pricer cannot pass it either", async () => {
  const pricer = { name: 'cheap', price: (_, city) => ({ multipliers: times(city.zones, () => 0.1) }) };
  await expect(run({ scenario: 'small', pricer, settings })).rejects.toThrow(/"cheap" would bring \d{6} requests/);
});
