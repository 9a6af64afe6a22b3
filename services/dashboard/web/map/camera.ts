import { signal } from '@preact/signals';
import type { Palette } from '../../../../shared/look/palette.ts';
import { clamp } from '../format.ts';
import type { Layout, Point } from './layout.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A canvas to paint on in pixels, with the city as it lies there. */
export interface Sheet {
  readonly context: CanvasRenderingContext2D;
  readonly layout: Layout;
  readonly transform: DOMMatrix;
  readonly colours: Palette;
}

const WHOLE_CITY = { zoom: 1, x: 0, y: 0 };
const MARGIN_PX = 12;

/** Zoom, and the shift in pixels from the middle. Maps side by side share it. */
export const camera = signal(WHOLE_CITY);

export function resetCamera(): void {
  camera.value = WHOLE_CITY;
}

/** Keeps in place the point that lies so many pixels from the middle. */
export function zoomBy(factor: number, [aboutX, aboutY]: Point = [0, 0]): void {
  const { zoom, x, y } = camera.value;
  const next = clamp(zoom * factor, 0.2, 40);
  const ratio = next / zoom;
  camera.value = { zoom: next, x: aboutX + (x - aboutX) * ratio, y: aboutY + (y - aboutY) * ratio };
}

export function panBy(rightPx: number, downPx: number): void {
  const { zoom, x, y } = camera.value;
  camera.value = { zoom, x: x + rightPx, y: y + downPx };
}

/** The transform that puts the city round the origin, as large as fits. */
export function fit({ frame, degrees }: Layout, size: Size): DOMMatrix {
  const room = (pixels: number): number => Math.max(1, pixels - 2 * MARGIN_PX);
  const { left, top, width, height } = frame;
  const scale = Math.min(room(size.width) / width, room(size.height) / height);
  return new DOMMatrix()
    .scale(scale)
    .translate(-left - width / 2, -top - height / 2)
    .rotate(degrees);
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
