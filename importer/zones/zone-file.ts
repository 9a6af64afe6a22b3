import { InputError, messageOf } from '../../shared/errors.ts';
import { decodeText, parseJson, requireFile } from '../../shared/files.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Point } from '../../shared/scenario/polygon.ts';
import { isInDegrees, projectionOf } from '../crs.ts';
import { ask } from '../questions.ts';
import { isJson, magicOf, openTable, ZIP_MAGIC } from '../read/open.ts';
import type { TextOptions } from '../read/table.ts';
import { type Content, fileContent, GZIP_MAGIC, headOf, tooLarge, wholeOf } from '../read/text.ts';
import { readZoneTable } from './formats/zone-table.ts';
import { type Feature, type Layer, layerOf } from './geojson.ts';

const SIMPLIFY = 'Simplify its shapes.';

/** Reads zones in any format, as they are written. */
export async function readZoneFile(path: string, options: TextOptions): Promise<Layer> {
  if (requireFile(path, 'zone file') > LIMITS.inputFileBytes) throw tooLarge(`The zone file ${path}`, SIMPLIFY);
  const magic = magicOf(path);
  const as = (format: string, read: () => Promise<Layer>): Promise<Layer> => reading(path, format, read);
  if (magic === 'SQLi') {
    return as('a GeoPackage', async () => (await import('./formats/geopackage.ts')).readGeoPackage(path, options.note));
  }
  const zipped = magic === ZIP_MAGIC ? await (await import('../read/zip.ts')).filesInZip(path) : undefined;
  if (zipped ? zipped.some(({ name }) => /\.shp$/i.test(name)) : /\.shp$/i.test(path)) {
    return as('a shapefile', async () => (await import('./formats/shapefile.ts')).readShapes(path, zipped));
  }
  const content = zipped
    ? zipped.find(({ name }) => /\.(kml|geojson|topojson|json)$/i.test(name))
    : fileContent(path, magic.startsWith(GZIP_MAGIC));
  const layer = content && magic !== 'PAR1' ? await readDocument(content, options) : undefined;
  return layer ?? readZoneTable(await openTable(path, options));
}

/** Undefined for what is a table. */
async function readDocument(content: Content, options: TextOptions): Promise<Layer | undefined> {
  const { path } = content;
  const head = await headOf(content);
  const text = async (): Promise<string> => decodeText(await wholeOf(content, SIMPLIFY), path, 'zone file', options);
  if (/^\s*</.test(head) && head.includes('<graphml')) return readNodes(content);
  if (/^\s*</.test(head)) {
    if (!/<(\w+:)?kml\b/.test(head))
      throw new InputError(`The zone file ${path} holds markup that is not KML. Give GeoJSON or KML.`);
    return reading(path, 'KML', async () => (await import('./formats/kml.ts')).readKml(await text(), path));
  }
  if (!isJson(head) && !/\.(geo|topo)?json$/i.test(path)) return undefined;
  const data = parseJson(await text(), path, 'zone file');
  if (Array.isArray(data)) return undefined;
  if ((data as { type?: unknown } | null)?.type !== 'Topology') return layerOf(data, path);
  return reading(path, 'TopoJSON', async () => (await import('./formats/topojson.ts')).readTopology(data, path));
}

/** A street graph's nodes, which MaaSSim's requests name. */
async function readNodes(content: Content): Promise<Layer> {
  const features: Feature[] = [];
  const { crs } = await (await import('../read/graphml.ts')).readGraphMl(content, (kind, { id, x, y }) => {
    if (kind === 'node' && Number(x) && Number(y))
      features.push({ properties: { id }, polygons: [], centre: [Number(x), Number(y)] });
  });
  return { features, crs };
}

async function reading(path: string, format: string, read: () => Promise<Layer>): Promise<Layer> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const why = messageOf(error).split('\n')[0].slice(0, 200);
    throw new InputError(`Cannot read ${path} as ${format}: ${why}. Give a whole one, or GeoJSON.`);
  }
}

export function strayPointOf(features: readonly Feature[]): Point | undefined {
  for (const { polygons, centre } of features) {
    const stray = (centre ? [centre] : polygons.flat(2)).find(([x, y]) => !isInDegrees(x, y));
    if (stray) return stray;
  }
  return undefined;
}

/** The features in longitude and latitude. `--crs` counts for a file that is not in degrees, and names no system that works. */
export async function inDegrees(
  { features, crs: named }: Layer,
  path: string,
  { crs: given, note }: TextOptions & { readonly crs?: string },
): Promise<readonly Feature[]> {
  const stray = strayPointOf(features);
  const isProjected = /^\s*PROJ/.test(named ?? '');
  // Old datums in degrees need their shift, and only WKT is trusted for that: a code is often left from before a conversion.
  const own = stray || (!isProjected && /^\s*GEOG/.test(named ?? '')) ? named : undefined;
  const attempts = [own, stray && given].filter((crs) => crs !== undefined);
  for (const [index, crs] of attempts.entries()) {
    const whose = crs === own ? `The coordinate system of ${path}` : '--crs';
    const project = await projectionOf(crs, whose, note).catch((error) => {
      if (stray && index === attempts.length - 1) throw error;
    });
    if (!project) continue;
    const moved = features.map(({ properties, polygons, centre }) => ({
      properties,
      polygons: polygons.map((rings) => rings.map((ring) => ring.map(([x, y]) => project(x, y)))),
      centre: centre && project(centre[0], centre[1]),
    }));
    if (!strayPointOf(moved)) return moved;
  }
  if (!stray) return features;
  const cause = `The zone file ${path} has the point ${stray.slice(0, 2).join(', ')}, which is not in degrees of WGS 84. Name its coordinate system.`;
  throw ask(cause, '--crs', 'EPSG:CODE', true);
}
