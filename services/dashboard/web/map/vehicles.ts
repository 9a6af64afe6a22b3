import { perObject, sum } from '../../../../shared/collections.ts';
import type { Drives, DriveTimes, Frame } from '../../api.ts';
import { clamp } from '../format.ts';
import { palette } from '../theme.ts';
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

/** A drive's line to its pickup, and its line from there on. */
export function routeOf(layout: Layout, drives: Drives, index: number): [Point[], Point[]] {
  const [start, pickup, end] = stopsOf(layout, drives, index);
  const { graph, points = [] } = layout.streets ?? {};
  const along = (edges: readonly number[] = []): Point[] =>
    graph && edges.length > 0
      ? [points[graph.edges.from[edges[0]]], ...edges.map((edge) => points[graph.edges.to[edge]])]
      : [];
  const ways = drives.ways?.[index];
  return [
    [start, ...along(ways?.[0]), pickup],
    [pickup, ...along(ways?.[1]), end],
  ];
}

const routesOf = perObject((_: Drives): [Point[], Point[]][] => []);

function timesOf({ times, startStep, viaStep, endStep }: Drives, index: number): DriveTimes {
  return times?.[index] ?? [startStep[index], viaStep[index], viaStep[index], endStep[index]];
}

function stopsOf(layout: Layout, drives: Drives, index: number): Point[] {
  const degrees = layout.geographic && drives.points?.[index];
  if (degrees) return [0, 2, 4].map((at) => layout.project(degrees.slice(at, at + 2)));
  const vehicle = drives.vehicle[index];
  const start = spotOf(layout, drives.from[index], vehicle);
  const [departed, arrived] = timesOf(drives, index);
  const direct = arrived === departed;
  const pickup = direct ? start : spotOf(layout, drives.via[index], -2 - drives.request[index]);
  return [start, pickup, spotOf(layout, drives.to[index], vehicle)];
}

/** The stretch of a line that lies at a share of its length, and the share of that stretch. */
function stretchAt(line: readonly Point[], share: number): [Point, Point, number] {
  if (line.length === 2) return [line[0], line[1], share];
  const lengths = line.slice(1).map((point, at) => Math.hypot(point[0] - line[at][0], point[1] - line[at][1]));
  let [left, at] = [share * sum(lengths), 0];
  for (; at < lengths.length - 1 && left > lengths[at]; at++) left -= lengths[at];
  return [line[at], line[at + 1], Math.min(1, left / lengths[at] || 0)];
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
  const routes = routesOf(drives);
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
    routes[index] ??= routeOf(layout, drives, index);
    const [[toPickup, onward], [departed, arrived, boarded, ended]] = [routes[index], timesOf(drives, index)];
    const stretch =
      time < boarded ? stretchAt(toPickup, progress(departed, arrived)) : stretchAt(onward, progress(boarded, ended));
    put(...stretch, drives.automated[index]);
  }
  for (const [spot, isAv] of idle) put(spot, spot, 0, isAv);
  const roomPx = (layout.area * scaleOf(transform) ** 2) / Math.max(1, count);
  return { x, y, automated, driving, radius: clamp(Math.sqrt(roomPx) / 11, 0.55, 3.2), sparse: roomPx > 90 };
}

/** AVs are squares and HVs discs, where they are large enough to tell. Idle ones are faint. */
export function paintDots(context: CanvasRenderingContext2D, dots: Dots, fleets: number[]): void {
  const { x, y, automated, driving, radius } = dots;
  for (const [from, until, alpha] of [
    [driving, x.length, 0.35],
    [0, driving, 0.95],
  ]) {
    context.globalAlpha = alpha;
    for (const fleet of fleets) {
      context.fillStyle = fleet === 1 ? palette.value.av : palette.value.hv;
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
