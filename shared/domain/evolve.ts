import { unreachable } from '../errors.ts';
import { afterPaying, afterRefund, afterRides, withNewBudget, withOffers } from './bonuses.ts';
import { type Changes, changesOf } from './changes-of.ts';
import { charge, drain, energyOf, refund } from './energy.ts';
import type { EventOf, WorldEvent } from './events.ts';
import {
  bookingsOf,
  cancellationOf,
  type Itinerary,
  kmOf,
  lastStopOf,
  pointOfCruise,
  type Stop,
  type Task,
} from './itinerary.ts';
import { Lineup } from './lineup.ts';
import { withMistakes } from './mistakes.ts';
import { afterChoosing, offersOf } from './offers.ts';
import { LOW_PRICES } from './passengers.ts';
import { afterSwap, leftOutWarning, scriptFrom } from './script.ts';
import {
  AV,
  BUSY,
  CHARGING,
  copyVehicles,
  emptyVehicles,
  HV,
  IDLE,
  initialState,
  isOnLastLeg,
  visitOf,
  type WorldState,
  waitingRequest,
} from './state.ts';
import { freeStepAfter } from './waits.ts';

/** Sees an event with the state before it, and with what the event does to the itineraries. */
export type Watcher = (event: WorldEvent, state: WorldState, changes: Changes) => void;

/** A vehicle's status until it has made a firm last stop of each kind. */
const STATUS_UNTIL: Record<Task['kind'], number> = {
  pickup: BUSY,
  dropoff: BUSY,
  cancelled: BUSY,
  stand: BUSY,
  charge: CHARGING,
};

/** The state after one more event of a log. The watcher sees every event but the first. */
export function foldEvent(state: WorldState | undefined, event: WorldEvent, watch?: Watcher): WorldState {
  if (state) evolve(state, event, watch);
  else if (event.type === 'RunStarted') return initialState(event);
  else throw new Error('it does not begin with RunStarted');
  return state;
}

/** Applies one event to the state. Throws if the event cannot follow that state. */
export function evolve(state: WorldState, event: WorldEvent, watch?: Watcher): void {
  const changes = changesOf(event, state);
  watch?.(event, state, changes);
  applyRest(state, event, changes);
  for (const itinerary of changes.started) start(state, itinerary);
  for (const { vehicle } of changes.finished) state.itineraries.delete(vehicle);
  for (const { planned, kmNotDriven } of changes.cut) {
    state.totals.km -= kmNotDriven;
    refund(state, planned.vehicle, kmNotDriven * planned.kwhPerKm);
    state.bonuses = afterRefund(state.bonuses, planned);
    state.itineraries.delete(planned.vehicle);
  }
}

/** All that an event does, other than to start, finish or cut itineraries. */
function applyRest(state: WorldState, event: WorldEvent, { started }: Changes): void {
  switch (event.type) {
    case 'RunStarted':
      throw new Error('the run has already started');
    case 'FleetPlaced':
      state.vehicles = emptyVehicles(event.zones.length);
      state.vehicles.zone.set(event.zones);
      state.vehicles.status.fill(BUSY);
      state.points = event.points?.slice();
      for (const vehicle of event.avs) state.vehicles.fleet[vehicle] = AV;
      return;
    case 'RunForked':
      state.script = scriptFrom(event.script);
      return;
    case 'SettingsChanged':
      changeSettings(state, event);
      return;
    case 'FleetChanged':
      changeFleet(state, event);
      return;
    case 'VehiclesLocated':
      for (const report of event.located) locate(state, report);
      return;
    case 'VehiclesAdvanced':
      if (!state.points) throw new Error('the vehicles have no coordinates');
      for (const cruise of state.itineraries.cruises())
        state.points[cruise.vehicle] = pointOfCruise(cruise, state.step);
      for (const [at, vehicle] of event.vehicles.entries()) state.vehicles.zone[vehicle] = event.zones[at];
      return;
    case 'ShiftsChanged':
      for (const vehicle of event.on) state.vehicles.onShift[vehicle] = 1;
      for (const vehicle of event.off) state.vehicles.onShift[vehicle] = 0;
      return;
    case 'DriversRepositioned':
      state.bonuses = afterPaying(state.bonuses, started);
      remember(state, 'drivers', event);
      return;
    case 'RidesCancelled':
      for (const [at, vehicle] of event.vehicles.entries()) requireCancellation(state, vehicle, event.requests[at]);
      state.totals.left += event.requests.length;
      return;
    case 'VehiclesArrived':
      for (const vehicle of event.vehicles) {
        state.vehicles.status[vehicle] = IDLE;
        state.itineraries.delete(vehicle);
      }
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
      state.bonuses = { ...state.bonuses, offers: undefined };
      state.offers = undefined;
      remember(state, 'controller', event);
      return;
    case 'BonusesOffered':
      state.bonuses = withOffers(state.bonuses, event);
      return;
    case 'RidesOffered':
      state.offers = offersOf(event);
      return;
    case 'BatteriesChanged':
      changeBatteries(state, event);
      return;
    case 'BatteriesCharged':
      for (const vehicle of [...event.vehicles, ...event.queued]) requireVisit(state, vehicle);
      charge(energyOf(state), event);
      return;
    case 'ChargingEnded':
      for (const vehicle of event.vehicles) endVisit(state, vehicle);
      return;
    case 'DriversAccepted':
      state.bonuses = afterRides(state.bonuses, started);
      state.offers &&= afterChoosing(state.offers, started);
      remember(state, 'drivers', event);
      return;
    case 'AvsSentToCharge':
    case 'MovesCut':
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

/**
 * An itinerary is booked whole as it starts. A vehicle with firm stops counts as being at the last of them, so its
 * next ride can take the place of the one that is about to end.
 */
function start(state: WorldState, itinerary: Itinerary): void {
  const { vehicles, totals } = state;
  const { vehicle, firmStops } = itinerary;
  const isIdle = vehicles.status[vehicle] === IDLE && !state.itineraries.has(vehicle);
  if (!isIdle && !isOnLastLeg(state, vehicle)) throw new Error(`vehicle ${vehicle} is not idle`);
  state.itineraries.set(itinerary);
  const cancelled = cancellationOf(itinerary)?.task.request;
  if (cancelled) state.waiting.delete(waitingRequest(state, cancelled.id).id);
  for (const { request } of bookingsOf(itinerary)) {
    state.waiting.delete(waitingRequest(state, request.id).id);
    totals.served++;
    totals.fares += request.fare;
    totals.pay += request.pay;
  }
  totals.km += kmOf(itinerary);
  drain(state, vehicle, kmOf(itinerary));
  if (firmStops === 0) return;
  const last = itinerary.stops[firmStops - 1];
  const { task, place, expectedStep } = last;
  vehicles.status[vehicle] = STATUS_UNTIL[task.kind];
  vehicles.zone[vehicle] = place.zone;
  vehicles.freeAtStep[vehicle] = freeStepAfter(last, state.scenario.clock.stepMinutes);
  vehicles.expectedAtStep[vehicle] = expectedStep;
  if (state.points && place.point) state.points[vehicle] = place.point;
}

function locate(state: WorldState, report: EventOf<'VehiclesLocated'>['located'][number]): void {
  const { vehicle, zone, freeAtStep, point } = report;
  state.vehicles.zone[vehicle] = zone;
  if (point && state.points) state.points[vehicle] = point;
  if (freeAtStep !== undefined) retime(state, vehicle, freeAtStep);
}

/** Gives a vehicle, and its last stop if it has one, another time of arrival. */
function retime(state: WorldState, vehicle: number, step: number): void {
  state.vehicles.freeAtStep[vehicle] = step;
  state.vehicles.expectedAtStep[vehicle] = step;
  changeLastStop(state, vehicle, { dueStep: step, expectedStep: step, times: undefined });
}

function changeLastStop({ itineraries }: WorldState, vehicle: number, change: Partial<Stop>): void {
  const itinerary = itineraries.get(vehicle);
  if (!itinerary) return;
  const stops = [...itinerary.stops.slice(0, -1), { ...lastStopOf(itinerary), ...change }];
  itineraries.set({ ...itinerary, stops });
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

function changeFleet(state: WorldState, event: EventOf<'FleetChanged'>): void {
  const { added, points = [], resting = [], avs, lineup } = event;
  const known = state.vehicles.fleet.length;
  state.vehicles = copyVehicles(state.vehicles, known + added.length);
  state.vehicles.zone.set(added, known);
  for (const point of points) state.points?.push(point);
  for (const vehicle of resting) state.vehicles.onShift[vehicle] = 0;
  state.lineup = lineup && new Lineup(lineup.kinds, lineup.retired);
  state.vehicles.fleet.fill(HV);
  for (const vehicle of avs) state.vehicles.fleet[vehicle] = AV;
}

function changeBatteries(state: WorldState, { fitted, kwh, removed }: EventOf<'BatteriesChanged'>): void {
  state.energy ??= { kwh: new Map(), plugged: new Set() };
  for (const vehicle of fitted) state.energy.kwh.set(vehicle, kwh);
  for (const vehicle of removed) {
    if (visitOf(state, vehicle)) endVisit(state, vehicle);
    state.energy.kwh.delete(vehicle);
  }
}

function requireCancellation({ itineraries }: WorldState, vehicle: number, request: number): void {
  if (cancellationOf(itineraries.get(vehicle))?.task.request.id !== request) {
    throw new Error(`vehicle ${vehicle} is not on its way to request ${request}`);
  }
}

function requireVisit(state: WorldState, vehicle: number): void {
  if (!visitOf(state, vehicle)) throw new Error(`vehicle ${vehicle} is at no depot`);
}

/** The vehicle is left to stand at the depot, where it comes free with the next arrivals, or once it gets there. */
function endVisit(state: WorldState, vehicle: number): void {
  requireVisit(state, vehicle);
  energyOf(state).plugged.delete(vehicle);
  changeLastStop(state, vehicle, { task: { kind: 'stand' } });
  state.vehicles.status[vehicle] = BUSY;
  if (state.vehicles.freeAtStep[vehicle] <= state.step) retime(state, vehicle, state.step);
}

function remember(state: WorldState, service: keyof WorldState['memos'], event: { by: string; memo?: unknown }): void {
  if (event.memo !== undefined) state.memos[service] = { by: event.by, value: event.memo };
}
