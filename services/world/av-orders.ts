import type { Request, WorldEvent } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { AvOrders } from '../../shared/protocol/inputs.ts';
import type { InputIndex } from '../../shared/store/input-index.ts';

/** A stored step's orders for the AVs, in the ids that the outside knows. `before` is the state at its start. */
export function avOrdersOf(before: WorldState, events: readonly WorldEvent[], index: InputIndex): AvOrders {
  const requests = new Map<number, Request>(before.waiting);
  const located = new Map<number, number>();
  const idOf = (zone: number): string => before.scenario.zones[zone].id;
  const placeOf = (vehicle: number): string => idOf(located.get(vehicle) ?? before.vehicles.zone[vehicle]);
  for (const event of events) {
    if (event.type === 'RequestsReceived') for (const request of event.requests) requests.set(request.id, request);
    if (event.type === 'VehiclesLocated') for (const { vehicle, zone } of event.located) located.set(vehicle, zone);
  }
  const { rides = [], moves = [] } = events.find((event) => event.type === 'AvsDispatched') ?? {};
  return {
    step: before.step,
    rides: rides.map(({ vehicle, request }) => {
      const trip = requests.get(request) as Request;
      const [origin, destination] = [idOf(trip.origin), idOf(trip.destination)];
      return { vehicle, request, input: index.idOfRequest(request), from: placeOf(vehicle), origin, destination };
    }),
    moves: moves.map(({ vehicle, to }) => ({ vehicle, from: placeOf(vehicle), to: idOf(to) })),
  };
}
