import type { CityInfo } from '../../api.ts';
import { project, type Sheet, type Size, scaleOf } from './camera.ts';
import type { Point } from './layout.ts';

/** Streets are named once a unit of the plane, about 11 m, takes this many pixels. */
const STREET_NAMES_SCALE = 1.2;
const GAP_PX = { across: 26, down: 24 };

/** Writes the names of places, then of zones, then of streets, wherever one is clear of those before. */
export function paintLabels({ context, layout, transform, colours }: Sheet, city: CityInfo, size: Size): void {
  const written: { x: number; y: number; half: number }[] = [];
  Object.assign(context, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3 });
  context.strokeStyle = `rgb(${colours.land.join(' ')} / 0.85)`;
  const write = (name: string, point: Point, radians = 0): boolean => {
    const [x, y] = project(transform, point);
    if (x < 0 || x > size.width || y < 10 || y > size.height - 10) return false;
    const text = name.length > 26 ? `${name.slice(0, 25)}…` : name;
    const half = context.measureText(text).width / 2;
    const clashes = (other: (typeof written)[0]): boolean =>
      Math.abs(other.x - x) < other.half + half + GAP_PX.across &&
      Math.abs(other.y - y) < GAP_PX.down + half * Math.abs(Math.sin(radians));
    if (x < half || x + half > size.width || written.some(clashes)) return false;
    written.push({ x, y, half });
    context.save();
    context.translate(x, y);
    context.rotate(radians);
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  };
  Object.assign(context, { font: '550 11px Inter, system-ui, sans-serif', fillStyle: colours.ink });
  for (const { name, point } of city.streets?.labels ?? []) write(name, layout.project(point));
  const busiest = [...city.zones.entries()].sort(([, a], [, b]) => (b.startWeight ?? 0) - (a.startWeight ?? 0));
  for (const [zone, { name }] of busiest) if (name) write(name, layout.shapes[zone].centre);

  const { graph, points = [] } = layout.streets ?? {};
  if (!graph?.names || scaleOf(transform) < STREET_NAMES_SCALE) return;
  Object.assign(context, { font: '10px Inter, system-ui, sans-serif', fillStyle: colours.muted });
  const named = new Set([-1]);
  graph.edges.name?.forEach((name, edge) => {
    if (named.has(name)) return;
    const [from, to] = [points[graph.edges.from[edge]], points[graph.edges.to[edge]]];
    const [[fromX, fromY], [toX, toY]] = [project(transform, from), project(transform, to)];
    const middle: Point = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    if (write(graph.names?.[name] ?? '', middle, Math.atan((toY - fromY) / (toX - fromX)) || 0)) named.add(name);
  });
}
