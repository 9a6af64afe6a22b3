import { unreachable } from '../errors.ts';
import { afterPaying, afterRefund, afterRides, withNewBudget, withOffers } from './bonuses.ts';
import { charge, drain, energyOf, kwhFor, refund } from './energy.ts';
import type { EventOf, Move, Ride, WorldEvent } from './events.ts';
import { Lineup } from './lineup.ts';
import { withMistakes } from './mistakes.ts';
import { LOW_PRICES } from './passengers.ts';
import { cruiseOf, hasArrived, kmNotDriven, kwhNotUsed, pointOfCruise } from './positions.ts';
import { afterSwap, leftOutWarning, scriptFrom } from './script.ts';
import { AV, BUSY, CHARGING, copyVehicles, emptyVehicles, HV, IDLE, type WorldState, waitingRequest } from './state.ts';

/** Applies one event to the state. Throws if the event cannot follow that state. */
export function evolve(state: WorldState, event: WorldEvent): void {
  switch (event.type) {
    case 'RunStarted':
      throw new Error('the run has already started');
    case 'FleetPlaced':
      state.vehicles = emptyVehicles(event.zones.length);
      state.vehicles.zone.set(event.zones);
      state.vehicles.status.fill(BUSY);
      if (event.points) state.positions = { points: event.points.slice(), cruises: new Map() };
      for (const vehicle of event.avs) state.vehicles.fleet[vehicle] = AV;
      return;
    case 'RunForked':
      state.script = scriptFrom(event.script);
      return;
    case 'SettingsChanged':
      changeSettings(state, event);
      return;
    case 'FleetChanged': {
      const known = state.vehicles.fleet.length;
      state.vehicles = copyVehicles(state.vehicles, known + event.added.length);
      state.vehicles.zone.set(event.added, known);
      for (const point of event.points ?? []) state.positions?.points.push(point);
      for (const vehicle of event.resting ?? []) state.vehicles.onShift[vehicle] = 0;
      state.lineup = event.lineup && new Lineup(event.lineup.kinds, event.lineup.retired);
      state.vehicles.fleet.fill(HV);
      for (const vehicle of event.avs) state.vehicles.fleet[vehicle] = AV;
      return;
    }
    case 'VehiclesLocated':
      for (const { vehicle, zone, freeAtStep, point } of event.located) {
        state.vehicles.zone[vehicle] = zone;
        if (point && state.positions) state.positions.points[vehicle] = point;
        if (freeAtStep === undefined) continue;
        state.vehicles.freeAtStep[vehicle] = freeAtStep;
        state.vehicles.expectedAtStep[vehicle] = freeAtStep;
      }
      return;
    case 'VehiclesAdvanced':
      advanceCruises(state);
      for (const [at, vehicle] of event.vehicles.entries()) state.vehicles.zone[vehicle] = event.zones[at];
      return;
    case 'MovesCut':
      for (const vehicle of event.vehicles) {
        state.totals.km -= kmNotDriven(cruiseOf(state, vehicle), state.step);
        refund(state, vehicle, kwhNotUsed(cruiseOf(state, vehicle), state.step));
        state.bonuses = afterRefund(state.bonuses, cruiseOf(state, vehicle));
        state.positions?.cruises.delete(vehicle);
      }
      return;
    case 'ShiftsChanged':
      for (const vehicle of event.on) state.vehicles.onShift[vehicle] = 1;
      for (const vehicle of event.off) state.vehicles.onShift[vehicle] = 0;
      return;
    case 'DriversRepositioned':
      for (const move of event.moves) startMove(state, move);
      state.bonuses = afterPaying(state.bonuses, event.moves);
      remember(state, 'drivers', event);
      return;
    case 'VehiclesArrived':
      for (const vehicle of event.vehicles) state.vehicles.status[vehicle] = IDLE;
      return;
    case 'RequestsReceived':
      for (const request of event.requests) {
        state.waiting.set(request.id, { requestedStep: state.step, reason: null, ...request });
      }
      if (event.by === LOW_PRICES) state.attracted += event.requests.length;
      else state.totals.requests += event.requests.length;
      if (!['input', 'fallback', LOW_PRICES].includes(event.by)) state.demandOwed = 0;
      return;
    case 'PricesSet':
      remember(state, 'pricer', event);
      return;
    case 'FallbackUsed':
      if (event.turn === 'demand') state.demandOwed = event.owed ?? 0;
      return;
    case 'AvsDispatched':
      for (const ride of event.rides) startRide(state, ride);
      for (const move of event.moves) startMove(state, move);
      state.bonuses = { ...state.bonuses, offers: undefined };
      remember(state, 'controller', event);
      return;
    case 'BonusesOffered':
      state.bonuses = withOffers(state.bonuses, event);
      return;
    case 'BatteriesChanged':
      changeBatteries(state, event);
      return;
    case 'AvsSentToCharge':
      startVisits(state, event);
      return;
    case 'BatteriesCharged':
      charge(energyOf(state), event);
      return;
    case 'ChargingEnded':
      for (const vehicle of event.vehicles) endVisit(state, vehicle);
      return;
    case 'DriversAccepted':
      for (const ride of event.rides) startRide(state, ride);
      state.bonuses = afterRides(state.bonuses, event.rides);
      remember(state, 'drivers', event);
      return;
    case 'WorldResumed':
    case 'ServiceReturned':
    case 'InputsTaken':
      return;
    case 'DecisionsRefused':
      state.mistakes = withMistakes(state.mistakes, event);
      return;
    case 'RequestsMissed':
      for (const id of event.requests) {
        const request = waitingRequest(state, id);
        request.reason = event.reason;
        if (event.lowBatteries || request.lowBatteries) request.lowBatteries = event.lowBatteries;
      }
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
      if (state.step === state.settings.warmupSteps) state.bonuses = withNewBudget(state.bonuses, state.step);
      return;
    case 'RunEnded':
      state.ended = true;
      return;
    default:
      unreachable(event);
  }
}

function changeSettings(state: WorldState, { settings, repeated, leftOut }: EventOf<'SettingsChanged'>): void {
  state.settings = { ...state.settings, ...settings };
  if ('bonusBudgetPerHour' in settings || settings.warmupSteps === state.step) {
    state.bonuses = withNewBudget(state.bonuses, state.step);
  }
  if (repeated) state.script = afterSwap(state.script, state.step);
  if (leftOut)
    state.mistakes = withMistakes(state.mistakes, { refusals: [], warnings: [leftOutWarning(state.step, leftOut)] });
}

function startRide(state: WorldState, ride: Ride): void {
  const request = waitingRequest(state, ride.request);
  depart(state, ride.vehicle, request.destination, ride.pickupSteps + ride.rideSteps, ride.expectedSteps);
  if (state.positions && request.destinationPoint) state.positions.points[ride.vehicle] = request.destinationPoint;
  state.waiting.delete(request.id);
  state.totals.served++;
  state.totals.fares += request.fare;
  state.totals.pay += request.pay;
  state.totals.km += ride.pickupKm + ride.rideKm;
  drain(state, ride.vehicle, ride.pickupKm + ride.rideKm);
}

function startMove(state: WorldState, { vehicle, to, steps, expectedSteps, km, point, via, bonus }: Move): void {
  state.totals.km += km;
  drain(state, vehicle, km);
  if (!state.positions || !point) {
    depart(state, vehicle, to, steps, expectedSteps);
    return;
  }
  requireStanding(state, vehicle);
  const [from, fromZone] = [state.positions.points[vehicle], state.vehicles.zone[vehicle]];
  state.positions.cruises.set(vehicle, {
    from,
    fromZone,
    to: point,
    toZone: to,
    startStep: state.step,
    steps,
    km,
    via,
    bonus,
    fleet: state.vehicles.fleet[vehicle],
    kwhPerKm: kwhFor(state, vehicle, 1),
  });
}

function changeBatteries(state: WorldState, { fitted, kwh, removed }: EventOf<'BatteriesChanged'>): void {
  state.energy ??= { kwh: new Map(), visits: new Map() };
  for (const vehicle of fitted) state.energy.kwh.set(vehicle, kwh);
  for (const vehicle of removed) {
    if (state.energy.visits.has(vehicle)) endVisit(state, vehicle);
    state.energy.kwh.delete(vehicle);
  }
}

/** Unlike other empty moves, one to a depot cannot be cut short. */
function startVisits(state: WorldState, { moves, visits }: EventOf<'AvsSentToCharge'>): void {
  for (const [at, { vehicle, to, steps, expectedSteps, km, point }] of moves.entries()) {
    depart(state, vehicle, to, steps, expectedSteps);
    state.vehicles.status[vehicle] = CHARGING;
    if (state.positions && point) state.positions.points[vehicle] = point;
    state.totals.km += km;
    drain(state, vehicle, km);
    energyOf(state).visits.set(vehicle, { depot: visits[at].depot, untilKwh: visits[at].untilKwh, plugged: false });
  }
}

function endVisit(state: WorldState, vehicle: number): void {
  const { status, freeAtStep, expectedAtStep } = state.vehicles;
  if (!energyOf(state).visits.delete(vehicle)) throw new Error(`vehicle ${vehicle} is at no depot`);
  status[vehicle] = BUSY;
  if (freeAtStep[vehicle] > state.step) return;
  freeAtStep[vehicle] = state.step;
  expectedAtStep[vehicle] = state.step;
}

function advanceCruises({ positions, step }: WorldState): void {
  if (!positions) throw new Error('the vehicles have no coordinates');
  for (const [vehicle, cruise] of positions.cruises) {
    positions.points[vehicle] = pointOfCruise(cruise, step);
    if (hasArrived(cruise, step)) positions.cruises.delete(vehicle);
  }
}

function requireStanding({ vehicles, positions }: WorldState, vehicle: number): void {
  if (vehicles.status[vehicle] !== IDLE || positions?.cruises.has(vehicle)) {
    throw new Error(`vehicle ${vehicle} is not idle`);
  }
}

function depart(state: WorldState, vehicle: number, to: number, steps: number, expectedSteps: number): void {
  const { vehicles } = state;
  requireStanding(state, vehicle);
  vehicles.status[vehicle] = BUSY;
  vehicles.zone[vehicle] = to;
  vehicles.freeAtStep[vehicle] = state.step + steps;
  vehicles.expectedAtStep[vehicle] = state.step + expectedSteps;
}

function remember(state: WorldState, service: keyof WorldState['memos'], event: { by: string; memo?: unknown }): void {
  if (event.memo !== undefined) state.memos[service] = { by: event.by, value: event.memo };
}
