import { sum } from '../../shared/collections.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import type { Cells } from '../read/table.ts';
import type { End } from './roles.ts';

const NUMBER = String.raw`(-?\d{1,9}(?:\.\d+)?)`;
const WKT = /^(?:SRID=\d+;)?(?:POINT|LINESTRING)\s*Z?\s*\((.*)\)$/i;
const LIST = new RegExp(String.raw`\[\s*${NUMBER}\s*,\s*${NUMBER}`, 'g');
const PAIR = /^\(?\s*(-?\d{1,3}\.\d+)\s*[,; ]\s*(-?\d{1,3}\.\d+)\s*\)?$/;

/** WKT, GeoJSON and its lists have the longitude first. A bare pair has the latitude first, as maps show it. */
function pointsIn(cell: unknown): readonly (readonly number[])[] {
  if (typeof cell !== 'string') {
    const { type, coordinates } = (cell ?? {}) as { type?: string; coordinates?: unknown };
    const points = type === 'Point' ? [coordinates] : type === 'LineString' ? coordinates : [];
    return Array.isArray(points) ? points.filter(Array.isArray) : [];
  }
  const text = cell.trim();
  const wkt = WKT.exec(text);
  if (wkt) return wkt[1].split(',').map((point) => point.trim().split(/\s+/).map(Number));
  const pair = PAIR.exec(text)?.slice(1).map(Number);
  if (pair) return [Math.abs(pair[0]) > 90 ? pair : pair.reverse()];
  return [...text.matchAll(LIST)].map(([, longitude, latitude]) => [Number(longitude), Number(latitude)]);
}

/** A cell's point or, of a line, the point at that end. */
export function pointOf(cell: unknown, end: End): Point | undefined {
  const point = pointsIn(cell).at(end === 'origin' ? 0 : -1);
  return point && [point[0], point[1]];
}

/** A column of points or lines as two of degrees, with NaN where a cell has no point. */
export function toPoints(cells: Cells, end: End): { longitude: Float64Array; latitude: Float64Array } {
  const [longitude, latitude] = [new Float64Array(cells.length), new Float64Array(cells.length)];
  for (let row = 0; row < cells.length; row++) {
    [longitude[row], latitude[row]] = pointOf(cells[row], end) ?? [Number.NaN, Number.NaN];
  }
  return { longitude, latitude };
}

/** The length of each line, or 0 where a cell has only a line's two ends or less. */
export function toLineKm(cells: Cells, inDegrees: (x: number, y: number) => Point): Float64Array {
  return Float64Array.from(cells, (cell) => {
    const points = pointsIn(cell).map(([x, y]) => inDegrees(x, y));
    return points.length > 2 ? sum(points.slice(1).map((point, at) => kmBetween(points[at], point))) : 0;
  });
}
