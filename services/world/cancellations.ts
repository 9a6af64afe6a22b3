// A matched passenger cancels if the vehicle has not reached them within their own limit.

import { roundTo } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { roadsOf } from '../../shared/domain/fleet-roads.ts';
import { cancellationOf, type Itinerary, kmOf, lastStopOf, type Stop } from '../../shared/domain/itinerary.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { stepAfter, tidyMinute, wantedMinuteOf } from '../../shared/domain/waits.ts';

/**
 * The ride as it will turn out. Like its travel times, a cancellation is settled at the match, and no decider is told:
 * the vehicle is still expected when the whole ride would have ended.
 */
export function withCancellation(itinerary: Itinerary, city: City): Itinerary {
  const [{ task, place, km, times }] = itinerary.stops;
  if (task.kind !== 'pickup' || !times || task.request.cancelsAfterMinutes === undefined) return itinerary;
  const { request } = task;
  const { accepted = 0, departed, arrived } = times;
  const limit = wantedMinuteOf(request, city.stepMinutes) + task.request.cancelsAfterMinutes;
  const done = Math.max(accepted, tidyMinute(limit, city.stepMinutes));
  if (done >= arrived) return itinerary;

  const { fleet, from, startStep } = itinerary;
  const stopped = Math.max(departed, done);
  const share = stopped > departed ? (stopped - departed) / (arrived - departed) : 0;
  const roads = roadsOf(city, startStep, fleet);
  const kmInVain = roundTo(share * km, 3);
  const stop: Stop = {
    task: { kind: 'cancelled', request, sparedKm: roundTo(Math.max(0, kmOf(itinerary) - kmInVain), 6) },
    place: share > 0 ? city.space.partWay(roads, from, place, share) : from,
    km: kmInVain,
    dueStep: Math.max(startStep + 1, stepAfter(stopped, city.stepMinutes)),
    expectedStep: lastStopOf(itinerary).expectedStep,
    times: { accepted, departed, arrived: stopped, done },
  };
  return { ...itinerary, stops: [stop], firmStops: 1 };
}

/** Tells of the cancellations among the vehicles that now come free. */
export function cancellationsAmong({ itineraries }: WorldState, arriving: readonly number[]): WorldEvent[] {
  const requests: number[] = [];
  const vehicles: number[] = [];
  for (const vehicle of arriving) {
    const cancellation = cancellationOf(itineraries.get(vehicle));
    if (!cancellation) continue;
    requests.push(cancellation.task.request.id);
    vehicles.push(vehicle);
  }
  return vehicles.length > 0 ? [{ type: 'RidesCancelled', requests, vehicles }] : [];
}
