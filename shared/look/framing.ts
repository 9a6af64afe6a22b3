import { extentOf, type Point } from '../scenario/polygon.ts';

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** North stays up unless laying the city on its side makes it this much larger, in a picture of this shape. */
const GAIN_WORTH_TURNING = 1.3;
const WIDTH_PER_HEIGHT = 1.8;

export function boundsOf(points: readonly Point[]): Box {
  const [left, top, right, bottom] = extentOf(points);
  return { left, top, width: right - left || 1, height: bottom - top || 1 };
}

/** Clockwise, on a plane whose y points south. */
export function turned(points: readonly Point[], degrees: number): [number, number][] {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return points.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
}

/** How far to turn a city's map. It follows from the city alone, so every map of it lies the same way. */
export function turnOf(points: readonly Point[]): number {
  const sample = points.filter((_, index) => index % Math.ceil(points.length / 1000) === 0);
  const boxAt = (degrees: number): Box => boundsOf(turned(sample, degrees));
  const angles = Array.from({ length: 180 }, (_, index) => index - 89);
  const heights = angles.map((degrees) => boxAt(degrees).height);
  const flattest = angles[heights.indexOf(Math.min(...heights))];
  const scaleAt = (degrees: number): number =>
    Math.min(WIDTH_PER_HEIGHT / boxAt(degrees).width, 1 / boxAt(degrees).height);
  return scaleAt(flattest) > GAIN_WORTH_TURNING * scaleAt(0) ? flattest : 0;
}
