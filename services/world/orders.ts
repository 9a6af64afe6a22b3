import type { City } from '../../shared/domain/city.ts';
import type { Move, Refusal, Ride } from '../../shared/domain/events.ts';
import { ridesOf } from '../../shared/domain/roads.ts';
import { AV, type Fleet, IDLE, type WorldState } from '../../shared/domain/state.ts';
import type { Assignment, MoveOrder } from '../../shared/protocol/decisions.ts';
import { normal, type Random } from '../../shared/random.ts';

export interface Orders {
  readonly assignments?: readonly Assignment[];
  readonly moves?: readonly MoveOrder[];
}

export interface Outcome {
  readonly rides: Ride[];
  readonly moves: Move[];
  readonly refusals: Refusal[];
}

/** Checks one fleet's orders, assignments first, and times the possible ones. Of two that conflict, the first wins. */
export function checkOrders(state: WorldState, city: City, fleet: Fleet, orders: Orders): Outcome {
  const { vehicles } = state;
  const roads = fleet === AV ? city.avRoads(state.step) : city.roads(state.step);
  const barred = (zone: number): boolean => fleet === AV && !city.avsServe(zone);
  const outcome: Outcome = { rides: [], moves: [], refusals: [] };
  const usedVehicles = new Set<number>();
  const servedRequests = new Set<number>();

  const vehicleProblem = (vehicle: number): Refusal['reason'] | undefined => {
    if (!isIndex(vehicle, vehicles.fleet.length)) return 'unknown-vehicle';
    if (vehicles.fleet[vehicle] !== fleet) return 'wrong-fleet';
    if (!vehicles.onShift[vehicle]) return 'vehicle-off-shift';
    return vehicles.status[vehicle] !== IDLE || usedVehicles.has(vehicle) ? 'vehicle-busy' : undefined;
  };
  const noise = city.settings.travelTimeNoise;
  const driven = (steps: number, random: Random, entity: number, leg = 0): number =>
    noise === 0 || steps === 0 ? steps : Math.max(1, Math.round(steps * (1 + noise * normal(random, entity, leg))));

  const rideNoise = city.random(state.step, 'ride time');
  for (const { vehicle, request: id } of orders.assignments ?? []) {
    const request = servedRequests.has(id) ? undefined : state.waiting.get(id);
    const problem = vehicleProblem(vehicle);
    const pickup = request && !problem ? roads.pickup(vehicles.zone[vehicle], request.origin) : undefined;
    if (!request || !pickup) {
      const reason = problem ?? (request ? 'too-far-to-pick-up' : 'request-not-waiting');
      outcome.refusals.push({ reason, vehicle, request: id });
      continue;
    }
    if (barred(request.origin) || barred(request.destination)) {
      outcome.refusals.push({ reason: 'outside-service-area', vehicle, request: id });
      continue;
    }
    usedVehicles.add(vehicle);
    servedRequests.add(id);
    const rideSteps = ridesOf(roads).travelSteps[request.origin][request.destination];
    outcome.rides.push({
      vehicle,
      request: id,
      pickupSteps: driven(pickup.steps, rideNoise, id, 0),
      rideSteps: driven(rideSteps, rideNoise, id, 1),
      expectedSteps: pickup.steps + rideSteps,
      pickupKm: pickup.km,
      rideKm: ridesOf(roads).distanceKm[request.origin][request.destination],
    });
  }

  const moveNoise = city.random(state.step, 'move time');
  for (const { vehicle, to } of orders.moves ?? []) {
    const from = vehicles.zone[vehicle];
    const zoneProblem = !isIndex(to, city.zones) ? 'unknown-zone' : to === from ? 'already-there' : undefined;
    const reason = vehicleProblem(vehicle) ?? zoneProblem ?? (barred(to) ? 'outside-service-area' : undefined);
    if (reason) {
      outcome.refusals.push({ reason, vehicle, to });
      continue;
    }
    usedVehicles.add(vehicle);
    const expectedSteps = roads.travelSteps[from][to];
    const steps = driven(expectedSteps, moveNoise, vehicle);
    outcome.moves.push({ vehicle, to, steps, expectedSteps, km: roads.distanceKm[from][to] });
  }
  return outcome;
}

function isIndex(value: number, length: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < length;
}
