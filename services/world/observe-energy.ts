import type { City } from '../../shared/domain/city.ts';
import { electricAvsOf } from '../../shared/domain/energy.ts';
import { cancellationOf } from '../../shared/domain/itinerary.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import { destinationOf, type Place } from '../../shared/domain/space.ts';
import { IDLE, placeOf, visitOf, type WorldState } from '../../shared/domain/state.ts';
import type { Battery, ControlObservation } from '../../shared/protocol/decisions.ts';
import { chargeOf } from './batteries.ts';
import { isAtDepot, plugDiaryOf } from './depots.ts';

/** What the controller sees of batteries and depots, which is nothing unless the AVs are electric. */
export function observeEnergy(state: WorldState, city: City): Pick<ControlObservation, 'batteries' | 'depots'> {
  if (!state.energy) return {};
  const batteries = electricAvsOf(state).map((vehicle): Battery => {
    const visit = visitOf(state, vehicle);
    const { kwh, place } = expectedOf(state, vehicle);
    return {
      vehicle,
      kwh,
      activity: activityOf(state, vehicle),
      onShift: state.vehicles.onShift[vehicle] === 1,
      ...place,
      ...(visit && { depot: visit.depot }),
    };
  });
  const { freeInSteps } = plugDiaryOf(state, city);
  return { batteries, depots: rangeOf(city).depots.map((depot, at) => ({ ...depot, freeInSteps: freeInSteps[at] })) };
}

/** After the drive that is under way. The controller foresees no cancellation, so it expects the whole ride. */
function expectedOf(state: WorldState, vehicle: number): { kwh: number; place: Place } {
  const kwh = chargeOf(state, vehicle) as number;
  const itinerary = state.itineraries.get(vehicle);
  const unforeseen = cancellationOf(itinerary)?.task;
  if (!itinerary || !unforeseen) return { kwh, place: placeOf(state, vehicle) };
  return { kwh: kwh - unforeseen.sparedKm * itinerary.kwhPerKm, place: destinationOf(unforeseen.request) };
}

function activityOf(state: WorldState, vehicle: number): Battery['activity'] {
  if (state.energy?.plugged.has(vehicle)) return 'plugged';
  if (visitOf(state, vehicle)) return isAtDepot(state, vehicle) ? 'queued' : 'to-depot';
  return state.vehicles.status[vehicle] === IDLE ? 'idle' : 'busy';
}
