import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import { closed, contains, extentOf } from '../../shared/scenario/polygon.ts';
import { isBlank } from '../read/table.ts';
import { idReader, isPoint, keepUsed, type Locator, MOST_AREAS, NO_ZONE, tooManyZones } from './locator.ts';
import { type Area, areaFinder, type Zoning } from './zoning.ts';

const FEWER = 'Choose some with --where, or use larger zones.';
const BUCKETS_ACROSS = 128;
const CENTRE_REACH_KM = 25;

/** For zones from a file. Coordinates lead where a row has them, as its ids may belong to other zones. */
export function locateInZoning({ areas, excluded, idProperty }: Zoning, prefersIds: boolean): Locator {
  if (areas.length > MOST_AREAS) throw tooManyZones(areas.length, FEWER);
  const all = [...areas, ...excluded];
  const numberOf = (area: number): number => (area < areas.length ? area : NO_ZONE.excluded);
  const areaOf = areaFinder(all);
  const readIds = idReader((cell) => {
    const area = areaOf(cell);
    if (area !== undefined) return numberOf(area);
    return isBlank(cell) ? NO_ZONE.blank : NO_ZONE.unknown;
  });
  let areaAt: Finder | undefined;
  return {
    cure: `Check --zones and --where, and that ${idProperty} holds the ids that the trips use (--zone-id names another property).`,
    locate({ rows, ids, longitude, latitude }) {
      const located = ids ? readIds(ids) : new Int32Array(rows).fill(NO_ZONE.blank);
      if (!longitude || !latitude || (ids && prefersIds)) return located;
      areaAt ??= finderOf(all);
      for (let row = 0; row < rows; row++) {
        if (!isPoint(longitude[row], latitude[row])) continue;
        const area = areaAt(longitude[row], latitude[row]);
        located[row] = area === undefined ? NO_ZONE.unknown : numberOf(area);
      }
      return located;
    },
    settle: (endsByArea) => keepUsed(areas, endsByArea, FEWER),
  };
}

type Finder = (x: number, y: number) => number | undefined;

export function finderOf(areas: readonly Area[]): Finder {
  return areas.some(({ polygons }) => polygons.length > 0) ? pointFinder(areas) : centreFinder(areas);
}

function centreFinder(areas: readonly Area[]): Finder {
  const centres = areas.map(({ longitude = Number.NaN, latitude = Number.NaN }): Point => [longitude, latitude]);
  return (x, y) => {
    let [nearest, least]: [number | undefined, number] = [undefined, CENTRE_REACH_KM];
    for (let area = 0; area < centres.length; area++) {
      const km = kmBetween([x, y], centres[area]);
      if (km < least) [nearest, least] = [area, km];
    }
    return nearest;
  };
}

/** Files each polygon under the squares that its box touches, so that a point is held against few of them. */
function pointFinder(areas: readonly Area[]): Finder {
  const shapes = areas.flatMap(({ polygons }, area) => polygons.map((rings) => ({ area, rings: rings.map(closed) })));
  const whole = extentOf(shapes.flatMap(({ rings }) => rings[0]));
  const [column, line] = [0, 1].map((axis) => {
    const [least, most] = [whole[axis], whole[axis + 2]];
    return (degrees: number): number => Math.floor(((degrees - least) / (most - least || 1)) * (BUCKETS_ACROSS - 1));
  });
  const buckets = Array.from({ length: BUCKETS_ACROSS ** 2 }, (): typeof shapes => []);
  for (const shape of shapes) {
    const [west, south, east, north] = extentOf(shape.rings[0]);
    for (let x = column(west); x <= column(east); x++) {
      for (let y = line(south); y <= line(north); y++) buckets[x * BUCKETS_ACROSS + y].push(shape);
    }
  }
  return (x, y) => buckets[column(x) * BUCKETS_ACROSS + line(y)]?.find(({ rings }) => contains(rings, x, y))?.area;
}
