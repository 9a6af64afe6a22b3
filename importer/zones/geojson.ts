import * as z from 'zod';
import { InputError } from '../../shared/errors.ts';
import type { Point } from '../../shared/scenario/polygon.ts';
import { validate } from '../../shared/validate.ts';
import type { Polygon } from './geometry.ts';

/** One shape of a zone file, in any format. A zone may have a centre in place of polygons, or neither. */
export interface Feature {
  readonly properties: Readonly<Record<string, unknown>>;
  readonly polygons: readonly Polygon[];
  readonly centre?: Point;
}

/** A zone file's features, and the coordinate system that it names. */
export interface Layer {
  readonly features: readonly Feature[];
  readonly crs?: string;
}

const point = z.array(z.number()).min(2);
const polygon = z.array(z.array(point).min(3));
const collection = z.object({
  features: z.array(
    z.object({
      id: z.unknown().optional(),
      properties: z.record(z.string(), z.unknown()).nullish(),
      geometry: z.looseObject({ type: z.string() }).nullish(),
    }),
  ),
});

/** The polygons of a GeoJSON file or, if it has none, its points. A feature's own `id` counts as a property. */
export function layerOf(data: unknown, path: string): Layer {
  const { features: listed, crs } = (data ?? {}) as {
    features?: unknown;
    crs?: { properties?: Record<string, unknown> };
  };
  if (!Array.isArray(listed)) {
    throw new InputError(`The zone file ${path} has no "features" list. Give a GeoJSON FeatureCollection of polygons.`);
  }
  const all = validate(collection, data, `Zone file ${path}`).features.map(({ id, properties, geometry }, index) => ({
    properties: { ...(id === undefined ? {} : { id }), ...properties },
    ...shapeOf(geometry, `Zone file ${path}, feature ${index + 1}`),
  }));
  const shapes = all.filter(({ polygons }) => polygons.length > 0);
  const features = shapes.length > 0 ? shapes : all.filter(({ centre }) => centre);
  if (features.length === 0) {
    throw new InputError(
      `The zone file ${path} has no polygons. Each zone must be a Polygon, a MultiPolygon or a Point.`,
    );
  }
  const named = crs?.properties?.name ?? crs?.properties?.code;
  return { features, crs: named === undefined ? undefined : String(named) };
}

export function shapeOf(geometry: unknown, what: string): Omit<Feature, 'properties'> {
  const { type, coordinates } = (geometry ?? {}) as { type?: unknown; coordinates?: unknown };
  const centre = type === 'Point' ? point.safeParse(coordinates).data : undefined;
  return { polygons: polygonsOf(geometry, what, 8).filter((rings) => rings.length > 0), centre };
}

function polygonsOf(geometry: unknown, what: string, depth: number): Polygon[] {
  const { type, geometries } = (geometry ?? {}) as { type?: unknown; geometries?: unknown };
  if (type === 'Polygon') return [validate(z.object({ coordinates: polygon }), geometry, what).coordinates];
  if (type === 'MultiPolygon') return validate(z.object({ coordinates: z.array(polygon) }), geometry, what).coordinates;
  return Array.isArray(geometries) && depth > 0 ? geometries.flatMap((part) => polygonsOf(part, what, depth - 1)) : [];
}
