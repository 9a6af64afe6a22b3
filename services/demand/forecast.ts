import { perObject, RecentCache, times } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { type CountedTrip, groupTrips } from '../../shared/domain/economics.ts';
import type { Forecast } from '../../shared/protocol/decisions.ts';
import { cumulativeRates, requestsAt } from './requests.ts';

const COLUMNS = ['origin', 'destination', 'count', 'fare', 'pay'] as const;
type Columns = Record<(typeof COLUMNS)[number], number[]>;

const cacheOf = perObject((city: City) => new RecentCache<number, Columns>(city.settings.horizonSteps + 1));

/** What is expected in the steps after `step`, within the horizon. A step's forecast never changes as it nears. */
export function forecastFrom(city: City, step: number): Forecast {
  const steps = times(city.settings.horizonSteps - 1, (index) => step + 1 + index);
  const parts = steps.map((later) => cacheOf(city).get(later, () => columnsOf(expectedAt(city, later))));
  const joined = (lists: number[][]): number[] => ([] as number[]).concat(...lists);
  return {
    stepsAhead: joined(parts.map((part, index) => part.count.map(() => index + 1))),
    ...eachColumn((name) => joined(parts.map((part) => part[name]))),
  };
}

function columnsOf(trips: readonly CountedTrip[]): Columns {
  return eachColumn((name) => trips.map((trip) => trip[name]));
}

function eachColumn(make: (name: keyof Columns) => number[]): Columns {
  return Object.fromEntries(COLUMNS.map((name) => [name, make(name)])) as Columns;
}

function expectedAt(city: City, step: number): CountedTrip[] {
  const known = city.settings.forecast === 'perfect' ? requestsAt(city, step) : null;
  return known
    ? groupTrips(known).map(({ trip, members }) => ({ count: members.length, ...trip }))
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
      trips.push({ origin, destination, fare, pay: city.payBetween(step, origin, destination, fare), count });
    }
    offset += totals[totals.length - 1] * toStep;
  });
  return trips;
}
