import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum, times } from '../../../shared/collections.ts';
import { bestMatching } from '../../../shared/flow/matching.ts';
import { between, hundredths, listOf, seeded } from '../../support/arbitraries.ts';

const ZONES = 3;
const pairs = times(ZONES ** 2, (pair) => ({ from: Math.floor(pair / ZONES), to: pair % ZONES, steps: 1, km: 1 }));

const markets = fc.record({
  vehicles: listOf(ZONES, between(0, 3)),
  pickups: listOf(pairs.length, fc.option(hundredths(-6, 2), { freq: 3 })).map((values) =>
    pairs.map((pair, index) => ({ ...pair, value: values[index] })).filter(({ value }) => value !== null),
  ),
  requests: fc.array(fc.record({ origin: between(0, ZONES - 1), count: between(1, 2), value: hundredths(-2, 8) }), {
    maxLength: 5,
  }),
});

/** Tries every way to serve or skip each passenger. */
function bestByTrial(vehicles, pickups, [first, ...rest]) {
  if (!first) return 0;
  const served = pickups
    .filter(({ from, to }) => to === first.origin && vehicles[from] > 0)
    .map(
      ({ from, value }) => value + first.value + bestByTrial(vehicles.with(from, vehicles[from] - 1), pickups, rest),
    );
  return Math.max(bestByTrial(vehicles, pickups, rest), ...served);
}

test('the matching is possible, has no negative route, and is worth as much as the best of all', () => {
  const property = fc.property(markets, ({ vehicles, pickups, requests }) => {
    const worth = ({ value }) => value;
    const matches = bestMatching({ vehicles, pickups, requests, pickupValue: worth, requestValue: worth });
    const used = (which) => sum(matches.filter(which).map(({ count }) => count));
    for (const { pickup, request, count, value } of matches) {
      expect(pickup.to).toBe(request.origin);
      expect(Number.isInteger(count)).toBe(true);
      expect(value).toBe(pickup.value + request.value);
      expect(value).toBeGreaterThanOrEqual(0);
      expect(used((match) => match.pickup.from === pickup.from)).toBeLessThanOrEqual(vehicles[pickup.from]);
      expect(used((match) => match.request === request)).toBeLessThanOrEqual(request.count);
    }
    const passengers = requests.flatMap((request) => times(request.count, () => request));
    const total = sum(matches.map(({ count, value }) => count * value));
    expect(total).toBeCloseTo(bestByTrial(vehicles, pickups, passengers), 9);
  });
  fc.assert(property, seeded(300));
});
