import type { Depot } from '../../../../shared/scenario/depots.ts';
import type { Frame } from '../../api.ts';
import { project, type Sheet } from './camera.ts';

const HEIGHT_PX = 20;
const BOLT = new Path2D('M6 0 0 7.5h3.6L2.6 13 9 5.2H5.2Z');

/** A zone's depots, such as "3/4 plugs, 2 waiting". Nothing if it has none that is open. */
export function depotsInWords({ depots = [], zones }: Frame, zone: number): string | undefined {
  const plugs = depots.reduce((total, depot) => total + (depot.zone === zone ? depot.plugs : 0), 0);
  if (plugs === 0) return undefined;
  const { plugs_in_use: inUse, plug_queue: queue } = zones[zone];
  return `${inUse ?? 0}/${plugs} plugs${queue ? `, ${queue} waiting` : ''}`;
}

/** Marks each open depot, and labels the first of a zone with the use of all the zone's plugs. */
export function paintDepots({ context, layout, transform, colours }: Sheet, frame: Frame): void {
  const open = (frame.depots ?? []).filter(({ plugs }) => plugs > 0);
  const placeOf = ({ zone, point }: Depot): readonly [number, number] =>
    project(transform, point && layout.geographic ? layout.project(point) : layout.shapes[zone].centre);
  for (const depot of open) {
    const label = open.find(({ zone }) => zone === depot.zone) === depot ? depotsInWords(frame, depot.zone) : undefined;
    const [x, y] = placeOf(depot);
    context.save();
    context.translate(x - HEIGHT_PX / 2, y - HEIGHT_PX / 2);
    context.font = '600 11px Inter, system-ui, sans-serif';
    context.textAlign = 'left';
    context.textBaseline = 'middle';
    context.beginPath();
    context.roundRect(0, 0, HEIGHT_PX + (label ? context.measureText(label).width + 6 : 0), HEIGHT_PX, 5);
    context.fillStyle = colours.ink;
    context.fill();
    context.fillStyle = colours.ground;
    if (label) context.fillText(label, HEIGHT_PX - 1, HEIGHT_PX / 2 + 0.5);
    context.translate(5.5, 3.5);
    context.fill(BOLT);
    context.restore();
  }
}
