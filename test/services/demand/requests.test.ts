import { expect, test } from 'vitest';
import { requestsAt } from '../../../services/demand/requests.ts';
import { times } from '../../../shared/collections.ts';
import { cityOf, lineCity, request } from '../../support/line-city.ts';

test('a recorded request arrives in the step that holds its minute, with its own pay or the usual share', () => {
  const city = cityOf(lineCity({ recorded: [{ ...request(2, 2, 0), pay: 3 }, request(1.99, 0, 1)] }));
  expect(times(4, (step) => requestsAt(city, step))).toEqual([
    [],
    [{ origin: 0, destination: 1, fare: 10, pay: 8 }],
    [{ origin: 2, destination: 0, fare: 10, pay: 3 }],
    [],
  ]);
});

test.each([0.3, 2.5])('demandScale %d multiplies recorded requests', (demandScale) => {
  const city = cityOf(lineCity({ recorded: times(2000, () => request(0, 0, 1)) }), { demandScale });
  expect(requestsAt(city, 0).length / 2000).toBeCloseTo(demandScale, 1);
});

test("Poisson requests come at each pair's rate, times the profile", () => {
  const scenario = lineCity({ requestsPerHour: (from, to) => 30 * from * to });
  scenario.demand.profile = [{ from: '08:00', factor: 2 }];
  const city = cityOf(scenario);
  const trips = times(2000, (step) => requestsAt(city, step)).flat();
  for (const from of [0, 1, 2]) {
    for (const to of [0, 1, 2]) {
      const count = trips.filter(({ origin, destination }) => origin === from && destination === to).length;
      const expected = 2000 * from * to;
      expect(Math.abs(count - expected)).toBeLessThanOrEqual(4 * Math.sqrt(expected));
    }
  }
});
