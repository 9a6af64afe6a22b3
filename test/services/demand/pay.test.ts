import { expect, test } from 'vitest';
import { forecastFrom } from '../../../services/demand/forecast.ts';
import { requestsAt } from '../../../services/demand/requests.ts';
import { cityOf, lineCity, request } from '../../support/line-city.ts';

const RATES = { payPerTrip: 1, payPerKm: 2, payPerMinute: 0.5 };
/** Of the 4 km and 10 minutes from z0 to z2. */
const USUAL_PAY = 14;

test("pay by length follows a record's own ride, or else the usual one, and never replaces its own pay", () => {
  const trip = request(0, 0, 2);
  const recorded = [{ ...trip, rideKm: 3, rideMinutes: 7.5 }, trip, { ...trip, pay: 2 }];
  const paysWith = (settings) => requestsAt(cityOf(lineCity({ recorded }), settings), 0).map(({ pay }) => pay);
  expect(paysWith(RATES)).toEqual([10.75, USUAL_PAY, 2]);
  expect(paysWith({})).toEqual([8, 8, 2]);
});

test('drawn and forecast requests are paid by the usual length', () => {
  const town = lineCity({ requestsPerHour: (from, to) => (from === 0 && to === 2 ? 600 : 0) });
  const city = cityOf(town, { ...RATES, forecast: 'mean' });
  expect(new Set(requestsAt(city, 0).map(({ pay }) => pay))).toEqual(new Set([USUAL_PAY]));
  expect(new Set(forecastFrom(city, 0).pay)).toEqual(new Set([USUAL_PAY]));
});
