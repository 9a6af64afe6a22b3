import { groupBy, perObject, roundTo } from '../../shared/collections.ts';
import { offerStepOf } from '../../shared/domain/booked-rides.ts';
import type { City, MeanDemand } from '../../shared/domain/city.ts';
import type { Trip } from '../../shared/domain/economics.ts';
import { MINUTE_DECIMALS } from '../../shared/domain/waits.ts';
import { poisson, searchCumulative } from '../../shared/random.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import type { RecordedRequest } from '../../shared/scenario/schema.ts';

/** The requests that arrive in a step, or null where they are not known: past the records, or live. */
export function requestsAt(city: City, step: number): Trip[] | null {
  if (city.settings.demand === 'live') return null;
  if (city.settings.demand === 'poisson') return drawn(city, step);
  return step * city.stepMinutes < city.scenario.clock.durationMinutes - 1e-9 ? replayed(city, step) : null;
}

const recordsByStep = perObject(({ scenario, settings }: City) =>
  groupBy(scenario.demand.recorded ?? [], (record) => offerStepOf(record, scenario, settings.warmupSteps)),
);

/** Each record appears `demandScale` times on average. */
function replayed(city: City, step: number): Trip[] {
  const random = city.random(step, 'copies');
  return (recordsByStep(city).get(step) ?? []).flatMap((record, index) =>
    new Array<Trip>(Math.floor(city.settings.demandScale + random(index))).fill(tripOf(record, city, step)),
  );
}

function tripOf(record: RecordedRequest, city: City, step: number): Trip {
  const { atMinute, fare, originPoint, destinationPoint, rideMinutes, rideKm, bookedAhead } = record;
  const numbers = zoneNumbers(city.scenario);
  const origin = numbers.get(record.origin) as number;
  const destination = numbers.get(record.destination) as number;
  const ownLength = rideKm !== undefined && rideMinutes !== undefined && { km: rideKm, minutes: rideMinutes };
  const trip: Trip = {
    origin,
    destination,
    fare,
    pay: record.pay ?? (ownLength ? city.payFor(fare, ownLength) : city.payBetween(step, origin, destination, fare)),
    ...(originPoint && { originPoint }),
    ...(destinationPoint && { destinationPoint }),
    ...(rideMinutes !== undefined && { rideSteps: Math.max(1, Math.round(rideMinutes / city.stepMinutes)) }),
    ...(rideKm !== undefined && { rideKm }),
  };
  if (!city.scenario.stages) return trip;
  return Object.assign(trip, rideMinutes !== undefined && { rideMinutes }, bookedAhead && { bookedAhead }, {
    wantedInMinutes: roundTo(Math.max(0, atMinute - step * city.stepMinutes), MINUTE_DECIMALS),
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
      trips.push({ origin, destination, fare, pay: city.payBetween(step, origin, destination, fare) });
    }
  });
  return trips;
}
