import type { City } from '../../shared/domain/city.ts';
import { electricAvsOf } from '../../shared/domain/energy.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import { IDLE, placeOf, visitOf, type WorldState } from '../../shared/domain/state.ts';
import type { Battery, ControlObservation } from '../../shared/protocol/decisions.ts';
import { chargeOf } from './batteries.ts';
import { isAtDepot, plugDiaryOf } from './depots.ts';

/** What the controller sees of batteries and depots, which is nothing unless the AVs are electric. */
export function observeEnergy(state: WorldState, city: City): Pick<ControlObservation, 'batteries' | 'depots'> {
  if (!state.energy) return {};
  const batteries = electricAvsOf(state).map((vehicle): Battery => {
    const visit = visitOf(state, vehicle);
    return {
      vehicle,
      kwh: chargeOf(state, vehicle) as number,
      activity: activityOf(state, vehicle),
      onShift: state.vehicles.onShift[vehicle] === 1,
      ...placeOf(state, vehicle),
      ...(visit && { depot: visit.depot }),
    };
  });
  const { freeInSteps } = plugDiaryOf(state, city);
  return { batteries, depots: rangeOf(city).depots.map((depot, at) => ({ ...depot, freeInSteps: freeInSteps[at] })) };
}

function activityOf(state: WorldState, vehicle: number): Battery['activity'] {
  if (state.energy?.plugged.has(vehicle)) return 'plugged';
  if (visitOf(state, vehicle)) return isAtDepot(state, vehicle) ? 'queued' : 'to-depot';
  return state.vehicles.status[vehicle] === IDLE ? 'idle' : 'busy';
}
