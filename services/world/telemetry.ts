import type { City } from '../../shared/domain/city.ts';
import type { EventOf, Input, WorldEvent } from '../../shared/domain/events.ts';
import { roadsOf } from '../../shared/domain/fleet-roads.ts';
import { IDLE, type WorldState } from '../../shared/domain/state.ts';
import { cutMoves } from './cruising.ts';
import { isAtDepot } from './depots.ts';

type Report = Extract<Input, { type: 'position' }>;

/** Corrects the twin by what its vehicles report. Of two reports about one vehicle, the later counts. */
export function corrections(state: WorldState, city: City, inputs: readonly Input[]): WorldEvent[] {
  const reports = new Map<number, Report>();
  const shifts = new Map<number, boolean>();
  for (const input of inputs) {
    if (input.type === 'position') reports.set(input.vehicle, input);
    else if (input.type === 'shift') shifts.set(input.vehicle, input.onShift);
  }
  // An AV at a depot stays there until it has charged.
  const located = [...reports.values()]
    .filter(({ vehicle }) => !isAtDepot(state, vehicle) && !isFetching(state, vehicle))
    .map((report) => locate(state, city, report));
  const going = (on: boolean): number[] => [...shifts.keys()].filter((vehicle) => shifts.get(vehicle) === on);
  const events = cutMoves(state, located);
  if (located.length > 0) events.push({ type: 'VehiclesLocated', located });
  if (shifts.size > 0) events.push({ type: 'ShiftsChanged', on: going(true), off: going(false) });
  return events;
}

/**
 * Where rides have stages, a position does not say when a ride will end until its passenger is aboard. The vehicle may
 * yet end another ride, stand until a booked time, or be cancelled.
 */
function isFetching({ itineraries, step }: WorldState, vehicle: number): boolean {
  const first = itineraries.get(vehicle)?.stops[0];
  return first?.times !== undefined && first.dueStep >= step;
}

function locate(state: WorldState, city: City, report: Report): EventOf<'VehiclesLocated'>['located'][number] {
  const { step, vehicles, points } = state;
  const { vehicle, zone: place } = report;
  const zone = vehicles.zone[vehicle];
  const point =
    place === zone
      ? report.point
      : city.space.placeIn(place, city.random(step, 'reported'), vehicle, report.point).point;
  // Before the first step's arrivals, a vehicle that was only placed still counts as busy.
  if (vehicles.status[vehicle] === IDLE || step === 0) return { vehicle, zone: place, ...(point && { point }) };
  const { travelSteps, drive } = roadsOf(city, step, vehicles.fleet[vehicle]);
  if (point && points && drive) {
    return { vehicle, zone, freeAtStep: step + Math.round(drive(point, points[vehicle]).steps) };
  }
  if (place !== zone) return { vehicle, zone, freeAtStep: step + travelSteps[place][zone] };
  // Being in the destination's zone does not end a drive, so it only brings a later arrival forward.
  return { vehicle, zone, freeAtStep: Math.min(vehicles.freeAtStep[vehicle], step + travelSteps[place][place]) };
}
