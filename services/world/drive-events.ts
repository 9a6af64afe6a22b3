// Writes itineraries as the log stores them. `changesOf` reads them back.
import type { EventOf, Move, Ride } from '../../shared/domain/events.ts';
import {
  type Booking,
  bookingsOf,
  cancellationOf,
  type Itinerary,
  lastStopOf,
  type Stop,
  type TaskOf,
} from '../../shared/domain/itinerary.ts';

export function ridesIn(itineraries: readonly Itinerary[]): Ride[] {
  return itineraries.flatMap((itinerary) => {
    const cancellation = cancellationOf(itinerary);
    return cancellation
      ? cancelledRideOf(itinerary, cancellation)
      : bookingsOf(itinerary).map((booking) => rideOf(itinerary, booking));
  });
}

function rideOf({ vehicle, startStep }: Itinerary, { request, pickup, dropoff }: Booking): Ride {
  const ride: Ride = {
    vehicle,
    request: request.id,
    pickupSteps: pickup.dueStep - startStep,
    rideSteps: dropoff.dueStep - pickup.dueStep,
    expectedSteps: dropoff.expectedStep - startStep,
    pickupKm: pickup.km,
    rideKm: dropoff.km,
  };
  if (!pickup.times || !dropoff.times) return ride;
  ride.acceptedMinute = pickup.times.accepted;
  ride.departedMinute = pickup.times.departed;
  ride.arrivedMinute = pickup.times.arrived;
  ride.pickupMinute = pickup.times.done;
  ride.dropoffMinute = dropoff.times.done;
  return ride;
}

function cancelledRideOf({ vehicle, startStep }: Itinerary, stop: Stop<TaskOf<'cancelled'>>): Ride {
  const { task, place, times } = stop;
  return {
    vehicle,
    request: task.request.id,
    pickupSteps: stop.dueStep - startStep,
    rideSteps: 0,
    expectedSteps: stop.expectedStep - startStep,
    pickupKm: stop.km,
    rideKm: 0,
    acceptedMinute: times?.accepted,
    departedMinute: times?.departed,
    cancelledMinute: times?.done,
    sparedKm: task.sparedKm,
    cancelledZone: place.zone,
    ...(place.point && { cancelledPoint: place.point }),
  };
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
