import { expect, test } from 'vitest';
import { sum, times, zeros } from '../../shared/collections.ts';
import { gamma, keyedRandom, normal, poisson, searchCumulative, shuffled } from '../../shared/random.ts';

const DRAWS = 20_000;
const random = keyedRandom(1, 2, 'test');
const meanOf = (values) => sum(values) / values.length;

/** Within four standard errors of the true mean, and 5% of the true variance. */
function expectMoments(values, mean, variance) {
  expect(Math.abs(meanOf(values) - mean)).toBeLessThan(4 * Math.sqrt(variance / values.length));
  expect(meanOf(values.map((value) => (value - mean) ** 2)) / variance).toBeCloseTo(1, 1);
}

test('a number depends on its key, not on what was drawn before', () => {
  const backwards = keyedRandom(1, 2, 'test');
  expect(times(100, (entity) => backwards(99 - entity)).reverse()).toEqual(times(100, (entity) => random(entity)));
});

test.each([
  ['seed', (index) => keyedRandom(index, 0, 'test')(0)],
  ['step', (index) => keyedRandom(1, index, 'test')(0)],
  ['purpose', (index) => keyedRandom(1, 0, `test ${index}`)(0)],
  ['entity', (index) => random(index)],
  ['draw', (index) => random(0, index)],
])('numbers are uniform, and independent of their neighbours, along the %s', (_, draw) => {
  const values = times(DRAWS, draw);
  expect(values.every((value) => value > 0 && value < 1)).toBe(true);
  const pairs = zeros(100);
  for (let at = 0; at < DRAWS; at += 2) pairs[10 * Math.floor(10 * values[at]) + Math.floor(10 * values[at + 1])]++;
  const expected = DRAWS / 2 / 100;
  // Chi-squared with 99 degrees of freedom passes 160 once in ten thousand times.
  expect(sum(pairs.map((count) => (count - expected) ** 2 / expected))).toBeLessThan(160);
});

test('swapping parts of the key gives another number', () => {
  const values = [keyedRandom(1, 2, 'ab')(3, 4), keyedRandom(2, 1, 'ab')(3, 4), keyedRandom(1, 2, 'ba')(3, 4)];
  expect(new Set([...values, keyedRandom(1, 2, 'ab')(4, 3), keyedRandom(1, 3, 'ab')(2, 4)]).size).toBe(5);
});

test('no entity is stuck with one number, whatever the seed', () => {
  for (let seed = 0; seed < 20; seed++) {
    const values = times(20, (step) => times(20, (entity) => keyedRandom(seed, step, 'test')(entity))).flat();
    expect(new Set(values).size, `seed ${seed}`).toBe(values.length);
  }
});

test('normal numbers have mean 0 and variance 1', () => {
  const values = times(DRAWS, (entity) => normal(random, entity));
  expectMoments(values, 0, 1);
});

test.each([0.1, 0.6, 1, 1.4])('gamma numbers have mean 1, the spread %d, and no sign', (spread) => {
  const values = times(5 * DRAWS, (entity) => gamma(random, entity, spread));
  expectMoments(values, 1, spread ** 2);
  expect(values.filter((value) => !(value > 0))).toEqual([]);
});

test("one entity's gamma draws are unrelated", () => {
  const products = times(DRAWS, (entity) => (gamma(random, entity, 1, 1) - 1) * (gamma(random, entity, 1, 2) - 1));
  expect(Math.abs(meanOf(products))).toBeLessThan(4 / Math.sqrt(DRAWS));
});

test.each([0.5, 7, 1000])('Poisson counts have mean and variance %d', (mean) => {
  const counts = times(DRAWS, (entity) => poisson(random, entity, mean));
  expectMoments(counts, mean, mean);
});

test('a shuffle makes every order equally likely, and leaves its input alone', () => {
  const items = Object.freeze(['a', 'b', 'c']);
  const orders = times(6000, (entity) => shuffled(items, random, entity).join(''));
  for (const order of ['abc', 'acb', 'bac', 'bca', 'cab', 'cba']) {
    expect(Math.abs(orders.filter((each) => each === order).length - 1000)).toBeLessThan(120);
  }
});

test('a search of running totals never picks an entry of no weight', () => {
  expect([0, 0.9, 1, 2.9, 3].map((target) => searchCumulative([0, 1, 1, 3], target))).toEqual([1, 1, 3, 3, 4]);
});
