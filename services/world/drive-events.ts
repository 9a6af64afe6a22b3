// Writes itineraries as the log stores them. `changesOf` reads them back.
import type { EventOf, Move, Ride } from '../../shared/domain/events.ts';
import { bookingsOf, type Itinerary, lastStopOf } from '../../shared/domain/itinerary.ts';

export function ridesIn(itineraries: readonly Itinerary[]): Ride[] {
  return itineraries.flatMap((itinerary) =>
    bookingsOf(itinerary).map(({ request, pickup, dropoff }) => ({
      vehicle: itinerary.vehicle,
      request: request.id,
      pickupSteps: pickup.dueStep - itinerary.startStep,
      rideSteps: dropoff.dueStep - pickup.dueStep,
      expectedSteps: dropoff.expectedStep - itinerary.startStep,
      pickupKm: pickup.km,
      rideKm: dropoff.km,
    })),
  );
}

export function movesIn(itineraries: readonly Itinerary[]): Move[] {
  return itineraries.flatMap((itinerary) => {
    const { vehicle, startStep } = itinerary;
    const { task, place, dueStep, expectedStep, km, via } = lastStopOf(itinerary);
    if ('request' in task) return [];
    task.kind satisfies 'stand' | 'charge'; // Any other kind needs a key of its own, or is read back as a stand.
    const steps = dueStep - startStep;
    const move: Move = { vehicle, to: place.zone, steps, expectedSteps: expectedStep - startStep, km };
    if (place.point) move.point = place.point;
    if (via) move.via = [...via];
    return move;
  });
}

export function visitsIn(itineraries: readonly Itinerary[]): EventOf<'AvsSentToCharge'>['visits'] {
  return itineraries.flatMap((itinerary) => {
    const { task } = lastStopOf(itinerary);
    return task.kind === 'charge'
      ? { depot: task.depot, untilKwh: task.untilKwh, ...(task.towed && { towed: task.towed }) }
      : [];
  });
}
