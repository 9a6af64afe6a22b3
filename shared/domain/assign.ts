import { Circulation } from '../flow/circulation.ts';
import { bestMatching } from '../flow/matching.ts';
import { bestWillingMatching } from '../flow/willing-matching.ts';
import type { Assignment, IdlePositions, OpenRequest } from '../protocol/decisions.ts';
import type { Point } from '../scenario/point.ts';
import type { RouteValue } from './economics.ts';
import {
  type PlacedVehicle,
  pickupFinder,
  placedVehicles,
  stepsUntilRide,
  straightLineTimes,
  type TruePickup,
} from './idle-vehicles.ts';
import { offeredRoutes } from './offered-routes.ts';
import { groupByDestination, type Roads } from './roads.ts';

/** By request id: the vehicles that will not take it. */
export type Unwilling = ReadonlyMap<number, ReadonlySet<number>>;

/** Who may be matched: one fleet's idle vehicles by zone, and requests. */
export interface Candidates {
  readonly idle: readonly (readonly number[])[];
  readonly requests: readonly OpenRequest[];
  readonly positions?: IdlePositions;
  readonly unwilling?: Unwilling;
  /** These are matched first, each if its route is worth taking. */
  readonly offers?: readonly Assignment[];
}

export interface TrueRouteValue extends RouteValue {
  /** With coordinates: the least that a route must be worth for a vehicle to take it. The default is 0. */
  leastValue?(vehicle: Pick<PlacedVehicle, 'zone' | 'point'>): number;
}

/** How many of the nearest free vehicles compete for a request at a time. */
const NEAREST = 8;
/** On streets, so many of those pickups are searched for, for each request and each vehicle. */
const SEARCHED = 3;
/** Of two routes that are worth the same, the one with the shorter pickup wins. */
const TIE_BREAK_PER_STEP = 1e-7;

/**
 * Matches idle vehicles to requests for the largest total value. With positions, each route has its vehicle's true
 * pickup. Without them, a zone's vehicles are alike, and its first go first.
 */
export function assignByValue(candidates: Candidates, roads: Roads, value: TrueRouteValue): Assignment[] {
  const accepted = offeredRoutes(candidates, roads).flatMap(({ vehicle, request, pickup, placed }) => {
    const isWorthIt =
      value.requestValue(request) + value.pickupValue(pickup) >= ((placed && value.leastValue?.(placed)) ?? 0);
    return isWorthIt && !candidates.unwilling?.get(request.id)?.has(vehicle) ? { vehicle, request: request.id } : [];
  });
  if (accepted.length === 0) return bestAssignments(candidates, roads, value);
  const [busy, served] = [
    new Set(accepted.map(({ vehicle }) => vehicle)),
    new Set(accepted.map(({ request }) => request)),
  ];
  const idle = candidates.idle.map((ids) => ids.filter((vehicle) => !busy.has(vehicle)));
  const requests = candidates.requests.filter(({ id }) => !served.has(id));
  return [...accepted, ...bestAssignments({ ...candidates, idle, requests }, roads, value)];
}

function bestAssignments(
  { idle, requests, positions, unwilling }: Candidates,
  roads: Roads,
  value: TrueRouteValue,
): Assignment[] {
  if (positions)
    return requests.length > 0 ? assignNearby(placedVehicles(idle, positions), requests, roads, value, unwilling) : [];
  const vehicles = idle.map((ids) => ids.length);
  const taken = vehicles.map(() => 0);
  const pickups = roads.pickupsAmong(vehicles);
  const assignments = bestMatching<OpenRequest>({ vehicles, pickups, requests, ...value }).map(
    ({ pickup, request }) => ({
      vehicle: idle[pickup.from][taken[pickup.from]++],
      request: request.id,
    }),
  );
  // The best matching of all is still the best if nobody declines their part in it.
  if (!unwilling || !assignments.some(({ vehicle, request }) => unwilling.get(request)?.has(vehicle)))
    return assignments;
  const pickupsTo = groupByDestination(pickups, idle.length);
  return bestWillingMatching<OpenRequest>({ idle, pickupsTo, requests, unwilling, ...value });
}

interface Route {
  readonly request: OpenRequest;
  readonly pickup: TruePickup;
  readonly value: number;
}

/** A crowd of requests shares its nearest vehicles, so those that lose them all try again with the next nearest. */
export function assignNearby(
  vehicles: readonly PlacedVehicle[],
  requests: readonly OpenRequest[],
  roads: Roads,
  { pickupValue, requestValue, leastValue }: TrueRouteValue,
  unwilling?: Unwilling,
): Assignment[] {
  const pickupsFor = pickupFinder(vehicles, straightLineTimes(roads));
  const assignments: Assignment[] = [];
  const taken = new Set<PlacedVehicle>();
  const isFree = (vehicle: PlacedVehicle): boolean => !taken.has(vehicle);
  const candidatesFor = ({ id }: OpenRequest): typeof isFree | undefined => {
    const declining = unwilling?.get(id);
    if (declining) return (each) => isFree(each) && !declining.has(each.vehicle);
    return taken.size > 0 ? isFree : undefined;
  };
  for (let open = requests; open.length > 0 && taken.size < vehicles.length; ) {
    let routes: Route[] = [];
    for (const request of open) {
      const worth = requestValue(request);
      for (const pickup of pickupsFor(request, NEAREST, candidatesFor(request))) {
        const value = worth + pickupValue(pickup);
        if (value >= (leastValue?.(pickup.by) ?? 0)) routes.push({ request, pickup, value });
      }
    }
    const hopeful = new Set(routes.map(({ request }) => request));
    if (roads.guess && roads.drive) {
      const { drive } = roads;
      routes = likeliest(routes).flatMap(({ request, pickup: guessed }) => {
        const { steps, km, isInReach } = drive(guessed.by.point, request.originPoint as Point);
        const pickup = { ...guessed, steps: stepsUntilRide(roads, guessed.by, steps), km };
        const value = requestValue(request) + pickupValue(pickup);
        return isInReach && value >= (leastValue?.(pickup.by) ?? 0) ? [{ request, pickup, value }] : [];
      });
      if (routes.length === 0) break;
    }
    for (const { request, pickup } of bestRoutes(routes)) {
      assignments.push({ vehicle: pickup.by.vehicle, request: request.id });
      taken.add(pickup.by);
      hopeful.delete(request);
    }
    open = [...hopeful];
  }
  return assignments;
}

/** Keeps the best few routes of each vehicle and each request, as every one costs a search of the streets. */
function likeliest(routes: Route[]): Route[] {
  const counts = new Map<object, number>();
  return routes
    .sort((a, b) => b.value - a.value)
    .filter(({ request, pickup: { by } }) => {
      const ofRequest = counts.get(request) ?? 0;
      const ofVehicle = counts.get(by) ?? 0;
      if (ofRequest >= SEARCHED || ofVehicle >= SEARCHED) return false;
      counts.set(request, ofRequest + 1).set(by, ofVehicle + 1);
      return true;
    });
}

/** The routes of largest total value that share no vehicle and no request. There is one at least, if any is offered. */
function bestRoutes(routes: readonly Route[]): Route[] {
  const network = new Circulation();
  const source = network.addNode();
  const nodes = new Map<object, number>();
  const nodeOf = (party: object, isVehicle: boolean): number => {
    let node = nodes.get(party);
    if (node === undefined) {
      node = network.addNode();
      nodes.set(party, node);
      network.addArc(isVehicle ? source : node, isVehicle ? node : source, 1, 0);
    }
    return node;
  };
  const arcs = routes.map(({ request, pickup, value }) =>
    network.addArc(nodeOf(pickup.by, true), nodeOf(request, false), 1, TIE_BREAK_PER_STEP * pickup.steps - value),
  );
  network.solve();
  const chosen = routes.filter((_, at) => network.flow[arcs[at]] > 0.5);
  return chosen.length > 0 ? chosen : routes.slice(0, 1);
}
