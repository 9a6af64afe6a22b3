import type { CityInfo } from '../../api.ts';
import { palette } from '../theme.ts';
import { colourOf, scale } from './colourings.ts';

type Point = readonly [x: number, y: number];
type Graph = NonNullable<CityInfo['streets']>;

/** In pixels, for a street, a main road and a motorway. The links to places off the streets are not drawn. */
const WIDTHS = [0.45, 0.9, 1.5];
const SHADES = 8;

export interface StreetLayout {
  readonly graph: Graph;
  /** By node. */
  readonly points: readonly Point[];
  readonly onStreets: readonly Point[];
  /** By kind. */
  readonly paths: readonly Path2D[];
}

export function layOutStreets(graph: Graph, project: (degrees: readonly number[]) => Point): StreetLayout {
  const { nodes, edges } = graph;
  const points = nodes.longitude.map((longitude, node) => project([longitude, nodes.latitude[node]]));
  const paths = pathsOf({ graph, points }, WIDTHS.length, (edge) => edges.kind[edge]);
  const drawn = new Set(edges.from.filter((_, edge) => edges.kind[edge] < WIDTHS.length));
  return { graph, points, paths, onStreets: [...drawn].map((node) => points[node]) };
}

function pathsOf(
  { graph: { edges }, points }: Pick<StreetLayout, 'graph' | 'points'>,
  count: number,
  pathOf: (edge: number) => number,
): Path2D[] {
  const paths = Array.from({ length: count }, () => new Path2D());
  edges.from.forEach((from, edge) => {
    const path = edges.kind[edge] < WIDTHS.length ? paths[pathOf(edge)] : undefined;
    path?.moveTo(...points[from]);
    path?.lineTo(...points[edges.to[edge]]);
  });
  return paths;
}

/** `pixel` is the width of one on the plane. Streets widen a little as the map is enlarged. */
export function paintStreets(context: CanvasRenderingContext2D, { paths }: StreetLayout, pixel: number): void {
  paths.forEach((path, kind) => {
    context.strokeStyle = `${palette.value.muted}${kind === 0 ? '70' : 'a0'}`;
    context.lineWidth = WIDTHS[kind] * Math.max(pixel, Math.sqrt(1.5 * pixel));
    context.stroke(path);
  });
}

export function paintDrives(
  context: CanvasRenderingContext2D,
  streets: StreetLayout,
  drives: readonly number[],
  pixel: number,
): void {
  context.lineCap = 'round';
  const shadeOf = (edge: number): number =>
    Math.ceil(SHADES * Math.min(1, Math.sqrt(drives[edge] / scale.value.most))) - 1;
  pathsOf(streets, SHADES, shadeOf).forEach((path, shade) => {
    const share = (shade + 1) / SHADES;
    context.strokeStyle = colourOf(share ** 2 * scale.value.most);
    context.lineWidth = (0.6 + 3 * share) * pixel;
    context.stroke(path);
  });
}
