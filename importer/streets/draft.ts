import { KM_PER_DEGREE, kmBetween, type Point } from '../../shared/scenario/point.ts';
import { cornersOf } from '../zones/geometry.ts';
import type { StreetMap, Way } from './ways.ts';

/** A bend is kept as a node if leaving it out would move the street by more than this. */
const BEND_KM = 0.008;

/** A graph that is still growing. Its nodes are places in the map's lists, and most of those have no edge. */
export interface DraftGraph {
  readonly longitude: number[];
  readonly latitude: number[];
  readonly edges: Record<'from' | 'to' | 'metres' | 'kind' | 'name', number[]>;
  readonly names: string[];
}

export function pointIn({ longitude, latitude }: Pick<DraftGraph, 'longitude' | 'latitude'>, node: number): Point {
  return [longitude[node], latitude[node]];
}

export function addEdge(
  { edges }: DraftGraph,
  from: number,
  to: number,
  metres: number,
  kind: number,
  name = -1,
): void {
  edges.from.push(from);
  edges.to.push(to);
  edges.metres.push(Math.min(1e6, Math.max(1, Math.round(metres))));
  edges.kind.push(kind);
  edges.name.push(name);
}

/** Cuts ways into straight edges, at their junctions and their larger bends. */
export function draftOf(map: StreetMap): DraftGraph {
  const { longitude, latitude, ways } = map;
  const draft: DraftGraph = {
    longitude,
    latitude,
    edges: { from: [], to: [], metres: [], kind: [], name: [] },
    names: [],
  };
  const isJunction = junctionsOf(map);
  const [names, joined] = [new Map<string | undefined, number>([[undefined, -1]]), new Set<number>()];
  for (const way of ways) {
    if (!names.has(way.name)) names.set(way.name, draft.names.push(way.name as string) - 1);
    const join = (from: number, to: number, metres: number): void => {
      const key = from * longitude.length + to;
      if (from === to || joined.has(key)) return;
      joined.add(key);
      addEdge(draft, from, to, metres, way.kind, names.get(way.name));
    };
    const points = way.nodes.map((node) => pointIn(map, node));
    const metres = lengthsAlong(points, way);
    const kept = way.nodes.length === 2 ? [0, 1] : keptOf(points, (at) => isJunction[way.nodes[at]] > 0);
    for (let next = 1; next < kept.length; next++) {
      const [first, last] = [kept[next - 1], kept[next]];
      join(way.nodes[first], way.nodes[last], metres[last] - metres[first]);
      if (!way.isOneWay) join(way.nodes[last], way.nodes[first], metres[last] - metres[first]);
    }
  }
  return draft;
}

/** A node with a third neighbour, or at a way's end. The two directions of one street make none. */
function junctionsOf({ longitude, ways }: StreetMap): Uint8Array {
  const [isJunction, neighbours] = [new Uint8Array(longitude.length), new Float64Array(longitude.length).fill(-1)];
  for (const { nodes } of ways) {
    isJunction[nodes[0]] = 1;
    isJunction[nodes[nodes.length - 1]] = 1;
    for (let at = 1; at < nodes.length - 1; at++) {
      const pair = Math.min(nodes[at - 1], nodes[at + 1]) * longitude.length + Math.max(nodes[at - 1], nodes[at + 1]);
      if (neighbours[nodes[at]] >= 0 && neighbours[nodes[at]] !== pair) isJunction[nodes[at]] = 1;
      neighbours[nodes[at]] = pair;
    }
  }
  return isJunction;
}

function lengthsAlong(points: readonly Point[], { metres: given }: Way): number[] {
  const metres = [0];
  for (let at = 1; at < points.length; at++) metres.push(metres[at - 1] + 1000 * kmBetween(points[at - 1], points[at]));
  const drawn = metres[metres.length - 1];
  // No street is much shorter than its drawing, so such a length is in another unit.
  return given && drawn > 0 && given > drawn / 2 ? metres.map((each) => (each * given) / drawn) : metres;
}

function keptOf(points: readonly Point[], isJunction: (at: number) => boolean): number[] {
  const kept = [0];
  for (let last = 1, first = 0; last < points.length; last++) {
    if (!isJunction(last)) continue;
    const corners = [...cornersOf(points.slice(first, last + 1), BEND_KM / KM_PER_DEGREE)].sort((a, b) => a - b);
    for (const corner of corners.slice(1)) kept.push(first + corner);
    first = last;
  }
  return kept;
}
