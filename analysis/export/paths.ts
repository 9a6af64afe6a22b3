import { roundTo, sum } from '../../shared/collections.ts';
import type { Changes } from '../../shared/domain/changes-of.ts';
import { type Itinerary, isCruise, type Leg, legsOf, type Task } from '../../shared/domain/itinerary.ts';
import { AV } from '../../shared/domain/state.ts';
import { minuteOfDay } from '../../shared/scenario/clock.ts';
import type { Scenario, Zone } from '../../shared/scenario/schema.ts';
import { routesOf } from '../../shared/streets/routes.ts';

/** For a scenario that has no date. */
const DEFAULT_DATE = '2024-01-01';

const ACTIVITIES: Record<Task['kind'], string> = {
  pickup: 'pickup',
  dropoff: 'ride',
  cancelled: 'pickup',
  stand: 'move',
  charge: 'move',
};

/** Why a scenario's paths cannot be drawn, if they cannot. */
export function whyNoPaths({ zones }: Scenario): string | undefined {
  const missing = zones.filter((zone) => !centreOf(zone));
  if (missing.length === 0) return undefined;
  return `${missing.length} of the ${zones.length} zones, such as "${missing[0].id}", have no coordinates`;
}

/** The itineraries that an event makes certain. A cruise may be cut short, so it is certain only once it has ended. */
export function settledBy({ started, cut, finished }: Changes): Itinerary[] {
  return [...started.filter((itinerary) => !isCruise(itinerary)), ...cut.map(({ driven }) => driven), ...finished];
}

/** Turns an itinerary into GeoJSON features, one for each drive, in the form that kepler.gl animates as trips. */
export function pathFeatures(scenario: Scenario): (itinerary: Itinerary) => object[] {
  const { zones, clock } = scenario;
  const routeAt = routesOf(scenario);
  const centres = zones.map((zone) => (centreOf(zone) as number[]).map((degrees) => roundTo(degrees, 6)));
  const startSeconds = Date.parse(clock.date ?? DEFAULT_DATE) / 1000 + 60 * minuteOfDay(clock.start);
  const secondsAt = (minute: number): number => Math.round(startSeconds + 60 * minute);
  const lineOf = ({ from, startStep, stop: { place: to, dueStep, times } }: Leg): number[][] => {
    const first = [
      ...(from.point ?? centres[from.zone]),
      0,
      secondsAt(times?.departed ?? startStep * clock.stepMinutes),
    ];
    const last = [...(to.point ?? centres[to.zone]), 0, secondsAt(times?.arrived ?? dueStep * clock.stepMinutes)];
    const route = from.point && to.point && routeAt(startStep, from.point, to.point);
    if (route?.edges.length) {
      return route.points.map((point, at) => [
        ...point,
        0,
        Math.round(first[3] + route.shares[at] * (last[3] - first[3])),
      ]);
    }
    // kepler.gl 2 takes no line of fewer than three points.
    return [first, first.map((value, axis) => roundTo((value + last[axis]) / 2, axis < 2 ? 6 : 0)), last];
  };
  return (itinerary) =>
    legsOf(itinerary)
      .filter(isDriven)
      .map((leg) => {
        const { task, place, km } = leg.stop;
        const properties = {
          vehicle: itinerary.vehicle,
          fleet: itinerary.fleet === AV ? 'av' : 'hv',
          activity: ACTIVITIES[task.kind],
          request: 'request' in task ? task.request.id : null,
          origin: zones[leg.from.zone].id,
          destination: zones[place.zone].id,
          km,
          ...(task.kind === 'cancelled' && { cancelled: true }),
        };
        return { type: 'Feature', properties, geometry: { type: 'LineString', coordinates: lineOf(leg) } };
      });
}

/** A pickup of less than half a step takes no time, but is still a drive. One that is cancelled in time is none. */
function isDriven({ startStep, stop: { km, dueStep, times } }: Leg): boolean {
  return km > 0 || (times ? times.arrived > times.departed : dueStep > startStep);
}

/** A zone's own centre, or else the mean of its outline's corners. */
function centreOf({ longitude, latitude, polygons }: Zone): number[] | undefined {
  if (longitude !== undefined && latitude !== undefined) return [longitude, latitude];
  const corners = polygons?.[0]?.[0]?.slice(1);
  return corners && [0, 1].map((axis) => sum(corners.map((corner) => corner[axis])) / corners.length);
}
