import { readFileSync } from 'node:fs';
import { wkbToGeoJSON } from '@uwdata/wk-geojson';
import Database from 'better-sqlite3';
import { InputError } from '../../../shared/errors.ts';
import type { Note } from '../../note.ts';
import { type Layer, layerOf } from '../geojson.ts';

interface Listed {
  readonly name: string;
  readonly shapes: string;
  readonly type: string;
  readonly organization: string | null;
  readonly code: number;
  readonly definition: string | null;
}

/** The bytes of a geometry's bounding box, by the kind that its header gives. */
const BOX_BYTES = [0, 32, 48, 48, 64];
const LAYERS = `
  SELECT table_name AS name, column_name AS shapes, geometry_type_name AS type,
    organization, organization_coordsys_id AS code, definition
  FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
  WHERE table_name IN (SELECT name FROM sqlite_schema WHERE type = 'table')`;

/** Of several layers, the one with the most polygons. */
export function readGeoPackage(path: string, note: Note): Layer {
  const bytes = readFileSync(path);
  // A copy in memory leaves no files beside the original, but cannot be in WAL mode.
  const database = new Database(bytes.fill(1, 18, 20), { readonly: true });
  try {
    const listed = database.prepare<[], Listed>(LAYERS).all();
    const layers = listed.map((layer) => {
      const rows = database
        .prepare<[], Record<string, unknown>>(`SELECT * FROM "${layer.name.replaceAll('"', '""')}"`)
        .all();
      const features = rows.map(({ [layer.shapes]: shape, ...properties }) => ({
        properties,
        geometry: geometryOf(shape),
      }));
      return {
        ...layer,
        features,
        polygons: features.filter(({ geometry }) => /Polygon/.test(geometry?.type ?? '')).length,
      };
    });
    const [chosen] = layers.sort((a, b) => b.polygons - a.polygons);
    if (!chosen) throw new InputError(`The zone file ${path} has no layer of shapes. Give a GeoPackage with polygons.`);
    if (layers.length > 1) note(`Of the ${layers.length} layers in ${path}, "${chosen.name}" gives the zones.`);
    const { organization, code, definition } = chosen;
    const written = /\[/.test(definition ?? '') ? (definition as string) : undefined;
    return { ...layerOf(chosen, path), crs: /^(epsg|esri)$/i.test(organization ?? '') ? `EPSG:${code}` : written };
  } finally {
    database.close();
  }
}

function geometryOf(blob: unknown): { type: string } | null {
  return blob instanceof Uint8Array ? wkbToGeoJSON(blob.subarray(8 + BOX_BYTES[(blob[3] >> 1) & 7])) : null;
}
