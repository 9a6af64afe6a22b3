import { existsSync, readFileSync } from 'node:fs';
import { InputError, messageOf } from '../../shared/errors.ts';
import { readJsonFile, requireFile } from '../../shared/files.ts';
import { LIMITS } from '../../shared/limits.ts';
import { magicOf, openTable, ZIP_MAGIC } from '../read/open.ts';
import type { TextOptions } from '../read/table.ts';
import { type Feature, featuresOf } from './geojson.ts';

const PARTS = ['shp', 'dbf', 'prj', 'cpg'] as const;
type Parts = Partial<Record<(typeof PARTS)[number], Uint8Array>>;

/** Reads GeoJSON, a shapefile (zipped or not), or a table of zones without shapes. */
export async function readZoneFile(path: string, options: TextOptions): Promise<Feature[]> {
  if (requireFile(path, 'zone file') > LIMITS.inputFileBytes) throw tooLarge(path);
  if (/\.[ct]sv$/i.test(path)) return readZoneTable(path, options);
  const isZipped = magicOf(path) === ZIP_MAGIC;
  if (!isZipped && !/\.shp$/i.test(path)) return featuresOf(readJsonFile(path, 'zone file', options), path);
  try {
    const parts = isZipped ? await unzipParts(path) : partsBeside(path);
    const { default: readShapefile } = await import('shpjs');
    return featuresOf(await readShapefile(parts), path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot read ${path} as a shapefile: ${messageOf(error)}. Give a whole one, or GeoJSON.`);
  }
}

function tooLarge(path: string): InputError {
  return new InputError(
    `The zone file ${path} holds over ${LIMITS.inputFileBytes / 2 ** 20} MiB. Simplify its shapes.`,
  );
}

/** Older programs write the endings in capitals. */
function partsBeside(path: string): Parts {
  return Object.fromEntries(
    PARTS.flatMap((part) => {
      const found = [part, part.toUpperCase()].map((ending) => path.slice(0, -3) + ending).find(existsSync);
      return found ? [[part, readFileSync(found)]] : [];
    }),
  );
}

async function unzipParts(path: string): Promise<Parts> {
  const { unzipSync } = await import('fflate');
  let bytes = 0;
  const files = unzipSync(readFileSync(path), {
    filter({ name, originalSize }) {
      if (!/\.(shp|dbf|prj|cpg)$/i.test(name) || /(^|\/)\._/.test(name)) return false;
      bytes += originalSize;
      if (bytes > LIMITS.inputFileBytes) throw tooLarge(path);
      return true;
    },
  });
  const layers = Object.keys(files).filter((name) => /\.shp$/i.test(name));
  if (layers.length !== 1) {
    throw new InputError(`${path} holds ${layers.length} .shp files. Give a zip with one, or unpack it and name one.`);
  }
  const ofLayer = Object.entries(files).filter(([name]) => name.slice(0, -3) === layers[0].slice(0, -3));
  return Object.fromEntries(ofLayer.map(([name, content]) => [name.slice(-3).toLowerCase(), content]));
}

async function readZoneTable(path: string, options: TextOptions): Promise<Feature[]> {
  const table = await openTable(path, options);
  const features: Feature[] = [];
  for await (const { rows, columns } of table.batches(table.columnNames)) {
    for (let row = 0; row < rows; row++) {
      const properties = Object.fromEntries([...columns].map(([name, cells]) => [name, cells[row]]));
      features.push({ properties, polygons: [] });
    }
  }
  return features;
}
