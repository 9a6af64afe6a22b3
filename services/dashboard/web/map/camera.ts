import { signal } from '@preact/signals';
import { clamp } from '../format.ts';
import { boundsOf, type Layout, type Point } from './layout.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

const WHOLE_CITY = { zoom: 1, x: 0, y: 0 };
const MARGIN_PX = 18;
/** North stays up unless laying the city on its side makes it this much larger. */
const GAIN_WORTH_TURNING = 1.3;

/** Zoom, and the shift in pixels from the middle. Maps side by side share it. */
export const camera = signal(WHOLE_CITY);

export function resetCamera(): void {
  camera.value = WHOLE_CITY;
}

/** Keeps in place the point that lies so many pixels from the middle. */
export function zoomBy(factor: number, [aboutX, aboutY]: Point = [0, 0]): void {
  const { zoom, x, y } = camera.value;
  const next = clamp(zoom * factor, 1, 40);
  const ratio = next / zoom;
  camera.value =
    next === 1 ? WHOLE_CITY : { zoom: next, x: aboutX + (x - aboutX) * ratio, y: aboutY + (y - aboutY) * ratio };
}

export function panBy(rightPx: number, downPx: number): void {
  const { zoom, x, y } = camera.value;
  camera.value = { zoom, x: x + rightPx, y: y + downPx };
}

/** The transform that puts the whole city round the origin, as large as fits. */
export function fit({ shapes, geographic }: Layout, size: Size): DOMMatrix {
  const corners = shapes.flatMap(({ rings }) => rings.flat());
  const sample = corners.filter((_, index) => index % Math.ceil(corners.length / 1000) === 0);
  const angles = Array.from({ length: 180 }, (_, index) => index - 89);
  const heights = angles.map((degrees) => turned(sample, degrees, size).height);
  const flattest = angles[heights.indexOf(Math.min(...heights))];
  const gain = turned(sample, flattest, size).scale / turned(sample, 0, size).scale;
  const degrees = geographic && gain > GAIN_WORTH_TURNING ? flattest : 0;
  const { scale, middle } = turned(corners, degrees, size);
  return new DOMMatrix().scale(scale).translate(-middle[0], -middle[1]).rotate(degrees);
}

function turned(
  points: readonly Point[],
  degrees: number,
  size: Size,
): { scale: number; middle: Point; height: number } {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const { left, top, width, height } = boundsOf(points.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]));
  const room = (pixels: number): number => Math.max(1, pixels - 2 * MARGIN_PX);
  return {
    scale: Math.min(room(size.width) / width, room(size.height) / height),
    height,
    middle: [left + width / 2, top + height / 2],
  };
}

/** From the layout's plane to the map's pixels. */
export function throughCamera(fitted: DOMMatrix, { width, height }: Size): DOMMatrix {
  const { zoom, x, y } = camera.value;
  return new DOMMatrix()
    .translate(width / 2 + x, height / 2 + y)
    .scale(zoom)
    .multiply(fitted);
}

export function project({ a, b, c, d, e, f }: DOMMatrix, [x, y]: Point): Point {
  return [a * x + c * y + e, b * x + d * y + f];
}

export function scaleOf({ a, b }: DOMMatrix): number {
  return Math.hypot(a, b);
}
