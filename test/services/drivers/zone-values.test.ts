import fc from 'fast-check';
import { expect, test } from 'vitest';
import { driverRates } from '../../../shared/domain/zone-values.ts';
import { seeded, smallRun } from '../../support/arbitraries.ts';
import { cityOf, lineCity, matrix } from '../../support/line-city.ts';

const oneWay = (origin, destination) => (from, to) => (from === origin && to === destination ? 60 : 0);
const lead = (city, step) => {
  const [first, second] = driverRates(city, step, 0.25).zoneValue;
  return first - second;
};
const EMPTY_DRIVE = 0.15 * 2 + 0.25 * 5;

test('a zone that is short of vehicles is worth more, by the cost of driving back empty', () => {
  expect(lead(cityOf(lineCity({ zones: 2, requestsPerHour: oneWay(0, 1) })), 0)).toBeCloseTo(EMPTY_DRIVE, 5);
});

test('where a trip cannot pay for the way back, the difference is at least what the trip nets', () => {
  const city = cityOf(lineCity({ zones: 2, requestsPerHour: oneWay(0, 1) }), { payShare: 0.25 });
  const net = 2.5 - EMPTY_DRIVE - (0.15 * 0.5 + 0.25 * 1);
  expect(lead(city, 0)).toBeGreaterThanOrEqual(net - 1e-5);
  expect(lead(city, 0)).toBeLessThanOrEqual(EMPTY_DRIVE + 1e-5);
});

test('values hold for an hour of the day, then follow the demand', () => {
  const scenario = lineCity({ zones: 2, requestsPerHour: oneWay(0, 1) });
  scenario.demand.mean.push({ ...scenario.demand.mean[0], from: '09:00', requestsPerHour: matrix(2, oneWay(1, 0)) });
  const city = cityOf(scenario);
  expect(lead(city, 59)).toBeCloseTo(EMPTY_DRIVE, 5);
  expect(lead(city, 60)).toBeCloseTo(-EMPTY_DRIVE, 5);
});

test('no zone is worth more than another by more than the empty drive there', () => {
  const property = fc.property(smallRun, ({ scenario, settings }) => {
    const city = cityOf({ ...scenario, travel: scenario.travel.slice(0, 1) }, settings);
    const { zoneValue, hvRatePerStep, costPerKm } = driverRates(city, 0, settings.driverRatePerMinute);
    const { travelSteps, distanceKm } = city.roads(0);
    const profits = matrix(city.zones, (from, to) => {
      return zoneValue[to] - zoneValue[from] - hvRatePerStep * travelSteps[from][to] - costPerKm * distanceKm[from][to];
    });
    expect(Math.max(...profits.flat())).toBeLessThan(1e-5);
  });
  fc.assert(property, seeded(100));
});
