import { perObject, RecentCache, roundTo, sum, times } from '../collections.ts';
import { Circulation } from '../flow/circulation.ts';
import type { City, MeanDemand } from './city.ts';
import type { DriverRates } from './economics.ts';
import { habitsAt } from './habits.ts';
import { ridesOf } from './roads.ts';

const cacheOf = perObject((_: City) => new RecentCache<string, number[]>(4));

/** The rates by which a driver who expects `ratePerMinute` judges routes in a step, with that hour's zone values: the habits', or else calibrated. */
export function driverRates(city: City, step: number, ratePerMinute: number): DriverRates {
  const hour = Math.floor(city.minuteAt(step) / 60);
  const hvRatePerStep = ratePerMinute * city.stepMinutes;
  const zoneValue =
    habitsAt(city, step)?.zoneValueMinutes.map((minutes) => roundTo(minutes * ratePerMinute, 6)) ??
    cacheOf(city).get(`${hour} ${ratePerMinute}`, () => calibrate(city, stepsOfHour(city, step), hvRatePerStep));
  return { costPerKm: city.settings.costPerKm, hvRatePerStep, zoneValue };
}

function stepsOfHour(city: City, step: number): number[] {
  const hourAt = (other: number): number => Math.floor(city.minuteAt(other) / 60);
  let [first, last] = [step, step];
  while (first > 0 && hourAt(first - 1) === hourAt(step)) first--;
  while (hourAt(last + 1) === hourAt(step)) last++;
  return times(last - first + 1, (offset) => first + offset);
}

/**
 * Finds the steady flow of trips and empty drives that pays drivers best. The dual of a zone's balance of vehicles
 * is what being there is worth. Only differences matter, so the values are centred on zero.
 */
function calibrate(city: City, steps: readonly number[], hvRatePerStep: number): number[] {
  const { costPerKm } = city.settings;
  const middle = steps[steps.length >> 1];
  const roads = city.roads(middle);
  const rides = ridesOf(roads);
  const weights = new Map<MeanDemand['period'], number>();
  for (const step of steps) {
    const { period, toStep } = city.meanDemand(step);
    weights.set(period, (weights.get(period) ?? 0) + toStep);
  }
  const periods = Array.from(weights, ([period, weight]) => ({ period, weight }));

  const network = new Circulation(city.zones * (city.zones + 100));
  const addArcsFrom = (from: number): void => {
    const pickup = roads.pickup(from, from) ?? { steps: 0, km: 0 };
    const pickupCost = costPerKm * pickup.km + hvRatePerStep * pickup.steps;
    for (let to = 0; to < city.zones; to++) {
      if (to === from) continue;
      const driveCost = costPerKm * roads.distanceKm[from][to] + hvRatePerStep * roads.travelSteps[from][to];
      network.addArc(from, to, Number.POSITIVE_INFINITY, driveCost);
      let requests = 0;
      let fares = 0;
      for (let at = 0; at < periods.length; at++) {
        const { period, weight } = periods[at];
        requests += period.requestsPerHour[from][to] * weight;
        fares += period.requestsPerHour[from][to] * weight * period.fare[from][to];
      }
      if (requests === 0) continue;
      const rideCost = costPerKm * rides.distanceKm[from][to] + hvRatePerStep * rides.travelSteps[from][to];
      network.addArc(from, to, requests, pickupCost + rideCost - city.payBetween(middle, from, to, fares / requests));
    }
  };
  for (const zone of times(city.zones, () => network.addNode())) addArcsFrom(zone);
  network.solve();
  const duals = Array.from(network.potential.subarray(0, city.zones));
  const centre = sum(duals) / city.zones;
  return duals.map((dual) => roundTo(dual - centre, 6));
}
