// The controller may offer a request to one driver, or keep it from all of them. Drivers still choose for themselves.

import { zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { Refusal, WorldEvent } from '../../shared/domain/events.ts';
import { originOf } from '../../shared/domain/space.ts';
import { HV, IDLE, isFinishing, placeOf, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import type { Assignment, ControlDecision } from '../../shared/protocol/decisions.ts';

/** A driver gets one offer in a step, and a request is offered or held once. Of two that conflict, the first counts. */
export function checkRideOffers(
  state: WorldState,
  city: City,
  { offers = [], holds = [] }: ControlDecision,
): { events: WorldEvent[]; refusals: Refusal[] } {
  const refusals: Refusal[] = [];
  const [vehicles, requests] = [new Set<number>(), new Set<number>()];
  const { fleet, status, onShift } = state.vehicles;
  const noneIdle = zeros(city.zones);
  const isOpen = (request: number): boolean => state.waiting.has(request) && !requests.has(request);
  const faultOf = ({ vehicle, request }: Assignment): Refusal['reason'] | undefined => {
    if (fleet[vehicle] !== HV) return fleet[vehicle] === undefined ? 'unknown-vehicle' : 'wrong-fleet';
    if (!onShift[vehicle]) return 'vehicle-off-shift';
    if (vehicles.has(vehicle) || !(status[vehicle] === IDLE || isFinishing(state, vehicle))) return 'vehicle-busy';
    if (!isOpen(request)) return 'request-not-waiting';
    // The idle vehicles set only the length of a pickup, and not its reach.
    const origin = originOf(waitingRequest(state, request));
    return city.space.pickup(city.roads(state.step), placeOf(state, vehicle), origin, () => noneIdle)
      ? undefined
      : 'too-far-to-pick-up';
  };
  for (const offer of offers) {
    const reason = faultOf(offer);
    if (reason) refusals.push({ reason, vehicle: offer.vehicle, request: offer.request });
    else {
      vehicles.add(offer.vehicle);
      requests.add(offer.request);
    }
  }
  for (const request of holds) if (!isOpen(request)) refusals.push({ reason: 'request-not-waiting', request });
  const held = [...new Set(holds.filter(isOpen))];
  if (vehicles.size + held.length === 0) return { events: [], refusals };
  return { events: [{ type: 'RidesOffered', vehicles: [...vehicles], requests: [...requests], held }], refusals };
}
