import { InputError } from '../../shared/errors.ts';
import { decimalOf, toNumbers } from '../columns/numbers.ts';
import { bareName } from '../columns/roles.ts';
import { type Column, type Sample, sampleOf } from '../columns/sample.ts';
import { distanceUnitOf, KM_PER_UNIT } from '../columns/units.ts';
import { crsBeside } from '../crs.ts';
import type { Note } from '../note.ts';
import type { Cells, Table } from '../read/table.ts';
import { idText } from '../zones/zoning.ts';
import { EdgeList } from './edge-list.ts';
import { OSM_CREDIT, requireWithin, type StreetMap } from './ways.ts';

const FORMS =
  'Give one table of nodes, with an id, a longitude and a latitude, and one of edges, with the ids of their two nodes.';
const TAGS = ['highway', 'oneway', 'name', 'access', 'junction', 'geometry'];

/** A table of nodes and a table of edges, in either order, with headers or without. */
export async function readStreetTables(
  tables: readonly Table[],
  crs: string | undefined,
  note: Note,
): Promise<StreetMap> {
  const samples: Sample[] = [];
  for (const table of tables) samples.push(await sampleOf(table, table.columnNames));
  const first = samples.findIndex((sample) => axesOf(sample) && !sample.columns.some(({ name }) => endOf(name) === 0));
  if (first < 0)
    throw new InputError(`Neither ${tables[0].path} nor ${tables[1].path} has the nodes' coordinates. ${FORMS}`);
  const [nodes, edges, axes] = [tables[first], tables[1 - first], axesOf(samples[first]) as Column[]];
  const others = samples[first].columns.filter((column) => !axes.includes(column) && column.filled.length > 0);
  const columns = await wholeColumns(nodes, [...axes, ...others.filter(isDistinct)]);
  const [id, from, to] = joinOf(columns.slice(2), samples[1 - first], edges.path);

  const isOsm = tables.some(({ columnNames }) => columnNames.some((name) => /osm|^highway$/i.test(name)));
  const list = new EdgeList(isOsm ? OSM_CREDIT : `Streets may hold data ${OSM_CREDIT}`);
  const [x, y] = columns
    .slice(0, 2)
    .map((cells) => toNumbers(cells, { path: nodes.path, decimal: decimalOf(columns.slice(0, 2)) ?? 'point' }));
  for (const [row, cell] of id.entries()) list.addNode(idText(cell), x[row], y[row], nodes.path);
  const tags = TAGS.flatMap((tag) =>
    edges.columnNames.filter((name) => bareName(name) === tag).map((name) => [tag, name]),
  );
  const length = samples[1 - first].columns.find(
    (column) => /^(length|dist)/.test(bareName(column.name)) && column.is('number'),
  )?.name;
  const metresPerUnit = 1000 * KM_PER_UNIT[distanceUnitOf(length) ?? 'metres'];
  const wanted = new Set([from, to, ...tags.map(([, name]) => name), ...(length ? [length] : [])]);
  for await (const batch of edges.batches([...wanted])) {
    const cells = (name: string): Cells => batch.columns.get(name) as Cells;
    const lengths = length
      ? toNumbers(cells(length), { path: edges.path, decimal: decimalOf([cells(length)]) ?? 'point' })
      : [];
    for (let row = 0; row < batch.rows; row++) {
      const own: Record<string, string> = { length: String(lengths[row] * metresPerUnit) };
      for (const [tag, name] of tags) {
        const text = String(cells(name)[row] ?? '');
        own[tag] = tag === 'name' || tag === 'geometry' ? text : text.normalize('NFKC').toLowerCase();
      }
      list.addEdge([idText(cells(from)[row]), idText(cells(to)[row])], own, true, edges.path);
    }
  }
  return list.finish(nodes.path, crsBeside(nodes.path) ?? crs, note);
}

/** Without names, which is the longitude is left for the trips to show. */
function axesOf({ columns }: Sample): Column[] | undefined {
  const named = (['longitude', 'latitude'] as const).map((axis) =>
    columns.find((column) => column.says(axis) && column.isNumeric),
  );
  const fine = columns.filter(
    (column) => /^\d+$/.test(column.name) && column.filled.some((cell) => /[.,]\d{3}/.test(String(cell))),
  );
  return named[0] && named[1] ? (named as Column[]) : fine.length === 2 ? fine : undefined;
}

function isDistinct({ filled }: Column): boolean {
  return new Set(filled).size === filled.length;
}

/** 0 for the name of an edge's start, and 1 for that of its end. */
function endOf(name: string): number {
  return [
    /^(u|a|src|source|from|start|origin|tail)(node|vertex)?(id|idx|index)?$|^node1$/,
    /^(v|b|dst|dest|target|to|end|destination|head)(node|vertex)?(id|idx|index)?$|^node2$/,
  ].findIndex((names) => names.test(bareName(name)));
}

async function wholeColumns(table: Table, columns: readonly Column[]): Promise<unknown[][]> {
  const whole = columns.map((): unknown[] => []);
  for await (const batch of table.batches(columns.map(({ name }) => name))) {
    for (const [at, { name }] of columns.entries()) whole[at].push(...Array.from(batch.columns.get(name) as Cells));
    requireWithin(whole[0].length, 'Nodes', table.path);
  }
  return whole;
}

/** The nodes' ids, and the names of the two columns of edges that hold them. */
function joinOf(
  candidates: readonly unknown[][],
  edges: Sample,
  path: string,
): [ids: unknown[], from: string, to: string] {
  const named = [0, 1].map((end) => edges.columns.find(({ name }) => endOf(name) === end));
  const [best] = candidates
    .map((ids) => {
      const known = new Set(ids.map(idText));
      const held = ({ filled }: Column): number =>
        filled.filter((cell) => known.has(idText(cell))).length / (filled.length || 1);
      const holders = edges.columns.filter((column) => held(column) > 0.9);
      // The edges' own numbers may all be nodes' too.
      const ends =
        named[0] && named[1]
          ? (named as Column[])
          : holders.length > 2 && isDistinct(holders[0])
            ? holders.slice(1, 3)
            : holders.slice(0, 2);
      return { ids, ends, share: ends.length === 2 ? held(ends[0]) + held(ends[1]) : 0 };
    })
    .sort((a, b) => b.share - a.share);
  if (!best || best.share < 1) throw new InputError(`${path} has no two columns that hold the nodes' ids. ${FORMS}`);
  return [best.ids, best.ends[0].name, best.ends[1].name];
}
