import { zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { Trip } from '../../shared/domain/economics.ts';
import { type Move, UNSERVED_REASONS, type UnservedReason, type WorldEvent } from '../../shared/domain/events.ts';
import { AV, BUSY, HV, idleByZone, type WorldState } from '../../shared/domain/state.ts';
import { OperatingError } from '../../shared/errors.ts';
import type { ControlObservation, DemandDecision, RepositionDecision } from '../../shared/protocol/decisions.ts';

export function arrivals(state: WorldState): WorldEvent {
  const { status, freeAtStep } = state.vehicles;
  const vehicles: number[] = [];
  for (let vehicle = 0; vehicle < status.length; vehicle++) {
    if (status[vehicle] === BUSY && freeAtStep[vehicle] <= state.step) vehicles.push(vehicle);
  }
  return { type: 'VehiclesArrived', vehicles };
}

/** Numbers the new requests. */
export function receiveRequests(state: WorldState, by: string, requests: readonly Trip[]): WorldEvent {
  const firstId = state.totals.requests;
  const numbered = requests.map(({ origin, destination, fare, pay }, index) => {
    return { id: firstId + index, origin, destination, fare, pay };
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

/** Counts moves by their two ends, before they start. */
export function countMoves(state: WorldState, moves: readonly Move[]): ControlObservation['hvDepartures'] {
  const zones = state.scenario.zones.length;
  const counts = new Map<number, number>();
  for (const { vehicle, to } of moves) {
    const pair = state.vehicles.zone[vehicle] * zones + to;
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return Array.from(counts, ([pair, count]) => ({ from: Math.floor(pair / zones), to: pair % zones, count }));
}

/** Says why each request is still unserved. `avsSentFrom` are the zones that AVs left empty in this step. */
export function missedRequests(state: WorldState, city: City, avsSentFrom: ReadonlySet<number>): WorldEvent[] {
  const [idleHvs, idleAvs] = [idleByZone(state, HV), idleByZone(state, AV)];
  const hvNear = city
    .roads(state.step)
    .pickupsTo.map((pickups) => pickups.some(({ from }) => idleHvs[from].length > 0));
  const avNear = city
    .avRoads(state.step)
    .pickupsTo.map((pickups) => pickups.some(({ from }) => idleAvs[from].length > 0 || avsSentFrom.has(from)));
  const reasonFor = ({ origin, destination }: Trip): UnservedReason => {
    if (hvNear[origin]) return 'declined-by-drivers';
    return avNear[origin] && city.avsServe(origin) && city.avsServe(destination)
      ? 'declined-by-controller'
      : 'no-vehicle-near';
  };
  const changed = [...state.waiting.values()].filter((request) => request.reason !== reasonFor(request));
  return UNSERVED_REASONS.flatMap((reason) => {
    const requests = changed.filter((request) => reasonFor(request) === reason).map((request) => request.id);
    return requests.length > 0 ? [{ type: 'RequestsMissed', reason, requests }] : [];
  });
}

export function departureZones(state: WorldState, moves: readonly Move[]): Set<number> {
  return new Set(moves.map((move) => state.vehicles.zone[move.vehicle]));
}

export function departures(state: WorldState, city: City): WorldEvent[] {
  const random = city.random(state.step, 'patience');
  const requests = [...state.waiting.keys()].filter((id) => random(id) >= city.settings.stayProbability);
  return requests.length > 0 ? [{ type: 'PassengersLeft', requests }] : [];
}
