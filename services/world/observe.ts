import { roundTo, times, zeros } from '../../shared/collections.ts';
import { hasAvs } from '../../shared/domain/av-fleet.ts';
import { expectedStepsUntilFree, isComingFree } from '../../shared/domain/coming-free.ts';
import { cancellationOf, isCruise, lastStopOf } from '../../shared/domain/itinerary.ts';
import {
  AV,
  BUSY,
  type Fleet,
  HV,
  idleByZone,
  isFinishing,
  minutesUntilFree,
  type WorldState,
} from '../../shared/domain/state.ts';
import type {
  AcceptObservation,
  ComingFree,
  ControlObservation,
  DemandDecision,
  Forecast,
  IdlePositions,
  OpenRequest,
  PriceObservation,
  RepositionObservation,
} from '../../shared/protocol/decisions.ts';
import { bonusFunds, openMoveBonuses } from './bonuses.ts';

/** These have no use for single busy vehicles, so the world does not list those for them. */
const PLAN_ON_ZONES = ['stackelberg', 'baseline', 'anticipating', 'incentives', 'exact', 'greedy'];

/** What the controller and the pricer see of the drivers' moves. */
export type SeenDrift = Pick<ControlObservation, 'hvMoves' | 'hvDepartures' | 'hvsUnmatched'>;

export function observeForReposition(state: WorldState): RepositionObservation {
  const standing = idleByZone(state, HV).map((ids) => ids.filter((vehicle) => !state.itineraries.has(vehicle)));
  const moveBonuses = openMoveBonuses(state);
  return { ...observeDrivers(state, standing), ...(moveBonuses.length > 0 && { moveBonuses }) };
}

export function observeForControl(state: WorldState, forecast: Forecast, drift: SeenDrift): ControlObservation {
  const [idleAvs, idleHvs] = [idleByZone(state, AV), idleByZone(state, HV)];
  return {
    step: state.step,
    idleAvs,
    idleHvs,
    ...positionsOf(state, [...idleAvs, ...idleHvs]),
    arrivingAvs: expectedArrivals(state, AV),
    arrivingHvs: expectedArrivals(state, HV),
    ...(readsComingFree(state) && { comingFree: comingFree(state) }),
    requests: openRequests(state),
    forecast,
    ...drift,
    ...(state.bonuses.offers && { takenByDrivers: [...state.bonuses.offers.taken] }),
    ...(state.offers && { untakenOffers: [...state.offers.untaken] }),
    ...(state.settings.bonusBudgetPerHour !== null && { bonusFunds: bonusFunds(state) }),
    memo: state.memos.controller?.value ?? null,
  };
}

export function observeForPrice(
  state: WorldState,
  { requests, forecast }: DemandDecision,
  drift: SeenDrift,
): PriceObservation {
  const { takenByDrivers, bonusFunds, comingFree, untakenOffers, ...seen } = observeForControl(state, forecast, drift);
  return { ...seen, asking: requests, memo: state.memos.pricer?.value ?? null };
}

/** A bonus is added to the pay, so that a model that knows nothing of bonuses still weighs it. */
export function observeForAccept(state: WorldState): AcceptObservation {
  const open = openRequests(state).filter(({ id }) => !state.offers?.held.has(id));
  const offers = state.offers?.toDrivers.length ? { offers: [...state.offers.toDrivers] } : {};
  const requests = open.map((request) => {
    const bonus = state.bonuses.offers?.onRequests.get(request.id);
    return bonus ? { ...request, pay: request.pay + bonus, bonus } : request;
  });
  const available = idleByZone(state, HV);
  if (state.settings.nextRideMinutes === 0) return { ...observeDrivers(state, available), requests, ...offers };
  const { zone } = state.vehicles;
  for (let vehicle = 0; vehicle < zone.length; vehicle++) {
    if (isFinishing(state, vehicle)) available[zone[vehicle]].push(vehicle);
  }
  const seen = observeDrivers(state, available);
  const busyStepsOf = (vehicle: number): number =>
    roundTo(minutesUntilFree(state, vehicle) / state.scenario.clock.stepMinutes, 2);
  if (seen.positions) seen.positions.busySteps = seen.positions.vehicle.map(busyStepsOf);
  return { ...seen, requests, ...offers };
}

function observeDrivers(state: WorldState, idleHvs: number[][]): RepositionObservation {
  return { step: state.step, idleHvs, ...positionsOf(state, idleHvs), memo: state.memos.drivers?.value ?? null };
}

export function positionsOf(state: WorldState, idle: readonly (readonly number[])[]): { positions?: IdlePositions } {
  const { points, itineraries } = state;
  if (!points) return {};
  const headingOf = (id: number): number => {
    const itinerary = itineraries.get(id);
    return isCruise(itinerary) ? lastStopOf(itinerary).place.zone : -1;
  };
  const vehicle = ([] as number[]).concat(...idle);
  return {
    positions: {
      vehicle,
      longitude: vehicle.map((id) => points[id][0]),
      latitude: vehicle.map((id) => points[id][1]),
      idleSteps: vehicle.map((id) => Math.max(0, state.step - state.vehicles.freeAtStep[id])),
      heading: vehicle.map(headingOf),
    },
  };
}

function readsComingFree({ settings }: WorldState): boolean {
  return settings.controller === 'dispatch' ? hasAvs(settings) : !PLAN_ON_ZONES.includes(settings.controller);
}

function comingFree(state: WorldState): ComingFree {
  const { vehicles, points } = state;
  const vehicle: number[] = [];
  for (let id = 0; id < vehicles.fleet.length; id++) if (isComingFree(state, id)) vehicle.push(id);
  return {
    vehicle,
    automated: vehicle.map((id) => (vehicles.fleet[id] === AV ? 1 : 0)),
    zone: vehicle.map((id) => vehicles.zone[id]),
    ...(points && { longitude: vehicle.map((id) => points[id][0]), latitude: vehicle.map((id) => points[id][1]) }),
    inSteps: vehicle.map((id) => roundTo(expectedStepsUntilFree(state, id), 2)),
  };
}

function openRequests(state: WorldState): OpenRequest[] {
  return Array.from(
    state.waiting.values(),
    ({ reason, lowBatteries, willingToPay, longestWaitMinutes, cancelsAfterMinutes, ...request }) => request,
  );
}

/** The controller sees expected times only, and foresees no cancellation. An overdue vehicle is expected in the next step. */
function expectedArrivals(state: WorldState, wanted: Fleet): number[][] {
  const { fleet, status, onShift, zone, expectedAtStep } = state.vehicles;
  const arriving = times(state.settings.horizonSteps, () => zeros(state.scenario.zones.length));
  for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
    if (status[vehicle] !== BUSY || fleet[vehicle] !== wanted || !onShift[vehicle]) continue;
    const stepsAhead = Math.max(1, expectedAtStep[vehicle] - state.step);
    if (stepsAhead >= arriving.length) continue;
    const unforeseen = cancellationOf(state.itineraries.get(vehicle));
    arriving[stepsAhead][unforeseen?.task.request.destination ?? zone[vehicle]]++;
  }
  return arriving;
}
