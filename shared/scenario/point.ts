import * as z from 'zod';
import { roundTo } from '../collections.ts';

export const pointSchema = z
  .tuple([z.number().min(-180).max(180), z.number().min(-90).max(90)])
  .describe('Longitude and latitude, in degrees.');

export type Point = z.infer<typeof pointSchema>;

export const KM_PER_DEGREE = 111.195;

export function kmPerDegreeEast(latitude: number): number {
  return KM_PER_DEGREE * Math.cos((latitude * Math.PI) / 180);
}

/** In a straight line. A city is small enough to be flat. */
export function kmBetween(from: Point, to: Point): number {
  const east = (to[0] - from[0]) * kmPerDegreeEast((from[1] + to[1]) / 2);
  const north = (to[1] - from[1]) * KM_PER_DEGREE;
  return Math.sqrt(east * east + north * north);
}

/** True to about a metre. Adding zero turns -0, which JSON does not keep, into 0. */
export function pointAt(longitude: number, latitude: number): Point {
  return [roundTo(longitude, 5) + 0, roundTo(latitude, 5) + 0];
}

export function pointBeside([longitude, latitude]: Point, eastKm: number, northKm: number): Point {
  const within = (degrees: number, limit: number): number => Math.max(-limit, Math.min(limit, degrees));
  return pointAt(
    within(longitude + eastKm / kmPerDegreeEast(latitude), 180),
    within(latitude + northKm / KM_PER_DEGREE, 90),
  );
}

/** The point a share of the way along a straight line. */
export function pointAlong(from: Point, to: Point, share: number): Point {
  return pointAt(from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share);
}
