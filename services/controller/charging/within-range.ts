import type { City } from '../../../shared/domain/city.ts';
import { rangeOf } from '../../../shared/domain/range.ts';
import { type Drives, ridesOf } from '../../../shared/domain/roads.ts';
import { destinationOf, originOf, type Place } from '../../../shared/domain/space.ts';
import type { Battery, ControlDecision, ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';

/** Leaves out the orders that the world would refuse for want of charge. `tooLow` are the AVs that lost a trip so. */
export function withinRange(
  decision: ControlDecision,
  batteries: ReadonlyMap<number, Battery>,
  { step, requests }: ControlObservation,
  city: City,
): Pick<ControlDecision, 'assignments' | 'moves'> & { tooLow: Set<number> } {
  const range = rangeOf(city);
  const roads = city.avRoads(step);
  const kmOf = (from: Place, to: Place, { distanceKm }: Drives = roads): number =>
    roads.drive && from.point && to.point ? roads.drive(from.point, to.point).km : distanceKm[from.zone][to.zone];
  const waiting = new Map(requests.map((request) => [request.id, request]));
  const tooLow = new Set<number>();

  const assignments = decision.assignments.filter(({ vehicle, request: id }) => {
    const battery = batteries.get(vehicle);
    if (!battery) return true;
    const request = waiting.get(id) as OpenRequest;
    const start = originOf(request);
    const end = destinationOf(request);
    const km = kmOf(battery, start) + (request.rideKm ?? kmOf(start, end, ridesOf(roads)));
    if (!range.allows(battery.kwh, km, end, step)) tooLow.add(vehicle);
    return !tooLow.has(vehicle);
  });

  const random = city.random(step, 'move target');
  const moves = decision.moves.filter(({ vehicle, to, point }) => {
    const battery = batteries.get(vehicle);
    if (!battery) return true;
    const end = city.space.placeIn(to, random, vehicle, point);
    return range.allows(battery.kwh, kmOf(battery, end), end, step);
  });
  return { assignments, moves, tooLow };
}
