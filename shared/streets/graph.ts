import { perObject } from '../collections.ts';
import { kmBetween, type Point } from '../scenario/point.ts';
import { nearestOf } from '../scenario/point-index.ts';
import { KIND, type Streets } from '../scenario/streets-schema.ts';

export type Network = Pick<Streets, 'nodes' | 'edges'>;

/** The edges at each node: those of `node` are at `first[node]` up to `first[node + 1]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly edge: Int32Array;
  /** The node at the edge's other end. */
  readonly other: Int32Array;
}

export function adjacencyOf(nodes: number, own: ArrayLike<number>, others: ArrayLike<number>): Adjacency {
  const first = new Int32Array(nodes + 1);
  for (let edge = 0; edge < own.length; edge++) first[own[edge] + 1]++;
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  const [next, edges, other] = [first.slice(), new Int32Array(own.length), new Int32Array(own.length)];
  for (let edge = 0; edge < own.length; edge++) {
    const at = next[own[edge]]++;
    edges[at] = edge;
    other[at] = others[edge];
  }
  return { first, edge: edges, other };
}

/** Streets as a router needs them, whatever their speeds. */
export class StreetGraph {
  readonly network: Network;
  readonly size: number;
  readonly leaving: Adjacency;
  readonly entering: Adjacency;
  /** The node where a drive from or to a point joins the streets. Nobody boards on a motorway. */
  readonly nodeAt: (point: Point) => number;

  constructor(network: Network) {
    const { from, to, kind } = network.edges;
    this.network = network;
    this.size = network.nodes.longitude.length;
    this.leaving = adjacencyOf(this.size, from, to);
    this.entering = adjacencyOf(this.size, to, from);
    const isOpen = new Uint8Array(this.size);
    for (let edge = 0; edge < from.length; edge++) if (kind[edge] !== KIND.motorway) isOpen[from[edge]] = 1;
    const all = [...isOpen.keys()];
    const open = isOpen.includes(1) ? all.filter((node) => isOpen[node]) : all;
    const nearest = nearestOf(open.map((node) => this.pointOf(node)));
    this.nodeAt = (point) => open[nearest(point)];
  }

  pointOf(node: number): Point {
    const { longitude, latitude } = this.network.nodes;
    return [longitude[node], latitude[node]];
  }

  kmTo(node: number, point: Point): number {
    return kmBetween(this.pointOf(node), point);
  }
}

export const graphOf = perObject((network: Network) => new StreetGraph(network));
