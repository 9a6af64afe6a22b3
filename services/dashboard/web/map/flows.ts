import { getOrInsert } from '../../../../shared/collections.ts';
import type { Drives } from '../../api.ts';
import { project, type Sheet } from './camera.ts';
import type { Point } from './layout.ts';

/** For each fleet. More arcs than this hide the city. */
export const MOST_FLOWS = 10;

export interface Flow {
  readonly from: number;
  readonly to: number;
  readonly automated: number;
  vehicles: number;
}

/** The largest groups of empty moves under way. With a zone, only those that start or end there. */
export function flowsOf(drives: Drives, fleets: number[], zone: number): Flow[] {
  const flows = new Map<string, Flow>();
  drives.request.forEach((request, index) => {
    const [from, to, automated] = [drives.from[index], drives.to[index], drives.automated[index]];
    if (request >= 0 || from === to || !fleets.includes(automated)) return;
    if (zone >= 0 && from !== zone && to !== zone) return;
    getOrInsert(flows, `${from} ${to} ${automated}`, () => ({ from, to, automated, vehicles: 0 })).vehicles++;
  });
  const ranked = [...flows.values()].sort((first, second) => second.vehicles - first.vehicles);
  return fleets.flatMap((fleet) => ranked.filter(({ automated }) => automated === fleet).slice(0, MOST_FLOWS));
}

export function paintFlows({ context, layout: { shapes }, transform, colours }: Sheet, flows: readonly Flow[]): void {
  context.lineCap = 'round';
  context.lineJoin = 'round';
  for (const { from, to, automated, vehicles } of flows) {
    const width = Math.min(3.2, 0.7 + 0.35 * Math.sqrt(vehicles));
    const [start, end] = [project(transform, shapes[from].centre), project(transform, shapes[to].centre)];
    const path = arrow(start, end, automated ? 0.2 : 0.34, 3.5 + width);
    context.strokeStyle = `rgb(${colours.land.join(' ')} / 0.7)`;
    context.lineWidth = width + 2;
    context.stroke(path);
    context.strokeStyle = automated ? colours.av : colours.hv;
    context.lineWidth = width;
    context.stroke(path);
  }
}

function arrow([fromX, fromY]: Point, [toX, toY]: Point, bend: number, headPx: number): Path2D {
  const [bendX, bendY] = [(fromX + toX) / 2 + (toY - fromY) * bend, (fromY + toY) / 2 - (toX - fromX) * bend];
  const heading = Math.atan2(toY - bendY, toX - bendX);
  const path = new Path2D();
  path.moveTo(fromX, fromY);
  path.quadraticCurveTo(bendX, bendY, toX, toY);
  for (const angle of [heading - 0.5, heading + 0.5]) {
    path.moveTo(toX, toY);
    path.lineTo(toX - headPx * Math.cos(angle), toY - headPx * Math.sin(angle));
  }
  return path;
}
