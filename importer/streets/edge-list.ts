import { getOrInsert } from '../../shared/collections.ts';
import { KIND } from '../../shared/scenario/streets-schema.ts';
import { isInDegrees, projectionOf } from '../crs.ts';
import type { Note } from '../note.ts';
import { ask } from '../questions.ts';
import { directionOf, drop, emptyMap, kindOf, nameOf, requireWithin, type StreetMap, type Tags } from './ways.ts';

/** Gathers a graph that comes as nodes and edges, each edge with OpenStreetMap's tags if it has any. */
export class EdgeList {
  readonly #map: StreetMap;
  readonly #numbers = new Map<string, number>();
  /** Both directions of a street have the same bends. */
  readonly #bends = new Map<string, number>();

  constructor(credit?: string) {
    this.#map = emptyMap(credit);
  }

  addNode(id: string, x: number, y: number, path: string): void {
    if (Number.isFinite(x + y)) this.#numbers.set(id, this.#add(x, y));
    requireWithin(this.#numbers.size, 'Nodes', path);
  }

  /** An edge leads one way, unless its `oneway` says otherwise or the graph is not `isDirected`. */
  addEdge(ends: readonly [string, string], tags: Tags, isDirected: boolean, path: string): void {
    const [from, to] = [this.#numbers.get(ends[0]), this.#numbers.get(ends[1])];
    const kind = tags.highway ? kindOf(tags) : KIND.street;
    if (typeof kind === 'string' || from === undefined || to === undefined) {
      drop(this.#map, typeof kind === 'string' ? kind : 'noEnds');
      return;
    }
    const isOneWay = tags.oneway ? directionOf(tags) !== 0 : isDirected;
    const nodes = [from, ...this.#bendsOf(tags.geometry, from), to];
    const edges = this.#map.ways.push({
      nodes,
      isOneWay,
      kind,
      name: nameOf(tags),
      metres: Number(tags.length) || undefined,
    });
    requireWithin(edges, 'Edges', path);
  }

  async finish(path: string, crs: string | undefined, note: Note): Promise<StreetMap> {
    const { longitude, latitude } = this.#map;
    const stray = longitude.findIndex((x, node) => !isInDegrees(x, latitude[node]) && !isInDegrees(latitude[node], x));
    if (stray < 0) return this.#map;
    if (!crs) {
      const cause = `${path} has the point ${longitude[stray]}, ${latitude[stray]}, which is not in degrees. Name its coordinate system.`;
      throw ask(cause, '--crs', 'EPSG:CODE', true);
    }
    const project = await projectionOf(crs, `The coordinate system of ${path}`, note);
    for (let node = 0; node < longitude.length; node++)
      [longitude[node], latitude[node]] = project(longitude[node], latitude[node]);
    return this.#map;
  }

  #add(x: number, y: number): number {
    this.#map.latitude.push(y);
    return this.#map.longitude.push(x) - 1;
  }

  #bendsOf(line: string | undefined, from: number): number[] {
    const listed = /^\s*LINESTRING[^(]*\((.*)\)/is.exec(line ?? '')?.[1].split(',') ?? [];
    const points = listed
      .map((point) => point.trim().split(/\s+/, 2).map(Number))
      .filter(([x, y]) => Number.isFinite(x + y));
    if (points.length < 3) return [];
    const awayFromStart = ([x, y]: number[]): number =>
      Math.hypot(x - this.#map.longitude[from], y - this.#map.latitude[from]);
    if (awayFromStart(points[0]) > awayFromStart(points[points.length - 1])) points.reverse();
    return points.slice(1, -1).map(([x, y]) => getOrInsert(this.#bends, `${x} ${y}`, () => this.#add(x, y)));
  }
}
