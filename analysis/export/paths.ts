import { roundTo, sum } from '../../shared/collections.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { type Cruise, cruiseOf, kmNotDriven, pointOfCruise } from '../../shared/domain/positions.ts';
import { AV, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import { minuteOfDay } from '../../shared/scenario/clock.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario, Zone } from '../../shared/scenario/schema.ts';
import { routesOf } from '../../shared/streets/routes.ts';

/** For a scenario that has no date. */
const DEFAULT_DATE = '2024-01-01';

export interface Leg {
  readonly vehicle: number;
  readonly fleet: number;
  readonly activity: 'pickup' | 'ride' | 'move';
  readonly request: number | null;
  readonly km: number;
  readonly zones: readonly [from: number, to: number];
  /** Where the ends have none, they are their zones' centres. */
  readonly points?: readonly (Point | undefined)[];
  readonly steps: readonly [from: number, to: number];
}

/** Why a scenario's paths cannot be drawn, if they cannot. */
export function whyNoPaths({ zones }: Scenario): string | undefined {
  const missing = zones.filter((zone) => !centreOf(zone));
  if (missing.length === 0) return undefined;
  return `${missing.length} of the ${zones.length} zones, such as "${missing[0].id}", have no coordinates`;
}

/** Turns a leg into a GeoJSON feature in the form that kepler.gl animates as a trip. */
export function pathFeature(scenario: Scenario): (leg: Leg) => object {
  const { zones, clock } = scenario;
  const routeAt = routesOf(scenario);
  const centres = zones.map((zone) => (centreOf(zone) as number[]).map((degrees) => roundTo(degrees, 6)));
  const startSeconds = Date.parse(clock.date ?? DEFAULT_DATE) / 1000 + 60 * minuteOfDay(clock.start);
  const secondsAt = (step: number): number => Math.round(startSeconds + 60 * step * clock.stepMinutes);
  return ({ vehicle, fleet, activity, request, km, zones: ends, points, steps }) => {
    const [origin, destination] = ends.map((zone) => zones[zone].id);
    const [first, last] = ends.map((zone, end) => [...(points?.[end] ?? centres[zone]), 0, secondsAt(steps[end])]);
    // kepler.gl 2 takes no line of fewer than three points.
    const middle = first.map((value, axis) => roundTo((value + last[axis]) / 2, axis < 2 ? 6 : 0));
    const route = points?.[0] && points[1] && routeAt(steps[0], points[0], points[1]);
    const coordinates = route?.edges.length
      ? route.points.map((point, at) => [...point, 0, Math.round(first[3] + route.shares[at] * (last[3] - first[3]))])
      : [first, middle, last];
    return {
      type: 'Feature',
      properties: { vehicle, fleet: fleet === AV ? 'av' : 'hv', activity, request, origin, destination, km },
      geometry: { type: 'LineString', coordinates },
    };
  };
}

/** The legs that an event settles, given the state before it. A move that can be cut short is settled when it ends. */
export function legsOf(event: WorldEvent, state: WorldState): Leg[] {
  const { step, vehicles, positions } = state;
  if (event.type === 'VehiclesAdvanced') return legsUnderWay(state).filter(({ steps }) => steps[1] <= step);
  if (event.type === 'MovesCut') return event.vehicles.flatMap((vehicle) => drivenPart(state, vehicle));
  const legs: Leg[] = [];
  for (const { vehicle, request, pickupSteps, rideSteps, pickupKm, rideKm } of 'rides' in event ? event.rides : []) {
    const { origin, destination, originPoint, destinationPoint } = waitingRequest(state, request);
    const [boarding, arrival] = [step + pickupSteps, step + pickupSteps + rideSteps];
    const fleet = vehicles.fleet[vehicle];
    // A pickup of less than half a step takes no time, but is still a drive.
    if (pickupSteps > 0 || pickupKm > 0) {
      const [zones, points] = [[vehicles.zone[vehicle], origin] as const, [positions?.points[vehicle], originPoint]];
      legs.push({ vehicle, fleet, activity: 'pickup', request, km: pickupKm, zones, points, steps: [step, boarding] });
    }
    const [zones, points] = [[origin, destination] as const, [originPoint, destinationPoint]];
    legs.push({ vehicle, fleet, activity: 'ride', request, km: rideKm, zones, points, steps: [boarding, arrival] });
  }
  const areFirm = !positions || event.type === 'AvsSentToCharge';
  for (const { vehicle, to, steps, km, point } of 'moves' in event && areFirm ? event.moves : []) {
    const ends = { zones: [vehicles.zone[vehicle], to] as const, points: [positions?.points[vehicle], point] };
    const times = [step, step + steps] as const;
    legs.push({ vehicle, fleet: vehicles.fleet[vehicle], activity: 'move', request: null, km, ...ends, steps: times });
  }
  return legs;
}

/** The moves that have not ended, each whole. */
export function legsUnderWay({ positions }: WorldState): Leg[] {
  return Array.from(positions?.cruises ?? [], ([vehicle, cruise]) => legOfCruise(vehicle, cruise));
}

function drivenPart(state: WorldState, vehicle: number): Leg[] {
  const cruise = cruiseOf(state, vehicle);
  const steps = state.step - cruise.startStep;
  const [to, toZone] = [pointOfCruise(cruise, state.step), state.vehicles.zone[vehicle]];
  const km = cruise.km - kmNotDriven(cruise, state.step);
  return steps > 0 ? [legOfCruise(vehicle, { ...cruise, to, toZone, steps, km })] : [];
}

function legOfCruise(vehicle: number, { from, to, fromZone, toZone, startStep, steps, km, fleet }: Cruise): Leg {
  const times = [startStep, startStep + steps] as const;
  return {
    vehicle,
    fleet,
    activity: 'move',
    request: null,
    km,
    zones: [fromZone, toZone],
    points: [from, to],
    steps: times,
  };
}

/** A zone's own centre, or else the mean of its outline's corners. */
function centreOf({ longitude, latitude, polygons }: Zone): number[] | undefined {
  if (longitude !== undefined && latitude !== undefined) return [longitude, latitude];
  const corners = polygons?.[0]?.[0]?.slice(1);
  return corners && [0, 1].map((axis) => sum(corners.map((corner) => corner[axis])) / corners.length);
}
