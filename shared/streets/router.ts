import { KIND } from '../scenario/streets-schema.ts';
import type { Adjacency, StreetGraph } from './graph.ts';
import { NodeHeap } from './heap.ts';

const LANDMARKS = 8;
/** A time to and a time from each landmark. */
const STRIDE = 2 * LANDMARKS;
/** Of those, the ones that bound a search best at its start are used all through it. */
const ACTIVE = 4;
const NEVER = 2 ** 30;

/** The quickest ways from one node to all others. */
export interface Tree {
  /** Tenths of a second. */
  readonly tenths: Int32Array;
  readonly metres: Float64Array;
}

/**
 * Finds quickest paths by A* with landmarks (Goldberg and Harrelson, 2005). Times are whole tenths of a second, and
 * no search leaves anything for the next, so a path follows from its ends alone.
 */
export class Router {
  /** Of the path last found. */
  seconds = 0;
  metres = 0;
  readonly #graph: StreetGraph;
  readonly #tenths: Int32Array;
  /** In the order of the graph's `leaving`. */
  readonly #leavingTenths: Int32Array;
  readonly #heap = new NodeHeap();
  /** By node: the time from each landmark, and then less the time to each. So every bound is a target's less a node's. */
  #marks: Int32Array | undefined;
  readonly #spent: Int32Array;
  readonly #left: Int32Array;
  readonly #via: Int32Array;
  /** Even once the search with that half has reached a node, and odd once it has settled it. */
  readonly #visit: Int32Array;
  readonly #active = new Int32Array(ACTIVE);
  readonly #bounds = new Float64Array(ACTIVE);
  #searches = 0;

  constructor(graph: StreetGraph, seconds: ArrayLike<number>) {
    this.#graph = graph;
    this.#tenths = new Int32Array(seconds.length);
    for (let edge = 0; edge < seconds.length; edge++) this.#tenths[edge] = Math.max(1, Math.round(10 * seconds[edge]));
    this.#leavingTenths = graph.leaving.edge.map((edge) => this.#tenths[edge]);
    [this.#spent, this.#left, this.#via, this.#visit] = [0, 1, 2, 3].map(() => new Int32Array(graph.size));
  }

  /** Whether there is a way. If so, it sets `seconds` and `metres`, and adds the way's edges to `edges`, last first. */
  find(source: number, target: number, edges?: number[]): boolean {
    if (!this.#search(source, target)) return false;
    const { from, metres } = this.#graph.network.edges;
    let length = 0;
    for (let node = target; node !== source; node = from[this.#via[node]]) {
      length += metres[this.#via[node]];
      edges?.push(this.#via[node]);
    }
    this.seconds = this.#spent[target] / 10;
    this.metres = length;
    return true;
  }

  /** Dijkstra's method. With the graph's `entering`, the ways lead to the root. */
  tree(root: number, { first, edge, other }: Adjacency = this.#graph.leaving): Tree {
    const [tenths, metres] = [new Int32Array(this.#graph.size).fill(NEVER), new Float64Array(this.#graph.size)];
    const [heap, isSettled] = [this.#heap, new Uint8Array(this.#graph.size)];
    const [times, lengths] = [this.#tenths, this.#graph.network.edges.metres];
    heap.size = 0;
    tenths[root] = 0;
    for (heap.push(root, 0); heap.size > 0; ) {
      const node = heap.pop();
      if (isSettled[node]) continue;
      isSettled[node] = 1;
      for (let at = first[node]; at < first[node + 1]; at++) {
        const next = other[at];
        const time = tenths[node] + times[edge[at]];
        if (time >= tenths[next]) continue;
        tenths[next] = time;
        metres[next] = metres[node] + lengths[edge[at]];
        heap.push(next, time);
      }
    }
    return { tenths, metres };
  }

  #search(source: number, target: number): boolean {
    this.#marks ??= this.#measureLandmarks();
    const marks = this.#marks;
    this.#chooseLandmarks(marks, source, target);
    const { first, edge, other } = this.#graph.leaving;
    const times = this.#leavingTenths;
    const spent = this.#spent;
    const left = this.#left;
    const via = this.#via;
    const visit = this.#visit;
    const heap = this.#heap;
    const a = this.#active[0];
    const b = this.#active[1];
    const c = this.#active[2];
    const d = this.#active[3];
    const atA = marks[STRIDE * target + a];
    const atB = marks[STRIDE * target + b];
    const atC = marks[STRIDE * target + c];
    const atD = marks[STRIDE * target + d];
    if (this.#searches === NEVER) this.#searches = visit.fill(0)[0];
    this.#searches += 2;
    const reached = this.#searches;
    heap.size = 0;
    spent[source] = 0;
    visit[source] = reached;
    for (heap.push(source, 0); heap.size > 0; ) {
      const node = heap.pop();
      if (node === target) return true;
      if (visit[node] > reached) continue;
      visit[node] = reached + 1;
      for (let at = first[node]; at < first[node + 1]; at++) {
        const next = other[at];
        const time = spent[node] + times[at];
        if (visit[next] < reached) {
          const row = STRIDE * next;
          left[next] = Math.max(
            0,
            atA - marks[row + a],
            atB - marks[row + b],
            atC - marks[row + c],
            atD - marks[row + d],
          );
          visit[next] = reached;
        } else if (time >= spent[next]) continue;
        spent[next] = time;
        via[next] = edge[at];
        heap.push(next, time + left[next]);
      }
    }
    return false;
  }

  #chooseLandmarks(marks: Int32Array, source: number, target: number): void {
    const active = this.#active;
    const bounds = this.#bounds;
    for (let mark = 0; mark < STRIDE; mark++) {
      const bound = marks[STRIDE * target + mark] - marks[STRIDE * source + mark];
      let place = Math.min(mark, ACTIVE);
      for (; place > 0 && bounds[place - 1] < bound; place--) {
        if (place === ACTIVE) continue;
        bounds[place] = bounds[place - 1];
        active[place] = active[place - 1];
      }
      if (place === ACTIVE) continue;
      bounds[place] = bound;
      active[place] = mark;
    }
  }

  /** The landmarks are the streets' farthest nodes in eight directions. */
  #measureLandmarks(): Int32Array {
    const { size, entering, network } = this.#graph;
    const [{ longitude, latitude }, { from, kind }] = [network.nodes, network.edges];
    const marks = new Int32Array(STRIDE * size);
    for (let mark = 0; mark < LANDMARKS; mark++) {
      const [east, north] = [[1, 1, 0, -1, -1, -1, 0, 1][mark], [0, 1, 1, 1, 0, -1, -1, -1][mark]];
      let [landmark, farthest] = [0, Number.NEGATIVE_INFINITY];
      for (let edge = 0; edge < from.length; edge++) {
        const reach = east * longitude[from[edge]] + north * latitude[from[edge]];
        if (reach > farthest && kind[edge] !== KIND.outside) [landmark, farthest] = [from[edge], reach];
      }
      const [outward, inward] = [this.tree(landmark).tenths, this.tree(landmark, entering).tenths];
      for (let node = 0; node < size; node++) {
        marks[STRIDE * node + mark] = outward[node];
        marks[STRIDE * node + LANDMARKS + mark] = -inward[node];
      }
    }
    return marks;
  }
}
