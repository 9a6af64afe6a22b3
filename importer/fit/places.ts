import { groupBy, quantile, roundTo, sum, times } from '../../shared/collections.ts';
import type { Driving } from '../../shared/domain/driving.ts';
import { KM_PER_DEGREE, kmBetween, kmPerDegreeEast, type Point, pointAt } from '../../shared/scenario/point.ts';
import { nearestOf, PointIndex } from '../../shared/scenario/point-index.ts';
import type { Matrix } from '../../shared/scenario/schema.ts';
import type { ReplayedTrip } from '../window.ts';

/** Places are squares of this size, doubled until they are few enough. It does not depend on the zones. */
const FINEST_KM = 0.5;
const MOST_PLACES = 600;
/** A square with a smaller share of all pickups is left to its neighbours. */
const SMALLEST_SHARE = 1e-4;
const SPOTS_PER_ZONE = 100;

/** Where drivers' habits are learned. */
export interface Places {
  readonly list: readonly { readonly zone: number; readonly point?: Point; readonly weight: number }[];
  at(zone: number, point?: Point): number;
  /** The drive between two of them. */
  minutes(from: number, to: number): number;
}

/** A place is the mean of the pickups in a square. */
export function placesOfPoints(trips: readonly ReplayedTrip[], driving: Driving): Places {
  const eastKm = kmPerDegreeEast(Math.round((trips[0].originPoint as Point)[1]));
  let squares: ReplayedTrip[][] = [];
  for (let km = FINEST_KM; squares.length === 0 || squares.length > MOST_PLACES; km *= 2) {
    const bySquare = groupBy(trips, (trip) => {
      const [east, north] = trip.originPoint as Point;
      return Math.floor((east * eastKm) / km) * 1e6 + Math.floor((north * KM_PER_DEGREE) / km);
    });
    squares = [...bySquare.values()].filter((own) => own.length >= SMALLEST_SHARE * trips.length);
  }
  const list = squares.map((own) => {
    const mean = (axis: number): number => sum(own.map((trip) => (trip.originPoint as Point)[axis])) / own.length;
    const point = pointAt(mean(0), mean(1));
    const [central] = new PointIndex(own.map((trip) => trip.originPoint as Point)).nearest(point, 1);
    return { zone: own[central].origin, point, weight: own.length };
  });
  const nearest = nearestOf(list.map(({ point }) => point));
  return {
    list,
    at: (_, point) => nearest(point as Point),
    minutes: (from, to) => driving.between(list[from].point, list[to].point).minutes,
  };
}

export function placesOfZones(minutes: Matrix): Places {
  return {
    list: minutes.map((_, zone) => ({ zone, weight: 1 })),
    at: (zone) => zone,
    minutes: (from, to) => (from === to ? 0 : minutes[from][to]),
  };
}

/** How far pickups lie from their places, to the east and to the north alike. Drivers who cruise are no closer to them. */
export function scatterKmOf(trips: readonly ReplayedTrip[], { list, at }: Places): number {
  const kms = trips.flatMap(({ origin, originPoint }) => {
    const place = list[at(origin, originPoint)].point;
    return originPoint && place ? kmBetween(originPoint, place) : [];
  });
  // The median distance of a round normal scatter is this many of its standard deviations.
  return roundTo(quantile(kms, 0.5) / Math.sqrt(2 * Math.LN2) || 0, 2);
}

/** For each zone, an even sample of the recorded points where its trips start or, if none does, where they end. */
export function spotsOf(trips: readonly ReplayedTrip[], zones: number): (Point[] | undefined)[] {
  const [starts, ends] = times(2, () => times(zones, (): Point[] => []));
  for (const { origin, destination, originPoint, destinationPoint } of trips) {
    if (originPoint) starts[origin].push(originPoint);
    if (destinationPoint) ends[destination].push(destinationPoint);
  }
  return starts.map((own, zone) => {
    const points = own.length > 0 ? own : ends[zone];
    const count = Math.min(points.length, SPOTS_PER_ZONE);
    return count > 0 ? times(count, (at) => points[Math.floor((at * points.length) / count)]) : undefined;
  });
}
