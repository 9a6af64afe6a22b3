import type { Point } from '../scenario/point.ts';
import { type Drives, type Pickup, ridesOf, type Travel } from './roads.ts';

/** What a passenger asks for. Zones are numbers. */
export interface Trip {
  readonly origin: number;
  readonly destination: number;
  readonly fare: number;
  readonly pay: number;
  readonly originPoint?: Point;
  readonly destinationPoint?: Point;
  /** The ride's own time and distance, where they are not those of its zones. */
  readonly rideSteps?: number;
  readonly rideKm?: number;
  /** Where rides have stages: the ride's time before rounding, and how long after its step's start it is wanted. */
  readonly rideMinutes?: number;
  readonly wantedInMinutes?: number;
  readonly bookedAhead?: true;
  readonly refusesAvs?: true;
}

/** A route's worth is that of its pickup plus that of its trip. */
export interface RouteValue {
  pickupValue(pickup: Pickup): number;
  requestValue(trip: Trip): number;
}

/** The margin: what the system earns from a route. */
export function marginOf(travel: Travel, rates: { costPerKm: number; waitCostPerStep: number }): RouteValue {
  const { costPerKm, waitCostPerStep } = rates;
  const rides = ridesOf(travel);
  return {
    pickupValue: ({ steps, km }) => -waitCostPerStep * steps - costPerKm * km,
    requestValue: ({ origin, destination, fare, rideKm }) =>
      fare - costPerKm * (rideKm ?? rides.distanceKm[origin][destination]),
  };
}

export interface DriverRates {
  readonly costPerKm: number;
  readonly hvRatePerStep: number;
  readonly zoneValue: readonly number[];
}

/** The gain: what a driver thinks of a route, against staying put. */
export function gainOf(travel: Travel, { costPerKm, hvRatePerStep, zoneValue }: DriverRates): RouteValue {
  const rides = ridesOf(travel);
  return {
    pickupValue: ({ from, steps, km }) => -hvRatePerStep * steps - costPerKm * km - zoneValue[from],
    requestValue: ({ origin, destination, pay, rideSteps, rideKm }) =>
      pay -
      hvRatePerStep * (rideSteps ?? rides.travelSteps[origin][destination]) -
      costPerKm * (rideKm ?? rides.distanceKm[origin][destination]) +
      zoneValue[destination],
  };
}

/** The same for an empty move. */
export function moveGainOf(
  { travelSteps, distanceKm }: Drives,
  rates: DriverRates,
): (from: number, to: number) => number {
  const { costPerKm, hvRatePerStep, zoneValue } = rates;
  return (from, to) =>
    zoneValue[to] - zoneValue[from] - hvRatePerStep * travelSteps[from][to] - costPerKm * distanceKm[from][to];
}

export interface CountedTrip extends Trip {
  readonly count: number;
}

/** Puts together the requests with the same zones, fare, pay and view of AVs, keeping their order. */
export function groupTrips<T extends Trip>(requests: readonly T[]): { trip: Trip; members: T[] }[] {
  const groups = new Map<string, { trip: Trip; members: T[] }>();
  for (const request of requests) {
    const { origin, destination, fare, pay, refusesAvs } = request;
    const key = `${origin} ${destination} ${fare} ${pay}${refusesAvs ? '!' : ''}`;
    const group = groups.get(key);
    if (group) group.members.push(request);
    else groups.set(key, { trip: { origin, destination, fare, pay }, members: [request] });
  }
  return [...groups.values()];
}
