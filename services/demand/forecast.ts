import { perObject, RecentCache } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { type CountedTrip, groupTrips } from '../../shared/domain/economics.ts';
import type { Forecast } from '../../shared/protocol/decisions.ts';
import { cumulativeRates, requestsAt } from './requests.ts';

const cacheOf = perObject((city: City) => new RecentCache<number, CountedTrip[]>(city.settings.horizonSteps + 1));

/** What is expected in the steps after `step`, within the horizon. A step's forecast never changes as it nears. */
export function forecastFrom(city: City, step: number): Forecast {
  const forecast: Forecast = { stepsAhead: [], origin: [], destination: [], count: [], fare: [], pay: [] };
  for (let stepsAhead = 1; stepsAhead < city.settings.horizonSteps; stepsAhead++) {
    for (const trip of cacheOf(city).get(step + stepsAhead, () => expectedAt(city, step + stepsAhead))) {
      forecast.stepsAhead.push(stepsAhead);
      forecast.origin.push(trip.origin);
      forecast.destination.push(trip.destination);
      forecast.count.push(trip.count);
      forecast.fare.push(trip.fare);
      forecast.pay.push(trip.pay);
    }
  }
  return forecast;
}

function expectedAt(city: City, step: number): CountedTrip[] {
  const known = city.settings.forecast === 'perfect' ? requestsAt(city, step) : null;
  return known
    ? groupTrips(known).map(({ trip, members }) => ({ ...trip, count: members.length }))
    : meanAt(city, step);
}

/**
 * The mean demand, thinned by systematic sampling: the pairs' rates are laid end to end and a mark falls every
 * `forecastUnitRequests`. Each pair keeps its expected count, and each origin its total to within one unit.
 */
function meanAt(city: City, step: number): CountedTrip[] {
  const { period, toStep } = city.meanDemand(step);
  const unit = city.settings.forecastUnitRequests;
  const trips: CountedTrip[] = [];
  let offset = city.random(step, 'forecast')(0) * unit;
  let marks = 0;
  cumulativeRates(period).forEach((totals, origin) => {
    for (let destination = 0; destination < totals.length; destination++) {
      let count = period.requestsPerHour[origin][destination] * toStep;
      if (unit > 0) {
        const marksSoFar = Math.floor((offset + totals[destination] * toStep) / unit);
        count = (marksSoFar - marks) * unit;
        marks = marksSoFar;
      }
      if (count <= 0) continue;
      const fare = period.fare[origin][destination];
      trips.push({ origin, destination, fare, pay: city.payFor(fare), count });
    }
    offset += totals[totals.length - 1] * toStep;
  });
  return trips;
}
