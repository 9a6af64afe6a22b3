import { groupBy, perObject } from '../../shared/collections.ts';
import type { City, MeanDemand } from '../../shared/domain/city.ts';
import type { Trip } from '../../shared/domain/economics.ts';
import { poisson, searchCumulative } from '../../shared/random.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';

/** The requests that arrive in a step, or null where they are not known: past the records, or live. */
export function requestsAt(city: City, step: number): Trip[] | null {
  if (city.settings.demand === 'live') return null;
  if (city.settings.demand === 'poisson') return drawn(city, step);
  return step * city.stepMinutes < city.scenario.clock.durationMinutes - 1e-9 ? replayed(city, step) : null;
}

const recordsByStep = perObject(({ demand, clock }: Scenario) =>
  groupBy(demand.recorded ?? [], ({ atMinute }) => Math.floor(atMinute / clock.stepMinutes + 1e-9)),
);

/** Each record appears `demandScale` times on average. */
function replayed(city: City, step: number): Trip[] {
  const numbers = zoneNumbers(city.scenario);
  const random = city.random(step, 'copies');
  return (recordsByStep(city.scenario).get(step) ?? []).flatMap((record, index) => {
    const { originPoint, destinationPoint, rideMinutes, rideKm } = record;
    const trip: Trip = {
      origin: numbers.get(record.origin) as number,
      destination: numbers.get(record.destination) as number,
      fare: record.fare,
      pay: record.pay ?? city.payFor(record.fare),
      ...(originPoint && { originPoint }),
      ...(destinationPoint && { destinationPoint }),
      ...(rideMinutes !== undefined && { rideSteps: Math.max(1, Math.round(rideMinutes / city.stepMinutes)) }),
      ...(rideKm !== undefined && { rideKm }),
    };
    return new Array<Trip>(Math.floor(city.settings.demandScale + random(index))).fill(trip);
  });
}

/** For each origin, the running total of its hourly rates over destinations. */
export const cumulativeRates = perObject((period: MeanDemand['period']) =>
  period.requestsPerHour.map((row) => {
    const totals = Float64Array.from(row);
    for (let to = 1; to < totals.length; to++) totals[to] += totals[to - 1];
    return totals;
  }),
);

/** A Poisson count for each origin, split among destinations: the same as a Poisson count for each pair. */
function drawn(city: City, step: number): Trip[] {
  const { period, toStep } = city.meanDemand(step);
  const [counts, destinations] = [city.random(step, 'requests'), city.random(step, 'destinations')];
  const trips: Trip[] = [];
  cumulativeRates(period).forEach((totals, origin) => {
    const perHour = totals[city.zones - 1];
    const count = poisson(counts, origin, perHour * toStep);
    for (let index = 0; index < count; index++) {
      const destination = searchCumulative(totals, destinations(origin, index) * perHour);
      const fare = period.fare[origin][destination];
      trips.push({ origin, destination, fare, pay: city.payFor(fare) });
    }
  });
  return trips;
}
