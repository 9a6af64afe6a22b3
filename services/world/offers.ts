// The controller may offer a request to one driver, or keep it from all of them. Drivers still choose for themselves.
import type { Refusal, WorldEvent } from '../../shared/domain/events.ts';
import { HV, IDLE, isFinishing, type WorldState } from '../../shared/domain/state.ts';
import type { Assignment, ControlDecision } from '../../shared/protocol/decisions.ts';

/** A driver gets one offer in a step, and a request is offered or held once. Of two that conflict, the first counts. */
export function checkRideOffers(
  state: WorldState,
  { offers = [], holds = [] }: ControlDecision,
): { events: WorldEvent[]; refusals: Refusal[] } {
  const refusals: Refusal[] = [];
  const [vehicles, requests] = [new Set<number>(), new Set<number>()];
  const { fleet, status, onShift } = state.vehicles;
  const isOpen = (request: number): boolean => state.waiting.has(request) && !requests.has(request);
  const faultOf = ({ vehicle, request }: Assignment): Refusal['reason'] | undefined => {
    if (fleet[vehicle] !== HV) return fleet[vehicle] === undefined ? 'unknown-vehicle' : 'wrong-fleet';
    if (!onShift[vehicle]) return 'vehicle-off-shift';
    if (vehicles.has(vehicle) || !(status[vehicle] === IDLE || isFinishing(state, vehicle))) return 'vehicle-busy';
    return isOpen(request) ? undefined : 'request-not-waiting';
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
