import type { Drives, Frame } from '../../api.ts';
import { clamp } from '../format.ts';
import type { Palette } from '../theme.ts';
import { scaleOf } from './camera.ts';
import { type Layout, noise, type Point } from './layout.ts';

/** Where vehicles are drawn, in pixels. Those under way come first, in the order of the frame's drives. */
export interface Dots {
  readonly x: Float32Array;
  readonly y: Float32Array;
  readonly automated: Uint8Array;
  readonly driving: number;
  readonly radius: number;
  /** Whether there is room between them to click on one or on the zone below. */
  readonly sparse: boolean;
}

/** Where the model knows zones alone, each vehicle has a spot of its own in each, where its drives join up. */
function spotOf({ shapes }: Layout, zone: number, key: number): Point {
  const { spots } = shapes[zone];
  return spots[Math.floor(noise(key, zone) * spots.length)];
}

/** A drive's start, pickup and end. */
export function routeOf(layout: Layout, drives: Drives, index: number): [Point, Point, Point] {
  const degrees = layout.geographic && drives.points?.[index];
  if (degrees) return [0, 2, 4].map((at) => layout.project(degrees.slice(at, at + 2))) as [Point, Point, Point];
  const vehicle = drives.vehicle[index];
  const start = spotOf(layout, drives.from[index], vehicle);
  const direct = drives.viaStep[index] === drives.startStep[index];
  const pickup = direct ? start : spotOf(layout, drives.via[index], -2 - drives.request[index]);
  return [start, pickup, spotOf(layout, drives.to[index], vehicle)];
}

/** Where the vehicles that are not under way stand, and which of them are AVs. */
function idleSpots(layout: Layout, { zones, standing }: Frame): [Point, number][] {
  if (standing && layout.geographic) {
    return standing.automated.map((isAv, at) => [
      layout.project([standing.longitude[at], standing.latitude[at]]),
      isAv,
    ]);
  }
  const idle: [Point, number][] = [];
  zones.forEach(({ idle_avs, idle_hvs }, number) => {
    const { spots } = layout.shapes[number];
    for (let index = 0; index < idle_avs; index++) idle.push([spots[index % spots.length], 1]);
    for (let index = 0; index < idle_hvs; index++) idle.push([spots[spots.length - 1 - (index % spots.length)], 0]);
  });
  return idle;
}

/** Places the fleet at a time, in steps, within the frame's step. */
export function placeDots(layout: Layout, frame: Frame, time: number, transform: DOMMatrix): Dots {
  const { drives } = frame;
  const idle = idleSpots(layout, frame);
  const driving = drives.vehicle.length;
  const count = driving + idle.length;
  const [x, y, automated] = [new Float32Array(count), new Float32Array(count), new Uint8Array(count)];
  const { a, b, c, d, e, f } = transform;
  let next = 0;
  const put = (from: Point, to: Point, share: number, isAv: number): void => {
    const east = from[0] + (to[0] - from[0]) * share;
    const south = from[1] + (to[1] - from[1]) * share;
    x[next] = a * east + c * south + e;
    y[next] = b * east + d * south + f;
    automated[next++] = isAv;
  };
  const progress = (from: number, to: number): number => (to > from ? clamp((time - from) / (to - from), 0, 1) : 1);
  for (let index = 0; index < driving; index++) {
    const route = routeOf(layout, drives, index);
    const viaStep = drives.viaStep[index];
    if (time < viaStep) put(route[0], route[1], progress(drives.startStep[index], viaStep), drives.automated[index]);
    else put(route[1], route[2], progress(viaStep, drives.endStep[index]), drives.automated[index]);
  }
  for (const [spot, isAv] of idle) put(spot, spot, 0, isAv);
  const roomPx = (layout.area * scaleOf(transform) ** 2) / Math.max(1, count);
  return { x, y, automated, driving, radius: clamp(Math.sqrt(roomPx) / 6, 0.7, 4), sparse: roomPx > 90 };
}

/** AVs are squares and HVs discs, where they are large enough to tell. Idle ones are faint. */
export function paintDots(context: CanvasRenderingContext2D, dots: Dots, colours: Palette, fleets: number[]): void {
  const { x, y, automated, driving, radius } = dots;
  for (const [from, until, alpha] of [
    [driving, x.length, 0.45],
    [0, driving, 0.95],
  ]) {
    context.globalAlpha = alpha;
    for (const fleet of fleets) {
      context.fillStyle = fleet === 1 ? colours.av : colours.hv;
      const round = fleet === 0 && radius > 1.7;
      const half = 0.9 * radius;
      for (let index = from; index < until; index++) {
        if (automated[index] !== fleet) continue;
        if (round) {
          context.beginPath();
          context.arc(x[index], y[index], radius, 0, 2 * Math.PI);
          context.fill();
        } else context.fillRect(x[index] - half, y[index] - half, 2 * half, 2 * half);
      }
    }
  }
  context.globalAlpha = 1;
}

/** The drive whose dot is at a pixel, or -1. */
export function driveAt(dots: Dots, [x, y]: Point, fleets: number[]): number {
  let [nearest, reach] = [-1, dots.radius + 2];
  for (let index = 0; dots.sparse && index < dots.driving; index++) {
    const distance = Math.hypot(dots.x[index] - x, dots.y[index] - y);
    if (distance < reach && fleets.includes(dots.automated[index])) [nearest, reach] = [index, distance];
  }
  return nearest;
}
