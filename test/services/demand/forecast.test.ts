import { expect, test } from 'vitest';
import { forecastFrom } from '../../../services/demand/forecast.ts';
import { requestsAt } from '../../../services/demand/requests.ts';
import { sum, times } from '../../../shared/collections.ts';
import { cityOf, lineCity, matrix, request } from '../../support/line-city.ts';

const ZONES = 8;
const requestsPerHour = (from, to) => ((from + 1) * (to + 3)) % 11;
const perStep = matrix(ZONES, (from, to) => requestsPerHour(from, to) / 60);
const cityWith = (settings) => cityOf(lineCity({ zones: ZONES, requestsPerHour, settings }));

function countsOf(forecast, stepsAhead) {
  const counts = matrix(ZONES, () => 0);
  forecast.count.forEach((count, row) => {
    if (forecast.stepsAhead[row] === stepsAhead) counts[forecast.origin[row]][forecast.destination[row]] += count;
  });
  return counts;
}

test('a perfect forecast is the requests that then arrive', () => {
  const city = cityWith({ forecast: 'perfect', demandScale: 5 });
  const forecast = forecastFrom(city, 10);
  expect(new Set(forecast.stepsAhead)).toEqual(new Set([1, 2, 3]));
  for (const stepsAhead of [1, 2, 3]) {
    const counts = matrix(ZONES, () => 0);
    for (const { origin, destination } of requestsAt(city, 10 + stepsAhead)) counts[origin][destination]++;
    expect(countsOf(forecast, stepsAhead)).toEqual(counts);
  }
});

test('a mean forecast knows nothing of the recorded requests', () => {
  const scenario = lineCity({ recorded: [request(1, 0, 1)] });
  expect(forecastFrom(cityOf(scenario, { forecast: 'perfect' }), 0).count).toEqual([1]);
  expect(forecastFrom(cityOf(scenario, { forecast: 'mean' }), 0).count).toEqual([]);
});

test('without thinning, the mean forecast is the mean', () => {
  const counts = countsOf(forecastFrom(cityWith({ forecast: 'mean', forecastUnitRequests: 0 }), 0), 1);
  expect(counts.flat()).toEqual(perStep.flat().map((mean) => expect.closeTo(mean, 12)));
});

test.each([1, 0.25])("thinning to units of %d keeps each origin's total and each pair's mean", (unit) => {
  const city = cityWith({ forecast: 'mean', forecastUnitRequests: unit, horizonSteps: 2 });
  const samples = times(3000, (step) => countsOf(forecastFrom(city, step), 1));
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(largest(samples.flat(2).map((count) => count % unit))).toBe(0);
  const originErrors = samples.flatMap((counts) => counts.map((row, origin) => sum(row) - sum(perStep[origin])));
  expect(largest(originErrors)).toBeLessThan(unit);
  expect(largest(samples.map((counts) => sum(counts.flat()) - sum(perStep.flat())))).toBeLessThan(unit);
  const meanOf = (from, to) => sum(samples.map((counts) => counts[from][to])) / samples.length;
  expect(largest(matrix(ZONES, (from, to) => meanOf(from, to) - perStep[from][to]).flat())).toBeLessThan(0.025);
});

test("a step's forecast does not change as it nears, even after a restart", () => {
  const settings = { forecast: 'mean' };
  expect(countsOf(forecastFrom(cityWith(settings), 2), 1)).toEqual(countsOf(forecastFrom(cityWith(settings), 0), 3));
});
