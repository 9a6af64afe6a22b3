import { existsSync } from 'node:fs';
import readShapefile from 'shpjs';
import { InputError } from '../../../shared/errors.ts';
import { type Content, fileContent, wholeOf } from '../../read/text.ts';
import { type Layer, layerOf } from '../geojson.ts';

const PARTS = ['shp', 'dbf', 'prj', 'cpg'] as const;

/** The shapefile at `path` or, given the files of the zip there, the one among them. */
export async function readShapes(path: string, zipped?: readonly Content[]): Promise<Layer> {
  const layers = zipped?.map((file) => file.path).filter((name) => /\.shp$/i.test(name)) ?? [path];
  if (layers.length !== 1) {
    throw new InputError(`${path} holds ${layers.length} .shp files. Give a zip with one, or unpack it and name one.`);
  }
  const parts: Partial<Record<(typeof PARTS)[number], Buffer>> = {};
  for (const part of PARTS) {
    // Older programs write the endings in capitals.
    const names = [part, part.toUpperCase()].map((ending) => layers[0].slice(0, -3) + ending);
    const files = zipped ?? names.filter(existsSync).map((name) => fileContent(name, false));
    const found = files.find((file) => names.includes(file.path));
    if (found) parts[part] = await wholeOf(found, 'Simplify its shapes.');
  }
  const { prj, ...others } = parts;
  return { ...layerOf(await readShapefile(others), path), crs: prj?.toString().trim() || undefined };
}
