import { InputError, messageOf } from '../../../shared/errors.ts';
import { decimalOf, toNumbers } from '../../columns/numbers.ts';
import { pointOf } from '../../columns/points.ts';
import { median } from '../../columns/sample.ts';
import { meaningsOf } from '../../columns/words.ts';
import { crsBeside, isInDegrees } from '../../crs.ts';
import type { Cells, Table } from '../../read/table.ts';
import { type Feature, type Layer, shapeOf } from '../geojson.ts';

const WKT = /^\s*(?:SRID=(\d+);)?\s*((?:MULTI)?POLYGON|POINT|GEOMETRYCOLLECTION)\b/i;
const HEX_WKB = /^0[01][\da-f]{40,}$/i;

/** A row for each zone, with its shape or its centre if some column holds those. */
export async function readZoneTable(table: Table): Promise<Layer> {
  const { path, columnNames, delimiter } = table;
  const columns = new Map(columnNames.map((name): [string, unknown[]] => [name, []]));
  for await (const batch of table.batches([...columns.keys()])) {
    for (const [name, cells] of columns) cells.push(...Array.from(batch.columns.get(name) as Cells));
  }
  const firstOf = (name: string): unknown => columns.get(name)?.slice(0, 20).find(isShape);
  const shapeNames = columnNames.filter((name) => firstOf(name));
  const shapeName = shapeNames.find((name) => !pointOf(firstOf(name), 'origin')) ?? shapeNames[0];
  const axes = (['longitude', 'latitude'] as const).map(
    (axis) => [...columns].find(([name]) => meaningsOf(name).has(axis))?.[1],
  );
  const decimal = decimalOf(axes.filter((cells) => cells !== undefined)) ?? (delimiter === ';' ? 'comma' : 'point');
  const [x, y] = axes.map((cells) => cells && toNumbers(cells, { path, delimiter, decimal }));
  const areDegrees = x && y && isInDegrees(median(x), median(y));
  const parse = shapeName === undefined ? undefined : await shapeParser();
  const features = [...columns.values()][0].map((_, row): Feature => {
    const entries = [...columns].filter(([name]) => name !== shapeName).map(([name, cells]) => [name, cells[row]]);
    const shape = parse?.(columns.get(shapeName)?.[row], `Zone file ${path}, row ${row + 1}`);
    const centre =
      x && y && x[row] && y[row] && isInDegrees(x[row], y[row]) === areDegrees ? [x[row], y[row]] : undefined;
    return { properties: Object.fromEntries(entries), ...(shape ?? { polygons: [], centre }) };
  });
  const srid = WKT.exec(String(firstOf(shapeName)))?.[1];
  return { features, crs: srid ? `EPSG:${srid}` : crsBeside(path) };
}

function isShape(cell: unknown): boolean {
  if (typeof cell !== 'string') return typeof cell === 'object' && cell !== null && 'coordinates' in cell;
  return (
    WKT.test(cell) ||
    HEX_WKB.test(cell) ||
    /^\s*\{.*"coordinates"/s.test(cell) ||
    (cell.length < 80 && pointOf(cell, 'origin') !== undefined)
  );
}

async function shapeParser(): Promise<(cell: unknown, what: string) => Omit<Feature, 'properties'>> {
  const { wkbToGeoJSON, wktToGeoJSON } = await import('@uwdata/wk-geojson');
  const geometryOf = (text: string): unknown => {
    if (WKT.test(text)) return wktToGeoJSON(text.replace(/\s/g, ' '));
    if (HEX_WKB.test(text)) return wkbToGeoJSON(Buffer.from(text, 'hex'));
    return /^\s*\{/.test(text) ? JSON.parse(text) : { type: 'Point', coordinates: pointOf(text, 'origin') };
  };
  return (cell, what) => {
    try {
      return shapeOf(typeof cell === 'string' ? geometryOf(cell) : cell, what);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${what}: cannot read its shape (${messageOf(error).slice(0, 100)}). A spreadsheet may have cut it short.`,
      );
    }
  };
}
