// Passengers hear a price and a wait, and may turn either down. Who they are is keyed by their place in the step's demand.
import { roundTo, times } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { Trip } from '../../shared/domain/economics.ts';
import type { Request, WaitingRequest, WorldEvent } from '../../shared/domain/events.ts';
import { demandAt, multiplierFor, ownLimit } from '../../shared/domain/passengers.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { MINUTE_DECIMALS, wantedStepOf } from '../../shared/domain/waits.ts';
import type { Forecast } from '../../shared/protocol/decisions.ts';

export type Passenger = Omit<Request, 'id'>;

/**
 * The demand's passengers at the step's prices, and those whom a price below the usual one brings besides. Each of the
 * first came at the usual fare, so each would pay at least that.
 */
export function passengersOf(
  city: City,
  step: number,
  trips: readonly Trip[],
  multipliers: readonly number[] | undefined,
): { usual: readonly Passenger[]; attracted: Passenger[] } {
  const { priceElasticity, longestWaitMinutes, cancelAfterMinutes, avRefusalShare } = city.settings;
  const attracted: Passenger[] = [];
  const waitForEver = longestWaitMinutes === null && cancelAfterMinutes === null;
  if (!multipliers && priceElasticity === 0 && waitForEver && avRefusalShare === 0) {
    return { usual: trips, attracted };
  }
  const [rank, patience, cancelling, taste] = ['willingness', 'longest wait', 'cancels', 'refuses AVs'].map((purpose) =>
    city.random(step, purpose),
  );
  const usual = trips.map((trip, index) => {
    const multiplier = multipliers?.[trip.origin] ?? 1;
    // A trip stands for a queue of people in falling order of what they would pay, one to each unit of demand.
    const demandUpTo = (copy: number): number => copy + rank(index, copy);
    const person = (copy: number): Passenger => ({
      ...trip,
      ...(multiplier !== 1 && {
        multiplier,
        fare: scaledBy(trip.fare, multiplier),
        pay: scaledBy(trip.pay, multiplier),
      }),
      ...(priceElasticity > 0 && {
        willingToPay: scaledBy(trip.fare, multiplierFor(demandUpTo(copy), priceElasticity)),
      }),
      ...(longestWaitMinutes !== null && { longestWaitMinutes: ownLimit(longestWaitMinutes, patience(index, copy)) }),
      ...(cancelAfterMinutes !== null && {
        cancelsAfterMinutes: ownLimit(cancelAfterMinutes, cancelling(index, copy)),
      }),
      ...(taste(index, copy) < avRefusalShare && { refusesAvs: true }),
    });
    const demand = demandAt(multiplier, priceElasticity);
    for (let copy = 1; copy < demand && demandUpTo(copy) <= demand; copy++) attracted.push(person(copy));
    return person(0);
  });
  return { usual, attracted };
}

/** A booking keeps its time though it reaches the world late. Other passengers ask when the world hears of them. */
export function receivedLate(trips: Trip[], minutes: number): Trip[] {
  if (minutes === 0) return trips;
  return trips.map((trip) => {
    const wantedInMinutes = roundTo(Math.max(0, (trip.wantedInMinutes ?? 0) - minutes), MINUTE_DECIMALS);
    return trip.bookedAhead ? { ...trip, wantedInMinutes } : trip;
  });
}

function scaledBy(amount: number, factor: number): number {
  return roundTo(amount * factor, 4);
}

/** The new passengers who will not pay their fare leave at once. */
export function turnDownPrices({ waiting, settings }: WorldState): WorldEvent[] {
  if (settings.priceElasticity === 0) return [];
  const tooDear = [...waiting.values()].filter(({ fare, willingToPay = fare }) => fare > willingToPay);
  return leave(
    'price-too-high',
    tooDear.map(({ id }) => id),
  );
}

export function leave(reason: 'price-too-high' | 'wait-too-long', requests: number[]): WorldEvent[] {
  return requests.length > 0
    ? [
        { type: 'RequestsMissed', reason, requests },
        { type: 'PassengersLeft', requests },
      ]
    : [];
}

/** Whether a pickup so many steps from now would come after the passenger's longest wait. */
export function isTooLate({ step, scenario }: WorldState, request: WaitingRequest, pickupSteps: number): boolean {
  const { longestWaitMinutes } = request;
  const { stepMinutes } = scenario.clock;
  if (longestWaitMinutes === undefined) return false;
  return (step + pickupSteps - wantedStepOf(request, stepMinutes)) * stepMinutes > longestWaitMinutes;
}

/** The controller is told what to expect if the prices stay as they are. */
export function forecastAt(forecast: Forecast, multipliers: readonly number[] | undefined, city: City): Forecast {
  if (!multipliers) return forecast;
  const demand = times(city.zones, (zone) => demandAt(multipliers[zone], city.settings.priceElasticity));
  const scaled = (column: number[], factors: readonly number[]): number[] =>
    column.map((value, row) => scaledBy(value, factors[forecast.origin[row]]));
  return {
    ...forecast,
    count: scaled(forecast.count, demand),
    fare: scaled(forecast.fare, multipliers),
    pay: scaled(forecast.pay, multipliers),
  };
}
