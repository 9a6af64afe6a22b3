import { sum, zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { Trip } from '../../shared/domain/economics.ts';
import { type Move, OPTIONAL_KEYS, type Request, type WorldEvent } from '../../shared/domain/events.ts';
import { demandAt, FIRST_ATTRACTED_ID, LOW_PRICES, lowestMultiplierOf } from '../../shared/domain/passengers.ts';
import { BUSY, type WorldState } from '../../shared/domain/state.ts';
import { wantedStepOf } from '../../shared/domain/waits.ts';
import { OperatingError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type {
  ControlObservation,
  DemandDecision,
  PriceDecision,
  RepositionDecision,
} from '../../shared/protocol/decisions.ts';
import { cancellationsAmong } from './cancellations.ts';
import { isTooLate, type Passenger } from './passengers.ts';

export function arrivals(state: WorldState): WorldEvent[] {
  const { status, freeAtStep } = state.vehicles;
  const vehicles: number[] = [];
  for (let vehicle = 0; vehicle < status.length; vehicle++) {
    if (status[vehicle] === BUSY && freeAtStep[vehicle] <= state.step) vehicles.push(vehicle);
  }
  return [...cancellationsAmong(state, vehicles), { type: 'VehiclesArrived', vehicles }];
}

/** Numbers the new requests. In a scenario with coordinates, an end that has only a zone gets a point in it. */
export function receiveRequests(state: WorldState, city: City, by: string, requests: readonly Passenger[]): WorldEvent {
  const { step, totals } = state;
  const firstId = by === LOW_PRICES ? FIRST_ATTRACTED_ID + state.attracted : totals.requests;
  const origins = city.random(step, 'origin point');
  const destinations = city.random(step, 'destination point');
  const numbered = requests.map((trip, index) => {
    const { origin, destination, fare, pay } = trip;
    const id = firstId + index;
    const request: Record<string, unknown> = { id, origin, destination, fare, pay };
    const ends = {
      originPoint: city.space.placeIn(origin, origins, id, trip.originPoint).point,
      destinationPoint: city.space.placeIn(destination, destinations, id, trip.destinationPoint).point,
    };
    for (const key of OPTIONAL_KEYS.requests) {
      const value = key === 'originPoint' || key === 'destinationPoint' ? ends[key] : trip[key as keyof Passenger];
      if (value !== undefined) request[key] = value;
    }
    return request as Request;
  });
  return { type: 'RequestsReceived', by, requests: numbered };
}

export function checkDemand(state: WorldState, by: string, { requests, forecast }: DemandDecision): void {
  const zones = state.scenario.zones.length;
  const named = [forecast.origin, forecast.destination, requests.flatMap((trip) => [trip.origin, trip.destination])];
  if (named.some((list) => list.some((zone) => zone >= zones))) {
    throw new OperatingError(`Demand from "${by}" names a zone that does not exist: they are 0 to ${zones - 1}.`);
  }
}

export function checkPrices(city: City, by: string, { multipliers }: PriceDecision, asking: readonly Trip[]): void {
  const { zones, settings } = city;
  if (multipliers.length !== zones) {
    throw new OperatingError(
      `The pricer "${by}" gave ${multipliers.length} multipliers. Give one for each of the ${zones} zones.`,
    );
  }
  // Where the lowest price is known beforehand, the run's settings were checked against the limit.
  if (lowestMultiplierOf(settings) !== undefined && by === settings.pricer) return;
  const requests = sum(
    asking.map(({ origin }) => Math.max(1, demandAt(multipliers[origin], settings.priceElasticity))),
  );
  if (requests > Math.max(asking.length, LIMITS.requestsPerStep)) {
    throw new OperatingError(
      `The low prices of "${by}" would bring ${Math.round(requests)} requests in one step, and the limit is ${LIMITS.requestsPerStep}. Lower priceElasticity or demandScale, or keep the prices higher.`,
    );
  }
}

/** The chances of moving that the drivers declared, or null if they declared none or impossible ones. */
export function declaredMoves(
  { hvMoves }: RepositionDecision,
  zones: number,
): (RepositionDecision['hvMoves'] & {}) | null {
  if (!hvMoves) return null;
  const leaving = zeros(zones);
  for (const { from, to, probability } of hvMoves) {
    if (from >= zones || to >= zones) return null;
    leaving[from] += probability;
  }
  return leaving.every((chance) => chance <= 1 + 1e-9) ? hvMoves : null;
}

/** Counts moves between zones by their two ends, before they start. */
export function countMoves(state: WorldState, moves: readonly Move[]): ControlObservation['hvDepartures'] {
  const zones = state.scenario.zones.length;
  const counts = new Map<number, number>();
  for (const { vehicle, to } of moves) {
    if (to === state.vehicles.zone[vehicle]) continue;
    const pair = state.vehicles.zone[vehicle] * zones + to;
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return Array.from(counts, ([pair, count]) => ({ from: Math.floor(pair / zones), to: pair % zones, count }));
}

export function departures(state: WorldState, city: City): WorldEvent[] {
  const random = city.random(state.step, 'patience');
  const { patienceMinutes, stayProbability } = city.settings;
  const lastPatient = state.step + 1 - (patienceMinutes + 1e-9) / city.stepMinutes;
  const requests = [...state.waiting.values()]
    .filter(
      (request) =>
        (wantedStepOf(request, city.stepMinutes) < lastPatient && random(request.id) >= stayProbability) ||
        isTooLate(state, request, 1),
    )
    .map(({ id }) => id);
  return requests.length > 0 ? [{ type: 'PassengersLeft', requests }] : [];
}
