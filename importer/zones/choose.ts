import { InputError } from '../../shared/errors.ts';
import type { Source } from '../columns/layout.ts';
import { hasIds, hasPoints } from '../columns/places.ts';
import type { Note } from '../note.ts';
import { locateInChosenGrid, locateInGrid, locateInHexagons } from './by-cells.ts';
import { locateInZoning } from './by-file.ts';
import { locateByIdsAlone } from './by-ids.ts';
import type { Locator } from './locator.ts';
import { readZoneFile } from './zone-file.ts';
import { type Area, zoningOf } from './zoning.ts';

export interface ZoneOptions {
  /** GeoJSON, a shapefile, or a CSV of ids and properties. With no zone option, the records decide. */
  readonly zones?: string;
  /** The zones' property that holds the ids that the trips use. */
  readonly zoneId?: string;
  /** `KEY=VALUE` conditions on the zones' properties. */
  readonly where?: readonly string[];
  /** Square zones with sides of this many km. */
  readonly grid?: number;
  /** Hexagonal zones at this H3 resolution. */
  readonly h3?: number;
}

export interface ZoneChoice {
  readonly locator: Locator;
  readonly zonesFrom: 'file' | 'grid' | 'h3' | 'ids';
  /** The zones that a file offers, with or without trips. */
  readonly offered?: readonly Area[];
}

export async function chooseZones(
  sources: readonly Source[],
  options: ZoneOptions & { readonly encoding?: string; readonly fit?: boolean },
  note: Note,
): Promise<ZoneChoice> {
  const { zones, zoneId, where = [], grid, h3, encoding } = options;
  if ([zones, grid, h3].filter((option) => option !== undefined).length > 1) {
    throw new InputError('Give only one of --zones, --grid and --h3.');
  }
  const withoutPoints = sources.find(({ layout }) => !hasPoints(layout.columns))?.table.path;
  const withoutIds = sources.find(({ layout }) => !hasIds(layout.columns))?.table.path;
  if (zones !== undefined) {
    const features = await readZoneFile(zones, { encoding, note });
    const hasShapes = features.some(({ polygons }) => polygons.length > 0);
    if (!hasShapes && withoutIds) {
      throw new InputError(
        `${withoutIds} has only coordinates, and ${zones} has no shapes. Give GeoJSON or a shapefile.`,
      );
    }
    const zoning = zoningOf(features, where, zoneId, hasShapes && !withoutPoints);
    return { locator: locateInZoning(zoning, !hasShapes), zonesFrom: 'file', offered: zoning.areas };
  }
  if (where.length > 0 || zoneId !== undefined) {
    throw new InputError('--where and --zone-id speak of the properties in a zone file. Give one with --zones.');
  }
  if (withoutPoints && (grid !== undefined || h3 !== undefined)) {
    throw new InputError(
      `${withoutPoints} has zone ids and no coordinates, so --grid and --h3 cannot apply. Leave them out.`,
    );
  }
  // A trip that keeps its coordinates loses little by counting in a zone that it is not in.
  const folding = options.fit === false ? undefined : note;
  if (grid !== undefined) return { locator: locateInGrid(grid, folding), zonesFrom: 'grid' };
  if (h3 !== undefined) return { locator: await locateInHexagons(h3, folding), zonesFrom: 'h3' };
  const isPublished = sources.every(({ publisher }) => publisher);
  // Ids beside coordinates may be those of thousands of stops, unless the publisher is known.
  if (!withoutPoints && (withoutIds || !isPublished)) return { locator: locateInChosenGrid(note), zonesFrom: 'grid' };
  if (withoutIds) {
    throw new InputError(
      `${withoutIds} has only coordinates and ${withoutPoints} only ids. Give --zones with the shapes of those ids.`,
    );
  }
  note('No zones were given, so each id in the records is one. --zones adds their shapes.');
  return {
    locator: locateByIdsAlone(sources.flatMap(({ publisher }) => publisher?.unknownIds ?? [])),
    zonesFrom: 'ids',
  };
}
