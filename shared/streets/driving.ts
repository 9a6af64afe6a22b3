import { perObject, RecentCache } from '../collections.ts';
import type { Drive, Driving, Route } from '../domain/driving.ts';
import { kmBetween, type Point } from '../scenario/point.ts';
import type { Streets } from '../scenario/streets-schema.ts';
import { graphOf, type StreetGraph } from './graph.ts';
import { Router } from './router.ts';

/** A point this near to a node counts as at it: the way there is as often saved as added. */
const AT_NODE_KM = 0.15;
const FIXED_METRES = 1000;
const NO_DRIVE: Drive = { minutes: 0, km: 0 };

/** Where a drive joins the streets and leaves them, and the drives off them at each end. */
export interface Access {
  readonly source: number;
  readonly target: number;
  readonly before: Drive;
  readonly after: Drive;
}

export function legTo(graph: StreetGraph, node: number, point: Point, offStreets: Driving): Drive {
  return graph.kmTo(node, point) <= AT_NODE_KM ? NO_DRIVE : offStreets.between(point, graph.pointOf(node));
}

/** Nothing if the points are nearer to each other than to the streets. */
export function accessOf(graph: StreetGraph, from: Point, to: Point, offStreets: Driving): Access | undefined {
  const source = graph.nodeAt(from);
  const target = graph.nodeAt(to);
  if (source === target || kmBetween(from, to) <= graph.kmTo(source, from) + graph.kmTo(target, to)) return undefined;
  return {
    source,
    target,
    before: legTo(graph, source, from, offStreets),
    after: legTo(graph, target, to, offStreets),
  };
}

export function fixedShare(metres: number): number {
  return Math.min(1, metres / FIXED_METRES);
}

const routersOf = perObject((_: Streets) => new RecentCache<number, Router>(3));

export function routerOf(streets: Streets, speeds: number): Router {
  return routersOf(streets).get(speeds, () => new Router(graphOf(streets), streets.speeds[speeds].seconds));
}

/** Drives take the quickest way on the streets. `offStreets` times what lies beyond them. */
export function drivingOnStreets(
  streets: Streets,
  { speeds, factor }: { speeds: number; factor: number },
  offStreets: Driving,
): Required<Driving> {
  const { seconds, fixedSeconds } = streets.speeds[speeds];
  const kmPerMetre = (streets.kmFactor ?? 1) / 1000;
  let router: Router | undefined;
  const find = (from: Point, to: Point, edges?: number[]): Access | undefined => {
    router ??= routerOf(streets, speeds);
    const access = accessOf(graphOf(streets), from, to, offStreets);
    return access && router.find(access.source, access.target, edges) ? access : undefined;
  };
  const driveOf = ({ before, after }: Access): Drive => {
    const { seconds: driven, metres } = router as Router;
    const minutes = (factor * (driven + fixedSeconds * fixedShare(metres))) / 60;
    return { minutes: before.minutes + minutes + after.minutes, km: before.km + kmPerMetre * metres + after.km };
  };
  return {
    between(from, to) {
      const access = find(from, to);
      return access ? driveOf(access) : offStreets.between(from, to);
    },
    route(from, to): Route {
      const edges: number[] = [];
      const access = find(from, to, edges);
      if (!access) return { ...offStreets.between(from, to), edges, points: [from, to], shares: [0, 1] };
      const graph = graphOf(streets);
      const points = [from, graph.pointOf(access.source)];
      const passed = [0, 60 * access.before.minutes];
      for (const edge of edges.reverse()) {
        points.push(graph.pointOf(streets.edges.to[edge]));
        passed.push(passed[passed.length - 1] + factor * seconds[edge]);
      }
      const total = passed[passed.length - 1] + 60 * access.after.minutes || 1;
      const { minutes, km } = driveOf(access);
      return { minutes, km, edges, points: [...points, to], shares: [...passed.map((time) => time / total), 1] };
    },
  };
}
