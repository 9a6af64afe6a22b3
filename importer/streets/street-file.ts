import { InputError } from '../../shared/errors.ts';
import { requireFile } from '../../shared/files.ts';
import type { Note } from '../note.ts';
import { readGraphMl } from '../read/graphml.ts';
import { magicOf, openTable } from '../read/open.ts';
import { type Content, fileContent, GZIP_MAGIC, headOf } from '../read/text.ts';
import { EdgeList } from './edge-list.ts';
import { readOsm, scanOsmXml } from './osm.ts';
import { scanOsmPbf } from './osm-pbf.ts';
import { readStreetTables } from './tables.ts';
import type { StreetMap } from './ways.ts';

const FORMS = "Give OSM PBF or XML, or OSMnx's GraphML, or --streets twice, for a table of nodes and one of edges.";

export async function readStreets(
  paths: readonly string[],
  options: { readonly crs?: string; readonly encoding?: string },
  note: Note,
): Promise<StreetMap> {
  for (const path of paths) requireFile(path, 'street file');
  const map = await readAny(paths, options, note);
  if (map.ways.length === 0)
    throw new InputError(`${paths.join(' and ')}: there is no street that cars may use. ${FORMS}`);
  return map;
}

async function readAny(
  paths: readonly string[],
  { crs, encoding }: Parameters<typeof readStreets>[1],
  note: Note,
): Promise<StreetMap> {
  if (paths.length > 2) throw new InputError(`--streets names ${paths.length} files. ${FORMS}`);
  if (paths.length === 2) {
    const tables = [];
    for (const path of paths) tables.push(await openTable(path, { encoding, mayLackHeader: true, note }));
    return readStreetTables(tables, crs, note);
  }
  const [path] = paths;
  const magic = magicOf(path);
  if (magic.startsWith('\0\0')) return readOsm(path, (visitor) => scanOsmPbf(path, visitor));
  const content = fileContent(path, magic.startsWith(GZIP_MAGIC));
  const head = await headOf(content);
  if (head.includes('<graphml')) return readGraph(content, crs, note);
  if (head.includes('<osm')) return readOsm(path, (visitor) => scanOsmXml(content, visitor));
  throw new InputError(
    `${path} is no whole street graph${magic.startsWith('BZh') ? ' until it is unpacked' : ''}. ${FORMS}`,
  );
}

async function readGraph(content: Content, crs: string | undefined, note: Note): Promise<StreetMap> {
  const [list, { path }] = [new EdgeList(), content];
  const graph = await readGraphMl(content, (kind, item, { edgedefault }) => {
    if (kind === 'node') list.addNode(item.id, Number.parseFloat(item.x), Number.parseFloat(item.y), path);
    // An undirected graph keeps the direction of a one-way street in its data.
    else list.addEdge([item.from ?? item.source, item.to ?? item.target], item, edgedefault !== 'undirected', path);
  });
  return list.finish(path, graph.crs ?? crs, note);
}
