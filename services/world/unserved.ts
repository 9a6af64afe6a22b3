// Why a request is still unserved at the end of a step.
import type { City } from '../../shared/domain/city.ts';
import { type EventOf, UNSERVED_REASONS, type WaitingRequest, type WorldEvent } from '../../shared/domain/events.ts';
import { pickupFinder, straightLineTimes } from '../../shared/domain/idle-vehicles.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import type { Roads } from '../../shared/domain/roads.ts';
import { destinationOf } from '../../shared/domain/space.ts';
import { AV, type Fleet, HV, idleByZone, type WorldState } from '../../shared/domain/state.ts';
import { chargeOf } from './batteries.ts';
import { StopPlanner } from './stop-planner.ts';

type Miss = Pick<EventOf<'RequestsMissed'>, 'reason' | 'lowBatteries'>;

/** A free vehicle's zone, and its charge, which has no limit if it has no battery. */
export interface Standing {
  readonly zone: number;
  readonly kwh: number;
}

/** The pickups of a passenger by free vehicles in reach. With coordinates it looks at the `count` nearest only. */
type Reach = (request: WaitingRequest, count: number) => { readonly by: Standing; readonly km: number }[];

const LOW_BATTERIES: Miss = { reason: 'no-vehicle-near', lowBatteries: true };
const MISSES: readonly Miss[] = [...UNSERVED_REASONS.map((reason) => ({ reason })), LOW_BATTERIES];

export function whereTheyStand(state: WorldState, vehicles: readonly { readonly vehicle: number }[]): Standing[] {
  return vehicles.map(({ vehicle }) => standingOf(state, vehicle));
}

/** `avsSentAway` are the AVs that left empty in this step, which could have taken a passenger where they stood. */
export function missedRequests(state: WorldState, city: City, avsSentAway: readonly Standing[]): WorldEvent[] {
  if (state.waiting.size === 0) return [];
  const driversNear = reachOf(state, city.roads(state.step), HV, []);
  const avsNear = reachOf(state, city.avRoads(state.step), AV, avsSentAway);
  const isInRange = state.energy ? rangeCheck(state, city, avsNear) : () => true;
  const missOf = (request: WaitingRequest): Miss => {
    if (state.offers?.held.has(request.id)) return { reason: 'declined-by-controller' };
    if (driversNear(request, 1).length > 0) return { reason: 'declined-by-drivers' };
    const isInArea = city.avsServe(request.origin) && city.avsServe(request.destination);
    if (!isInArea || avsNear(request, 1).length === 0) return { reason: 'no-vehicle-near' };
    if (request.refusesAvs) return { reason: 'only-avs-near' };
    return isInRange(request) ? { reason: 'declined-by-controller' } : LOW_BATTERIES;
  };
  const news = [...state.waiting.values()]
    .map((request) => ({ request, miss: missOf(request) }))
    .filter(({ request, miss }) => !isSame(request, miss));
  return MISSES.flatMap((kind): WorldEvent[] => {
    const requests = news.filter(({ miss }) => isSame(miss, kind)).map(({ request }) => request.id);
    return requests.length > 0 ? [{ type: 'RequestsMissed', ...kind, requests }] : [];
  });
}

function isSame(a: Pick<WaitingRequest, 'reason' | 'lowBatteries'>, b: Miss): boolean {
  return a.reason === b.reason && a.lowBatteries === b.lowBatteries;
}

/** Whether some AV in reach has the charge for a passenger's pickup, the ride, and the way to a depot after it. */
function rangeCheck(state: WorldState, city: City, avsNear: Reach): (request: WaitingRequest) => boolean {
  const range = rangeOf(city);
  const planner = new StopPlanner(state, city, AV);
  const isInRangeOfNearest = (request: WaitingRequest, count: number): boolean => {
    const mostKwh = avsNear(request, count).reduce((most, { by, km }) => Math.max(most, by.kwh - range.kwhFor(km)), 0);
    return range.allows(mostKwh, planner.rideOf(request).km, destinationOf(request), state.step);
  };
  // The nearest AV usually has the charge, which saves looking at all the others.
  return (request) => isInRangeOfNearest(request, 1) || isInRangeOfNearest(request, state.vehicles.fleet.length);
}

function reachOf(state: WorldState, roads: Roads, fleet: Fleet, sentAway: readonly Standing[]): Reach {
  const idle = idleByZone(state, fleet).flat();
  const { points } = state;
  if (points) {
    // With coordinates, a vehicle that is on its way somewhere is still idle.
    const placed = idle.map((vehicle) => ({ ...standingOf(state, vehicle), point: points[vehicle] }));
    return pickupFinder(placed, straightLineTimes(roads));
  }
  const fullest = new Map<number, Standing>();
  for (const each of [...idle.map((vehicle) => standingOf(state, vehicle)), ...sentAway]) {
    if (each.kwh > (fullest.get(each.zone)?.kwh ?? -1)) fullest.set(each.zone, each);
  }
  return ({ origin }) =>
    roads.pickupsTo[origin]
      .filter(({ from }) => fullest.has(from))
      .map(({ from, km }) => ({ by: fullest.get(from) as Standing, km }));
}

function standingOf(state: WorldState, vehicle: number): Standing {
  return { zone: state.vehicles.zone[vehicle], kwh: chargeOf(state, vehicle) ?? Number.POSITIVE_INFINITY };
}
