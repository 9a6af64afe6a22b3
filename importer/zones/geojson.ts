import { z } from 'zod';
import { InputError } from '../../shared/errors.ts';
import { validate } from '../../shared/validate.ts';
import type { Polygon } from './geometry.ts';

/** One shape of a zone file, in any format. */
export interface Feature {
  readonly properties: Readonly<Record<string, unknown>>;
  readonly polygons: readonly Polygon[];
}

const polygon = z.array(z.array(z.array(z.number()).min(2)).min(3));
const collection = z.object({
  features: z.array(
    z.object({
      id: z.unknown().optional(),
      properties: z.record(z.string(), z.unknown()).nullish(),
      geometry: z.looseObject({ type: z.string() }).nullish(),
    }),
  ),
});

/** The polygon features of a GeoJSON file. A feature's own `id` counts as a property. */
export function featuresOf(data: unknown, path: string): Feature[] {
  if (!Array.isArray((data as { features?: unknown } | null)?.features)) {
    throw new InputError(`The zone file ${path} has no "features" list. Give a GeoJSON FeatureCollection of polygons.`);
  }
  const features = validate(collection, data, `Zone file ${path}`)
    .features.map(({ id, properties, geometry }, index) => ({
      properties: { ...(id === undefined ? {} : { id }), ...properties },
      polygons: polygonsOf(geometry, `Zone file ${path}, feature ${index + 1}`).filter((rings) => rings.length > 0),
    }))
    .filter(({ polygons }) => polygons.length > 0);
  if (features.length === 0) {
    throw new InputError(`The zone file ${path} has no polygons. Each zone must be a Polygon or a MultiPolygon.`);
  }
  const stray = features
    .flatMap(({ polygons }) => polygons.flat(2))
    .find(([x, y]) => Math.abs(x) > 180 || Math.abs(y) > 90);
  if (stray) {
    throw new InputError(
      `The zone file ${path} has the point ${stray.join(', ')}, which is no longitude and latitude. Save it in WGS 84 (EPSG:4326), or as a shapefile with its .prj.`,
    );
  }
  return features;
}

function polygonsOf(geometry: unknown, what: string): Polygon[] {
  const { type, geometries } = (geometry ?? {}) as { type?: unknown; geometries?: unknown };
  if (type === 'Polygon') return [validate(z.object({ coordinates: polygon }), geometry, what).coordinates];
  if (type === 'MultiPolygon') return validate(z.object({ coordinates: z.array(polygon) }), geometry, what).coordinates;
  return Array.isArray(geometries) ? geometries.flatMap((part) => polygonsOf(part, what)) : [];
}
