import { getOrInsert, sum } from '../../shared/collections.ts';
import { LIMITS } from '../../shared/limits.ts';
import { KM_PER_DEGREE, kmPerDegreeEast } from '../../shared/scenario/point.ts';
import { type Ring, rectangle } from '../../shared/scenario/polygon.ts';
import type { Note } from '../note.ts';
import { Clusters, REACH_KM } from './clusters.ts';
import { type Place, placeOf, straightKm } from './geometry.ts';
import {
  type Ends,
  isPoint,
  keepUsed,
  type Locator,
  MOST_AREAS,
  type NewLocator,
  NO_ZONE,
  type Settled,
  tooManyZones,
} from './locator.ts';
import { type Area, byId } from './zoning.ts';

/** The automatic grid starts at this size, and doubles until few enough squares hold this share of the trips' ends. */
const AUTOMATIC = { finestKm: 0.5, share: 0.99, fewestZones: 12, mostZones: 150 };

/** A division of the map into cells. */
interface Tiling {
  cellAt(longitude: number, latitude: number): string;
  outline(cell: string): Ring;
}

/** Squares counted from 0°, 0°, and true to size at the nearest whole degree of latitude. */
function squares(km: number, middle: Place): Tiling {
  const [width, height] = [
    km / kmPerDegreeEast(Math.min(85, Math.round(Math.abs(middle.latitude)))),
    km / KM_PER_DEGREE,
  ];
  return {
    cellAt: (longitude, latitude) => `x${Math.floor(longitude / width)}y${Math.floor(latitude / height)}`,
    outline(cell) {
      const [x, y] = cell.slice(1).split('y').map(Number);
      return rectangle([x * width, y * height, (x + 1) * width, (y + 1) * height]);
    },
  };
}

function areaOf(tiling: Tiling, id: string): Area & Place {
  const polygons = [[tiling.outline(id)]];
  return { id, polygons, ...placeOf(polygons) };
}

function middleOf({ longitude = new Float64Array(), latitude = new Float64Array() }: Ends): Place | undefined {
  const [east, north] = [longitude, latitude].map((axis) =>
    axis.filter((_, row) => isPoint(longitude[row], latitude[row])).sort(),
  );
  if (east.length === 0) return undefined;
  return { longitude: east[east.length >> 1], latitude: north[north.length >> 1], areaKm2: 0 };
}

type Settle = (areas: readonly (Area & Place)[], endsByArea: Uint32Array, middle: Place) => Settled;

function cellLocator(
  given: Place | undefined,
  tilingAt: (middle: Place) => Tiling,
  cure: string,
  settle?: Settle,
): Locator {
  const numbers = new Map<string, number>();
  const clusters = new Clusters();
  let middle = given;
  let tiling: Tiling;
  return {
    clusters,
    locate(ends) {
      const { rows, longitude, latitude } = ends;
      const located = new Int32Array(rows).fill(NO_ZONE.blank);
      middle ??= middleOf(ends);
      if (!middle || !longitude || !latitude) return located;
      tiling ??= tilingAt(middle);
      for (let row = 0; row < rows; row++) {
        if (!isPoint(longitude[row], latitude[row])) continue;
        const isNear =
          straightKm(middle, { longitude: longitude[row], latitude: latitude[row], areaKm2: 0 }) <= REACH_KM;
        clusters.add(longitude[row], latitude[row], isNear);
        if (!isNear) {
          located[row] = NO_ZONE.excluded;
          continue;
        }
        located[row] = getOrInsert(numbers, tiling.cellAt(longitude[row], latitude[row]), () => numbers.size);
        if (numbers.size > MOST_AREAS) throw tooManyZones(`over ${MOST_AREAS}`, cure);
      }
      return located;
    },
    settle(endsByArea) {
      const areas = [...numbers.keys()].map((cell) => areaOf(tiling, cell));
      return settle ? settle(areas, endsByArea, middle as Place) : keepUsed(areas, endsByArea, cure);
    },
  };
}

/** Given `note`, the squares at the edge that hold few trips are folded into their neighbours, if there are many. */
export function locateInGrid(km: number, note?: Note): NewLocator {
  const cure = `Give a larger --grid, such as ${2 * km}, or leave it out.`;
  return (given) => cellLocator(given, (middle) => squares(km, middle), cure, note && withoutOutliers(cure, note));
}

export async function locateInHexagons(resolution: number, note?: Note): Promise<NewLocator> {
  const { cellToBoundary, latLngToCell } = await import('h3-js');
  const hexagons: Tiling = {
    cellAt: (longitude, latitude) => latLngToCell(latitude, longitude, resolution),
    outline: (cell) => cellToBoundary(cell, true),
  };
  const cure = `Give a lower --h3, such as ${resolution - 1}.`;
  return (given) => cellLocator(given, () => hexagons, cure, note && withoutOutliers(cure, note));
}

function withoutOutliers(cure: string, note: Note): Settle {
  return (cells, endsByArea) => {
    if (endsByArea.filter(Boolean).length <= AUTOMATIC.mostZones) return keepUsed(cells, endsByArea, cure);
    const { ids, outlying } = busiestOf(
      cells.map(({ id }) => id),
      endsByArea,
    );
    if (ids.size > LIMITS.zones) throw tooManyZones(ids.size, cure);
    const areas = cells.filter(({ id }) => ids.has(id)).sort(byId);
    if (outlying > 0) note(`${outlying} outlying trip ends count in the nearest zone, and keep their own coordinates.`);
    return { areas, zoneOf: nearestAreas(cells, areas) };
  };
}

/** Reads into fine squares, and merges them once it is known how many trips there are, and where. */
export function locateInChosenGrid(note: Note): NewLocator {
  const settle: Settle = (fine, endsByArea, middle) => {
    const most = Math.min(AUTOMATIC.mostZones, Math.max(AUTOMATIC.fewestZones, Math.sqrt(sum(endsByArea) / 2)));
    for (let km = AUTOMATIC.finestKm; ; km *= 2) {
      const tiling = squares(km, middle);
      const cells = fine.map(({ longitude, latitude }) => tiling.cellAt(longitude, latitude));
      const { ids, outlying } = busiestOf(cells, endsByArea);
      if (ids.size > most) continue;
      const areas = Array.from(ids, (cell) => areaOf(tiling, cell)).sort(byId);
      const remark = outlying > 0 ? ` ${outlying} outlying trip ends count in the nearest of them.` : '';
      note(`No zones were given, so they are squares of ${km} km.${remark} --zones, --grid or --h3 chooses others.`);
      return { areas, zoneOf: nearestAreas(fine, areas) };
    }
  };
  const cure = 'Give --zones, or a --grid of 2 or more.';
  return (given) => cellLocator(given, (middle) => squares(AUTOMATIC.finestKm, middle), cure, settle);
}

/** The fewest cells that hold nearly all trips' ends, and how many ends they leave out. `cells` has each area's. */
function busiestOf(cells: readonly string[], endsByArea: Uint32Array): { ids: Set<string>; outlying: number } {
  const total = sum(endsByArea);
  const ends = new Map<string, number>();
  for (const [area, cell] of cells.entries()) ends.set(cell, (ends.get(cell) ?? 0) + endsByArea[area]);
  const busiest = [...ends].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
  let [count, held] = [0, 0];
  while (held < AUTOMATIC.share * total) held += busiest[count++][1];
  return { ids: new Set(busiest.slice(0, count).map(([cell]) => cell)), outlying: total - held };
}

function nearestAreas(places: readonly Place[], areas: readonly Place[]): Uint16Array {
  return Uint16Array.from(places, (place) => {
    const distances = areas.map((area) => (area === place ? 0 : straightKm(place, area)));
    return distances.indexOf(Math.min(...distances));
  });
}
