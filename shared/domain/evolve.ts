import { unreachable } from '../errors.ts';
import type { Move, Ride, WorldEvent } from './events.ts';
import { AV, BUSY, copyVehicles, emptyVehicles, HV, IDLE, type WorldState, waitingRequest } from './state.ts';

/** Applies one event to the state. Throws if the event cannot follow that state. */
export function evolve(state: WorldState, event: WorldEvent): void {
  switch (event.type) {
    case 'RunStarted':
      throw new Error('the run has already started');
    case 'FleetPlaced':
      state.vehicles = emptyVehicles(event.zones.length);
      state.vehicles.zone.set(event.zones);
      state.vehicles.status.fill(BUSY);
      for (const vehicle of event.avs) state.vehicles.fleet[vehicle] = AV;
      return;
    case 'RunForked':
      state.script = new Map(event.script.map((entry) => [entry.step, entry]));
      return;
    case 'SettingsChanged':
      state.settings = { ...state.settings, ...event.settings };
      return;
    case 'FleetChanged': {
      const known = state.vehicles.fleet.length;
      state.vehicles = copyVehicles(state.vehicles, known + event.added.length);
      state.vehicles.zone.set(event.added, known);
      state.vehicles.fleet.fill(HV);
      for (const vehicle of event.avs) state.vehicles.fleet[vehicle] = AV;
      return;
    }
    case 'VehiclesLocated':
      for (const { vehicle, zone, freeAtStep } of event.located) {
        state.vehicles.zone[vehicle] = zone;
        if (freeAtStep === undefined) continue;
        state.vehicles.freeAtStep[vehicle] = freeAtStep;
        state.vehicles.expectedAtStep[vehicle] = freeAtStep;
      }
      return;
    case 'ShiftsChanged':
      for (const vehicle of event.on) state.vehicles.onShift[vehicle] = 1;
      for (const vehicle of event.off) state.vehicles.onShift[vehicle] = 0;
      return;
    case 'DriversRepositioned':
      for (const move of event.moves) startMove(state, move);
      remember(state, 'drivers', event);
      return;
    case 'VehiclesArrived':
      for (const vehicle of event.vehicles) state.vehicles.status[vehicle] = IDLE;
      return;
    case 'RequestsReceived':
      for (const { id, origin, destination, fare, pay } of event.requests) {
        state.waiting.set(id, { id, origin, destination, fare, pay, requestedStep: state.step, reason: null });
      }
      state.totals.requests += event.requests.length;
      return;
    case 'AvsDispatched':
      for (const ride of event.rides) startRide(state, ride);
      for (const move of event.moves) startMove(state, move);
      remember(state, 'controller', event);
      return;
    case 'DriversAccepted':
      for (const ride of event.rides) startRide(state, ride);
      remember(state, 'drivers', event);
      return;
    case 'WorldResumed':
    case 'ServiceReturned':
    case 'InputsTaken':
    case 'FallbackUsed':
    case 'DecisionsRefused':
      return;
    case 'RequestsMissed':
      for (const id of event.requests) waitingRequest(state, id).reason = event.reason;
      return;
    case 'PassengersLeft':
      for (const id of event.requests) state.waiting.delete(waitingRequest(state, id).id);
      state.totals.left += event.requests.length;
      return;
    case 'StepEnded':
      state.stateHash = event.stateHash;
      // V8 links a map's outgrown tables together, which would keep every past request until a full collection.
      state.waiting = new Map(state.waiting);
      state.step++;
      return;
    case 'RunEnded':
      state.ended = true;
      return;
    default:
      unreachable(event);
  }
}

function startRide(state: WorldState, ride: Ride): void {
  const request = waitingRequest(state, ride.request);
  depart(state, ride.vehicle, request.destination, ride.pickupSteps + ride.rideSteps, ride.expectedSteps);
  state.waiting.delete(request.id);
  state.totals.served++;
  state.totals.fares += request.fare;
  state.totals.pay += request.pay;
  state.totals.km += ride.pickupKm + ride.rideKm;
}

function startMove(state: WorldState, move: Move): void {
  depart(state, move.vehicle, move.to, move.steps, move.expectedSteps);
  state.totals.km += move.km;
}

function depart(state: WorldState, vehicle: number, to: number, steps: number, expectedSteps: number): void {
  const { vehicles } = state;
  if (vehicles.status[vehicle] !== IDLE) throw new Error(`vehicle ${vehicle} is not idle`);
  vehicles.status[vehicle] = BUSY;
  vehicles.zone[vehicle] = to;
  vehicles.freeAtStep[vehicle] = state.step + steps;
  vehicles.expectedAtStep[vehicle] = state.step + expectedSteps;
}

function remember(state: WorldState, service: keyof WorldState['memos'], event: { by: string; memo?: unknown }): void {
  if (event.memo !== undefined) state.memos[service] = { by: event.by, value: event.memo };
}
