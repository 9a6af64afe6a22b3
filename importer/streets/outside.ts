import { groupBy, sum } from '../../shared/collections.ts';
import { KM_PER_DEGREE, kmBetween, kmPerDegreeEast, type Point } from '../../shared/scenario/point.ts';
import { PointIndex } from '../../shared/scenario/point-index.ts';
import { KIND } from '../../shared/scenario/streets-schema.ts';
import { DETOUR } from '../learn/rules-of-thumb.ts';
import { addEdge, type DraftGraph, pointIn } from './draft.ts';

const SQUARE_KM = 1;
const FEWEST_ENDS = 3;
const MOST_PLACES = 1000;
const NEIGHBOURS = 5;
const GATES = 2;

/**
 * Gives the squares where trips end off the streets, such as an airport's, a node each. It is joined to its neighbours,
 * to the nearest street, and to the motorways that the map's edge has cut. So those ways learn their speeds as streets do.
 */
export function addOutsidePlaces(draft: DraftGraph, isJoined: Uint8Array, ends: readonly Point[]): void {
  const { from, to, kind } = draft.edges;
  const places = busiestSquares(ends);
  const [hasIn, hasOut] = [new Set(to), new Set(from)];
  const motorways = [...kind.keys()].filter((edge) => kind[edge] === KIND.motorway);
  const nearestAmong = (nodes: readonly number[]): ((point: Point, count: number) => number[]) => {
    const index = new PointIndex(nodes.map((node) => pointIn(draft, node)));
    return (point, count) => index.nearest(point, count).map((at) => nodes[at]);
  };
  const streets = nearestAmong([...isJoined.keys()].filter((node) => isJoined[node]));
  const exits = nearestAmong(motorways.map((edge) => to[edge]).filter((node) => !hasOut.has(node)));
  const entries = nearestAmong(motorways.map((edge) => from[edge]).filter((node) => !hasIn.has(node)));
  const nodes = places.map(([longitude, latitude]) => {
    draft.latitude.push(latitude);
    return draft.longitude.push(longitude) - 1;
  });
  const others = nearestAmong(nodes);
  const join = (a: number, b: number): void => {
    if (a !== b) addEdge(draft, a, b, 1000 * DETOUR * kmBetween(pointIn(draft, a), pointIn(draft, b)), KIND.outside);
  };
  for (const [at, node] of nodes.entries()) {
    const near = [...streets(places[at], 1), ...others(places[at], NEIGHBOURS + 1)];
    for (const other of [...near, ...entries(places[at], GATES)]) join(node, other);
    for (const other of [...near, ...exits(places[at], GATES)]) join(other, node);
  }
}

function busiestSquares(ends: readonly Point[]): Point[] {
  const eastKm = kmPerDegreeEast(ends[0]?.[1] ?? 0);
  const squareOf = ([east, north]: Point): string =>
    `${Math.floor((east * eastKm) / SQUARE_KM)} ${Math.floor((north * KM_PER_DEGREE) / SQUARE_KM)}`;
  return [...groupBy(ends, squareOf).values()]
    .filter((own) => own.length >= FEWEST_ENDS)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PLACES)
    .map((own) => [0, 1].map((axis) => sum(own.map((end) => end[axis])) / own.length) as Point);
}
