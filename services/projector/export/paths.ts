import { roundTo, sum } from '../../../shared/collections.ts';
import type { WorldEvent } from '../../../shared/domain/events.ts';
import { AV, type WorldState, waitingRequest } from '../../../shared/domain/state.ts';
import { minuteOfDay } from '../../../shared/scenario/clock.ts';
import type { Scenario, Zone } from '../../../shared/scenario/schema.ts';

/** For a scenario that has no date. */
const DEFAULT_DATE = '2024-01-01';

interface Leg {
  readonly vehicle: number;
  readonly activity: 'pickup' | 'ride' | 'move';
  readonly request: number | null;
  readonly km: number;
  readonly zones: readonly [from: number, to: number];
  readonly steps: readonly [from: number, to: number];
}

/** Why a scenario's paths cannot be drawn, if they cannot. */
export function whyNoPaths({ zones }: Scenario): string | undefined {
  const missing = zones.filter((zone) => !centreOf(zone));
  if (missing.length === 0) return undefined;
  return `${missing.length} of the ${zones.length} zones, such as "${missing[0].id}", have no coordinates`;
}

/** Turns an event, with the state before it, into GeoJSON features in the form that kepler.gl animates as trips. */
export function pathFeatures({ zones, clock }: Scenario): (event: WorldEvent, state: WorldState) => object[] {
  const centres = zones.map((zone) => (centreOf(zone) as number[]).map((degrees) => roundTo(degrees, 6)));
  const startSeconds = Date.parse(clock.date ?? DEFAULT_DATE) / 1000 + 60 * minuteOfDay(clock.start);
  const secondsAt = (step: number): number => Math.round(startSeconds + 60 * step * clock.stepMinutes);
  return (event, state) =>
    legsOf(event, state).map(({ vehicle, activity, request, km, zones: ends, steps }) => {
      const fleet = state.vehicles.fleet[vehicle] === AV ? 'av' : 'hv';
      const [origin, destination] = ends.map((zone) => zones[zone].id);
      const coordinates = ends.map((zone, end) => [...centres[zone], 0, secondsAt(steps[end])]);
      return {
        type: 'Feature',
        properties: { vehicle, fleet, activity, request, origin, destination, km },
        geometry: { type: 'LineString', coordinates },
      };
    });
}

function legsOf(event: WorldEvent, state: WorldState): Leg[] {
  const { step, vehicles } = state;
  const legs: Leg[] = [];
  for (const { vehicle, request, pickupSteps, rideSteps, pickupKm, rideKm } of 'rides' in event ? event.rides : []) {
    const { origin, destination } = waitingRequest(state, request);
    const [from, boarding, arrival] = [vehicles.zone[vehicle], step + pickupSteps, step + pickupSteps + rideSteps];
    if (pickupSteps > 0) {
      legs.push({ vehicle, activity: 'pickup', request, km: pickupKm, zones: [from, origin], steps: [step, boarding] });
    }
    legs.push({
      vehicle,
      activity: 'ride',
      request,
      km: rideKm,
      zones: [origin, destination],
      steps: [boarding, arrival],
    });
  }
  for (const { vehicle, to, steps, km } of 'moves' in event ? event.moves : []) {
    const from = vehicles.zone[vehicle];
    legs.push({ vehicle, activity: 'move', request: null, km, zones: [from, to], steps: [step, step + steps] });
  }
  return legs;
}

/** A zone's own centre, or else the mean of its outline's corners. */
function centreOf({ longitude, latitude, polygons }: Zone): number[] | undefined {
  if (longitude !== undefined && latitude !== undefined) return [longitude, latitude];
  const corners = polygons?.[0]?.[0]?.slice(1);
  return corners && [0, 1].map((axis) => sum(corners.map((corner) => corner[axis])) / corners.length);
}
