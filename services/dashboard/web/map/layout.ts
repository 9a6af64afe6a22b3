import { perObject } from '../../../../shared/collections.ts';
import { type Box, boundsOf, turned, turnOf } from '../../../../shared/look/framing.ts';
import { closed, contains, rectangle } from '../../../../shared/scenario/polygon.ts';
import type { Zone } from '../../../../shared/scenario/schema.ts';
import type { CityInfo } from '../../api.ts';
import { layOutStreets, type StreetLayout } from './streets.ts';

export type Point = readonly [x: number, y: number];
type Ring = readonly Point[];

export interface Shape {
  readonly path: Path2D;
  readonly rings: readonly Ring[];
  readonly centre: Point;
  holds(point: Point): boolean;
  /** Fixed places inside the zone, where its vehicles stand and its trips end. */
  readonly spots: readonly Point[];
}

/** A city on a plane, with y pointing south. */
export interface Layout {
  readonly shapes: readonly Shape[];
  /** False where the zones have no places, and are set out in rows. */
  readonly geographic: boolean;
  readonly area: number;
  readonly streets?: StreetLayout;
  /** How far the map is turned, and the part of it that is shown at first, once turned. */
  readonly degrees: number;
  readonly frame: Box;
  /** Two such maps go one above the other. */
  readonly isWide: boolean;
  /** Where a longitude and a latitude lie on the plane. */
  readonly project: (degrees: readonly number[]) => Point;
}

const SPOTS_PER_ZONE = 512;
const UNITS_PER_DEGREE = 10_000;
const CELL = 100;

export const layoutOf = perObject(layOut);

function layOut({ zones, streets: graph }: CityInfo): Layout {
  const places = zones.map(placeOf);
  const geographic = places.every((place) => place !== undefined) && new Set(places.map(String)).size > 1;
  const outlined = geographic || zones.every((zone) => zone.polygons?.flat().length);
  const [west, north] = places[0] ?? [0, 0];
  const eastScale = Math.cos((north * Math.PI) / 180);
  const project: Layout['project'] = ([longitude, latitude]) => [
    (longitude - west) * eastScale * UNITS_PER_DEGREE,
    (north - latitude) * UNITS_PER_DEGREE,
  ];
  const outlines = outlined ? projected(zones, places as number[][], project) : inRows(zones.length);
  const area = outlines.reduce((total, rings) => total + Math.abs(signedArea(rings.flat())), 0);
  const [shapes, streets] = [outlines.map(shapeOf), graph && outlined ? layOutStreets(graph, project) : undefined];
  const shown = shownPart(zones, shapes, streets);
  const degrees = outlined ? turnOf(shown) : 0;
  const frame = boundsOf(turned(shown, degrees));
  const isWide = frame.width > 2.2 * frame.height;
  return {
    shapes,
    geographic: outlined,
    area: Math.min(area, frame.width * frame.height),
    project,
    streets,
    degrees,
    frame,
    isWide,
  };
}

/** The streets, if most trips are on them and they do not run far beyond the zones. Otherwise the zones. */
function shownPart(
  zones: readonly Zone[],
  shapes: readonly Shape[],
  streets: StreetLayout | undefined,
): readonly Point[] {
  const corners = shapes.flatMap(({ rings }) => rings.flat());
  if (!streets) return corners;
  const [{ left, top, width, height }, whole] = [boundsOf(streets.onStreets), boundsOf(corners)];
  const isOn = ([x, y]: Point): boolean => x >= left && x <= left + width && y >= top && y <= top + height;
  const weight = (test: (centre: Point) => boolean): number =>
    zones.reduce((total, { startWeight = 1 }, zone) => total + (test(shapes[zone].centre) ? startWeight : 0), 0);
  return weight(isOn) > 0.75 * weight(() => true) && width * height < 2 * whole.width * whole.height
    ? streets.onStreets
    : corners;
}

function placeOf({ longitude, latitude, polygons }: Zone): number[] | undefined {
  return longitude !== undefined && latitude !== undefined ? [longitude, latitude] : polygons?.[0]?.[0]?.[0];
}

/** A zone with a centre alone becomes a disc that stays clear of its neighbours. */
function projected(zones: readonly Zone[], places: readonly number[][], project: Layout['project']): Ring[][] {
  const centres = places.map(project);
  return zones.map(({ polygons }, number) => {
    if (polygons?.flat().length) return polygons.flat().map((ring) => ring.map(project));
    const [x, y] = centres[number];
    const radius = 0.47 * Math.min(...centres.map((centre) => Math.hypot(centre[0] - x, centre[1] - y) || Infinity));
    const angles = Array.from({ length: 32 }, (_, index) => (index * Math.PI) / 16);
    return [angles.map((angle): Point => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)])];
  });
}

function inRows(count: number): Ring[][] {
  const columns = Math.ceil(Math.sqrt(count * 1.5));
  return Array.from({ length: count }, (_, number) => {
    const [left, top] = [(number % columns) * CELL, Math.floor(number / columns) * CELL];
    return [rectangle([left, top, left + 0.94 * CELL, top + 0.94 * CELL])];
  });
}

function shapeOf(rings: readonly Ring[], number: number): Shape {
  const path = new Path2D();
  for (const ring of rings) {
    for (const [index, [x, y]] of ring.entries()) index === 0 ? path.moveTo(x, y) : path.lineTo(x, y);
    path.closePath();
  }
  const outline = rings.map(closed);
  const spots = scatter(outline, number);
  const mean = (axis: number): number => spots.reduce((total, spot) => total + spot[axis], 0) / spots.length;
  return { path, rings, holds: (point) => contains(outline, ...point), spots, centre: [mean(0), mean(1)] };
}

function scatter(rings: readonly Ring[], seed: number): Point[] {
  const { left, top, width, height } = boundsOf(rings.flat());
  const spots: Point[] = [];
  for (let draw = 0; spots.length < SPOTS_PER_ZONE && draw < 20 * SPOTS_PER_ZONE; draw++) {
    const spot: Point = [left + width * noise(seed, 2 * draw), top + height * noise(seed, 2 * draw + 1)];
    if (contains(rings, ...spot)) spots.push(spot);
  }
  return spots.length > 0 ? spots : [rings[0][0]];
}

/** A number from 0 to 1 that looks random, and is the same every time. */
export function noise(first: number, second: number): number {
  let bits = Math.imul(first + 1, 0x9e3779b1) ^ Math.imul(second + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

function signedArea(ring: Ring): number {
  return ring.reduce((total, [x, y], index) => {
    const next = ring[(index + 1) % ring.length];
    return total + (x * next[1] - next[0] * y) / 2;
  }, 0);
}
