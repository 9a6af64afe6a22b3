import { roundTo } from '../../shared/collections.ts';
import type { Driving } from '../../shared/domain/driving.ts';
import { evenShare } from '../../shared/random.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import type { Streets } from '../../shared/scenario/streets-schema.ts';
import { type Access, accessOf, fixedShare } from '../../shared/streets/driving.ts';
import { graphOf, type Network } from '../../shared/streets/graph.ts';
import { Router } from '../../shared/streets/router.ts';
import { hourOf, type ReplayedTrip } from '../window.ts';
import { type Lesson, SpeedModel } from './speed-model.ts';

/** Each round routes a share of the trips on the speeds so far, and learns from them and from the round before. */
const ROUNDS = [0.04, 0.06, 0.1, 0.15, 0.25, 0.4];
const PASSES = 10;
/** The hours' factors are set last, on paths that the final speeds give, as a router favours the edges that err low. */
const LAST_SHARE = 0.15;
/** A search costs about the square root of the nodes, so a large graph learns from fewer trips. */
const MOST_TRIPS = { ever: 100_000, timesRootOfNodes: 12_000_000 };
/** A small history is routed whole in every round. */
const FEWEST_ROUTED = 3000;
const SHORTEST_KM = 0.3;
/** A ride that is longer than this many straight lines, and a km, was a round trip. */
const LONGEST_DETOUR = 2.5;

export interface Speeds {
  readonly speeds: Streets['speeds'];
  readonly kmFactor: number;
  readonly hourFactors: Float64Array;
  /** The number of trips that taught them. */
  readonly trips: number;
}

interface Ride extends Access, Pick<Lesson, 'band' | 'hour' | 'seconds'> {
  readonly km: number;
}

/** `bandOf` and `offStreets` go by the hour of the day. A trip in an hour with no band teaches nothing. */
export function learnSpeeds(
  network: Network,
  trips: readonly ReplayedTrip[],
  bandOf: readonly number[],
  offStreets: (hour: number) => Driving,
): Speeds {
  const graph = graphOf(network);
  const most = Math.min(
    MOST_TRIPS.ever,
    MOST_TRIPS.timesRootOfNodes / Math.sqrt(graph.size) / Math.max(1, graph.size / 50_000),
  );
  const rides = trips.flatMap((trip, at): Ride[] => {
    const [from, to, hour] = [trip.originPoint as Point, trip.destinationPoint as Point, hourOf(trip.atMinute)];
    const straightKm = kmBetween(from, to);
    const isPlain = straightKm >= SHORTEST_KM && trip.distanceKm <= LONGEST_DETOUR * straightKm + 1;
    const access =
      isPlain &&
      bandOf[hour] >= 0 &&
      evenShare(at) < most / trips.length &&
      accessOf(graph, from, to, offStreets(hour));
    const seconds = access ? 60 * (trip.minutes - access.before.minutes - access.after.minutes) : 0;
    return access && seconds > 0
      ? [{ ...access, band: bandOf[hour], hour, seconds, km: trip.distanceKm - access.before.km - access.after.km }]
      : [];
  });
  const model = new SpeedModel(network, Math.max(...bandOf) + 1);
  let dealt = 0;
  let km = { recorded: 0, routed: 0 };
  const route = (share: number): Lesson[] => {
    const [first, width] = [dealt, Math.max(share, FEWEST_ROUTED / rides.length)];
    dealt += width;
    km = { recorded: 0, routed: 0 };
    const chosen = rides.filter((_, at) => (evenShare(at) - (first % 1) + 1) % 1 < width);
    return model.seconds.flatMap((edgeSeconds, band) => {
      const router = new Router(graph, edgeSeconds);
      return chosen.flatMap((ride) => {
        const edges: number[] = [];
        if (ride.band !== band || !router.find(ride.source, ride.target, edges)) return [];
        km.recorded += ride.km;
        km.routed += router.metres / 1000;
        const { hour, seconds } = ride;
        return { edges: Int32Array.from(edges), band, hour, seconds, fixedShare: fixedShare(router.metres) };
      });
    });
  };
  let before: Lesson[] = [];
  for (const share of ROUNDS) {
    const fresh = route(share);
    const lessons = fresh.length < rides.length ? [...before, ...fresh] : fresh;
    for (let pass = 0; pass < PASSES; pass++) {
      model.learn(lessons);
      if (pass % 3 === 2) model.learn(lessons, true);
    }
    before = fresh;
  }
  const last = route(LAST_SHARE);
  for (let pass = 0; pass < PASSES; pass++) model.learn(last, true);
  const fixedSeconds = roundTo(model.fixedSeconds, 1);
  const speeds = model.seconds.map((seconds) => ({
    seconds: Array.from(seconds, (each) => roundTo(each, 1)),
    fixedSeconds,
  }));
  const kmFactor = roundTo(Math.min(2, Math.max(0.5, km.recorded / km.routed || 1)), 3);
  return { speeds, kmFactor, hourFactors: model.hourFactors, trips: rides.length };
}
