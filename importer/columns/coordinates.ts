import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import { isInDegrees, type Projection, projectionOf } from '../crs.ts';
import type { Casting } from './casting.ts';
import type { Inquiry } from './inquiry.ts';
import { AXES, hasIds, hasPoints, MOST_NAMED_PLACES } from './places.ts';
import { toPoints } from './points.ts';
import { ENDS } from './roles.ts';
import { type Column, median } from './sample.ts';

/** No city lies beyond these latitudes. */
const PEOPLED = { south: -56, north: 72 };

/** How a file's coordinates become longitudes and latitudes. */
export interface Coordinates {
  readonly crs?: string;
  readonly project?: Projection;
  readonly swapsAxes?: boolean;
  /** The sample's origins, and the straight line of each of its rows. */
  readonly somePoints: readonly Point[];
  readonly straightKm?: Float64Array;
}

export function toDegrees(project: Projection | undefined, swapsAxes = false): (x: number, y: number) => Point {
  // Meters without a fix record 0, 0.
  return (x, y) => (project && x && y ? project(x, y) : swapsAxes ? [y, x] : [x, y]);
}

/** Coordinates that cannot be used are dropped from `casting`, if ids can stand in for them. */
export async function settleCoordinates(casting: Casting, { path, options, note, ask }: Inquiry): Promise<Coordinates> {
  if (!hasPoints(casting.columns)) return { somePoints: [] };
  const [origins, destinations] = ENDS.map((end) => {
    const [east, north] = [casting.of(`${end}Longitude`), casting.of(`${end}Latitude`)] as Column[];
    const { longitude, latitude } =
      east === north ? toPoints(east.cells, end) : { longitude: east.numbers, latitude: north.numbers };
    return Array.from(longitude, (x, row): Point => [x || Number.NaN, latitude[row] || Number.NaN]);
  });
  const [x, y] = [0, 1].map((axis) => median(origins.map((point) => point[axis])));
  if (Number.isNaN(x + y)) return { somePoints: [] };
  const isProjected = !isInDegrees(x, y) && !isInDegrees(y, x);
  const crs = isProjected
    ? (options.crs ?? /^SRID=(\d+)/i.exec(String(casting.of('originLongitude')?.filled[0]))?.[1])
    : undefined;
  if (isProjected && !crs) {
    const cause = `${path}: the point ${x}, ${y} in "${casting.columns.originLongitude}" is not in degrees.`;
    if (
      hasIds(casting.columns) &&
      new Set(Array.from(casting.of('origin')?.all ?? [])).size <= MOST_NAMED_PLACES &&
      options.grid === undefined &&
      options.h3 === undefined
    ) {
      note(`${cause} The ids are used in its place; --crs names the points' system.`);
      casting.drop(...AXES);
    } else ask(`${cause} Name its coordinate system, such as EPSG:25831.`, '--crs', 'EPSG:CODE', true);
    return { somePoints: [] };
  }
  const isPeopled = (latitude: number): boolean => latitude > PEOPLED.south && latitude < PEOPLED.north;
  const swapsAxes = !isProjected && !isPeopled(y) && isPeopled(x);
  if (swapsAxes)
    note(`${path}: latitudes and longitudes are swapped, as no city lies at latitude ${y}, so they are swapped back.`);
  const project = crs
    ? await projectionOf(crs, options.crs ? '--crs' : `The coordinate system of ${path}`, note)
    : undefined;
  const [from, to] = [origins, destinations].map((points) =>
    points.map((point) => toDegrees(project, swapsAxes)(...point)),
  );
  const somePoints = from.filter((point) => isInDegrees(...point));
  if (somePoints.length === 0 && crs)
    ask(`${path}: ${crs} puts the point ${x}, ${y} off the globe.`, '--crs', 'EPSG:CODE', true);
  return {
    crs,
    project,
    swapsAxes: swapsAxes || undefined,
    somePoints,
    straightKm: Float64Array.from(from, (point, row) => kmBetween(point, to[row])),
  };
}
