import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Source } from '../columns/layout.ts';
import { hasIds, hasPoints, MOST_NAMED_PLACES } from '../columns/places.ts';
import { findColumn } from '../columns/roles.ts';
import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';
import { locateInChosenGrid, locateInGrid, locateInHexagons } from './by-cells.ts';
import { finderOf, locateInZoning } from './by-file.ts';
import { locateByIdsAlone } from './by-ids.ts';
import type { NewLocator } from './locator.ts';
import { withStops } from './stops.ts';
import { inDegrees, readZoneFile, strayPointOf } from './zone-file.ts';
import { type Area, hasProperty, parseCondition, withWidths, zoningOf } from './zoning.ts';

export interface ZoneChoice {
  /** The same files, with what the zones have shown of their places. */
  readonly sources: readonly Source[];
  readonly newLocator: NewLocator;
  readonly zonesFrom: 'file' | 'grid' | 'h3' | 'ids';
  /** The zones that a file offers, with or without trips. */
  readonly offered?: readonly Area[];
  /** The conditions that speak of the trips' columns. */
  readonly whereRows: readonly string[];
}

const ONLY_ONE = 'Give only one of --zones, --grid and --h3.';

export async function chooseZones(sources: readonly Source[], options: ImportOptions, note: Note): Promise<ZoneChoice> {
  const { zoneId, where = [], grid, h3 } = options;
  if (grid !== undefined && h3 !== undefined) throw new InputError(ONLY_ONE);
  const zones = options.zones ?? fleetPyNodes(sources, note);
  if (zones !== undefined) return fromFile(sources, zones, options, note);
  if (zoneId !== undefined)
    throw new InputError('--zone-id speaks of the properties in a zone file. Give one with --zones.');
  return { sources, whereRows: where, ...(await fromRecords(sources, options, note)) };
}

function firstWithout(sources: readonly Source[], has: typeof hasIds): string | undefined {
  return sources.find(({ layout }) => !has(layout.columns))?.table.path;
}

async function fromFile(
  sources: readonly Source[],
  path: string,
  options: ImportOptions,
  note: Note,
): Promise<ZoneChoice> {
  const { zoneId, where = [], grid, h3, crs } = options;
  const [withoutPoints, withoutIds] = [firstWithout(sources, hasPoints), firstWithout(sources, hasIds)];
  const layer = await readZoneFile(path, { encoding: options.encoding, note });
  const hasShapes = layer.features.some(({ polygons }) => polygons.length > 0);
  const hasCells = grid !== undefined || h3 !== undefined;
  const areStops =
    !hasShapes &&
    !withoutIds &&
    layer.features.some(({ centre }) => centre) &&
    (hasCells || layer.features.length > MOST_NAMED_PLACES);
  if (hasCells && !areStops) throw new InputError(ONLY_ONE);
  const isUnplaceable = !hasShapes && !areStops && !withoutIds && !layer.crs && !crs && strayPointOf(layer.features);
  if (isUnplaceable) note(`The centres in ${path} are not in degrees, so are not used. --crs names their system.`);
  const features = isUnplaceable
    ? layer.features.map(({ properties }) => ({ properties, polygons: [] }))
    : await inDegrees(layer, path, { crs, note });
  if (withoutIds && !hasShapes && !features.some((feature) => 'centre' in feature && feature.centre)) {
    throw new InputError(
      `${withoutIds} has only coordinates, and ${path} has no shapes or centres. Give a file with them.`,
    );
  }
  const isOfRows = (condition: string): boolean => {
    const [key] = parseCondition(condition);
    return !hasProperty(features, key) && sources.some(({ table }) => findColumn(table.columnNames, key));
  };
  const whereRows = where.filter(isOfRows);
  const byPoints = !withoutPoints && (hasShapes || withoutIds !== undefined);
  const ids = byPoints ? [] : sources.flatMap((source) => source.someIds);
  const zoning = zoningOf(
    features,
    where.filter((each) => !isOfRows(each)),
    zoneId,
    { mayNumber: byPoints, ids },
  );
  if (areStops) {
    const placed = sources.map((source) => withStops(source, zoning.areas));
    note(`The trips' ends are placed at their points in ${path}.`);
    return { sources: placed, whereRows, ...(await fromRecords(placed, options, note)) };
  }
  const areas = hasShapes || zoning.areas.length > LIMITS.zones ? zoning.areas : withWidths(zoning.areas);
  return {
    sources: byPoints ? withAxesInZones(sources, [...areas, ...zoning.excluded], note) : sources,
    newLocator: () => locateInZoning({ ...zoning, areas }, !hasShapes),
    zonesFrom: 'file',
    offered: areas,
    whereRows,
  };
}

/** Points that miss every zone, and hit them with their axes swapped, were written the wrong way round. */
function withAxesInZones(sources: readonly Source[], areas: readonly Area[], note: Note): Source[] {
  const areaAt = finderOf(areas);
  const hits = (points: Source['somePoints'], first: number): number =>
    points.filter((point) => areaAt(point[first], point[1 - first]) !== undefined).length;
  return sources.map((source) => {
    const { somePoints, layout, table } = source;
    if (source.project || hits(somePoints, 0) > 0 || hits(somePoints, 1) <= somePoints.length / 2) return source;
    note(`${table.path}: latitudes and longitudes are swapped, as the zones show, so they are swapped back.`);
    return { ...source, layout: { ...layout, swapsAxes: !layout.swapsAxes } };
  });
}

async function fromRecords(
  sources: readonly Source[],
  options: ImportOptions,
  note: Note,
): Promise<Pick<ZoneChoice, 'newLocator' | 'zonesFrom'>> {
  const { grid, h3 } = options;
  const [withoutPoints, withoutIds] = [firstWithout(sources, hasPoints), firstWithout(sources, hasIds)];
  if (withoutPoints && (grid !== undefined || h3 !== undefined)) {
    throw new InputError(
      `${withoutPoints} has zone ids and no coordinates, so --grid and --h3 cannot apply. Leave them out, or give --zones with the ids' positions.`,
    );
  }
  // A trip that keeps its coordinates loses little by counting in a zone that it is not in.
  const folding = options.fit === false ? undefined : note;
  if (grid !== undefined) return { newLocator: locateInGrid(grid, folding), zonesFrom: 'grid' };
  if (h3 !== undefined) return { newLocator: await locateInHexagons(h3, folding), zonesFrom: 'h3' };
  const isPublished = sources.every(({ publisher }) => publisher);
  // Ids beside coordinates may be those of thousands of stops, unless the publisher is known.
  if (!withoutPoints && (withoutIds || !isPublished))
    return { newLocator: locateInChosenGrid(note), zonesFrom: 'grid' };
  if (withoutIds) {
    throw new InputError(
      `${withoutIds} has only coordinates and ${withoutPoints} only ids. Give --zones with the shapes of those ids.`,
    );
  }
  note('No zones were given, so each id in the records is one. --zones adds their shapes.');
  const unknownIds = sources.flatMap(({ publisher }) => publisher?.unknownIds ?? []);
  return { newLocator: () => locateByIdsAlone(unknownIds, note), zonesFrom: 'ids' };
}

/** FleetPy keeps demand in demand/NAME/matched/NETWORK, and the nodes that it names in networks/NETWORK. */
function fleetPyNodes([{ layout, table }]: readonly Source[], note: Note): string | undefined {
  const folder = dirname(resolve(table.path));
  const nodes = join(folder, '../../../../networks', basename(folder), 'base', 'nodes.csv');
  if (layout.name !== 'FleetPy' || !existsSync(nodes)) return undefined;
  note(`The nodes' positions come from ${nodes}.`);
  return nodes;
}
