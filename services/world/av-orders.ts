import type { WorldEvent } from '../../shared/domain/events.ts';
import { emptyMovesOf, type Itinerary, isQueued, requestsOf } from '../../shared/domain/itinerary.ts';
import { AV, type WorldState } from '../../shared/domain/state.ts';
import type { AvOrders } from '../../shared/protocol/inputs.ts';
import type { InputIndex } from '../../shared/store/input-index.ts';

/** A step's orders for the AVs, in the ids that the outside knows. `before` is the state at its start. */
export function avOrdersOf(
  before: WorldState,
  started: readonly Itinerary[],
  events: readonly WorldEvent[],
  index: InputIndex,
): AvOrders {
  const idOf = (zone: number): string => before.scenario.zones[zone].id;
  const rides: AvOrders['rides'] = [];
  const moves: AvOrders['moves'] = [];
  const charges: NonNullable<AvOrders['charges']> = [];
  for (const itinerary of started.filter(({ fleet }) => fleet === AV)) {
    const { vehicle } = itinerary;
    const from = idOf(itinerary.from.zone);
    const fromPoint = itinerary.from.point;
    for (const request of requestsOf(itinerary)) {
      const { id, origin, destination, originPoint, destinationPoint } = request;
      const ends = { origin: idOf(origin), destination: idOf(destination) };
      const points = fromPoint && { fromPoint, originPoint, destinationPoint };
      const turn = isQueued(itinerary.stops[0]) && { queued: true };
      rides.push({ vehicle, request: id, input: index.idOfRequest(id), from, ...ends, ...points, ...turn });
    }
    for (const { stop } of emptyMovesOf(itinerary)) {
      const { task, place } = stop;
      const to = { to: idOf(place.zone), ...(place.point && { toPoint: place.point }) };
      if (task.kind === 'charge') charges.push({ vehicle, depot: task.depot, ...to, untilKwh: task.untilKwh });
      else if (task.kind === 'stand') moves.push({ vehicle, from, ...to, ...(fromPoint && { fromPoint }) });
      else task.kind satisfies 'pickup' | 'dropoff' | 'cancelled'; // A new kind of stop needs an order of its own.
    }
  }
  const stopCharging = events.flatMap((event) => (event.type === 'ChargingEnded' ? event.vehicles : []));
  return {
    step: before.step,
    rides,
    moves,
    ...(charges.length > 0 && { charges }),
    ...(stopCharging.length > 0 && { stopCharging }),
  };
}
