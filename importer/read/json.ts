import { InputError } from '../../shared/errors.ts';
import { decodeText, parseJson } from '../../shared/files.ts';
import { BATCH_ROWS, inBatches, type Table, type TextOptions } from './table.ts';
import { type Content, textOf, wholeOf } from './text.ts';

type Fields = Readonly<Record<string, unknown>>;

const DEEPEST = 4;
const MOST_COLUMNS = 1000;

/** A list of records, at any depth in a JSON document, or JSON Lines. Nested keys become names such as `start.lat`. */
export async function openJson(content: Content, head: string, options: TextOptions): Promise<Table> {
  const { path } = content;
  const [first, second] = head.trim().split(/\s*[\r\n]\s*/, 2);
  const isLines = second === undefined ? /\.(jsonl|ndjson)(\.gz)?$/i.test(path) : isFields(parsed(first));
  const document = isLines ? undefined : await recordsOfDocument(content, options);
  const records = (): AsyncIterable<Fields | null> | Iterable<Fields> => document ?? recordsOfLines(content, options);
  const names = new Set<string>();
  let seen = 0;
  for await (const record of records()) {
    for (const name in record) if (names.size < MOST_COLUMNS) names.add(name);
    if (++seen === BATCH_ROWS && isLines) break;
  }
  if (names.size === 0)
    throw new InputError(`${path} holds no list of records. Give JSON with an object for each row.`);
  return {
    path,
    columnNames: [...names],
    batches: (wanted) => inBatches(records(), wanted, (record, column) => record[wanted[column]]),
  };
}

async function recordsOfDocument(content: Content, options: TextOptions): Promise<Fields[]> {
  const { path } = content;
  const bytes = await wholeOf(content, 'Save it as JSON Lines, CSV or Parquet, which may be of any size.');
  const document = parseJson(withoutNaN(decodeText(bytes, path, 'file', options)), path, 'file');
  if (isFields(document) && document.rebTime && document.demand) {
    throw new InputError(`${path} is an RL4AMOD scenario. Give --format amod.`);
  }
  if (isFields(document) && document.version && document.zones && document.travel) {
    throw new InputError(`${path} is a scenario already. Run it with: mixfleet run ${path}`);
  }
  return recordsIn(document, options);
}

async function* recordsOfLines(content: Content, options: TextOptions): AsyncIterable<Fields | null> {
  for await (const piece of textOf(content, options)) {
    for (const line of piece.split('\n')) {
      if (line.trim() === '') continue;
      const value = parsed(line);
      if (isFields(value)) yield* recordsIn(value, options);
      else yield null;
    }
  }
}

/** Python writes these for a missing number, though JSON has no such words. */
function withoutNaN(text: string): string {
  return /NaN|Infinity/.test(text) ? text.replace(/([:[,] ?)-?(?:NaN|Infinity)(?=\s*[,}\]])/g, '$1null') : text;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(withoutNaN(text));
  } catch {
    return undefined;
  }
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The records that a value wraps or, if it is one itself, that one. */
function recordsIn(value: unknown, { headerScore }: TextOptions): Fields[] {
  const list = longestList(value, DEEPEST);
  if (!isFields(value)) return list.map(flat);
  if (list.length === 0) return (byColumns(value) ?? [value]).map(flat);
  const [own, inner] = [flat(value), flat(list[0])];
  const [ownScore, innerScore] = [own, inner].map((record) => headerScore?.(Object.keys(record)) ?? 0);
  return ownScore > innerScore && ownScore > 2 ? [own] : list.map(flat);
}

function longestList(value: unknown, depth: number): Fields[] {
  if (depth === 0 || typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) {
    const records = value.filter(isFields);
    // An API's pages, saved as one list.
    const isPage = (page: Fields): boolean => Object.keys(flat(page)).length < 6 && longestList(page, 3).length > 0;
    return records.length > 0 && records.every((each) => isPage(each) && !each.route && each.type !== 'Feature')
      ? records.flatMap((page) => longestList(page, depth - 1))
      : records;
  }
  return Object.values(value)
    .map((each) => longestList(each, depth - 1))
    .reduce((longest, list) => (list.length > longest.length ? list : longest), []);
}

/** The two ways in which pandas writes a table other than as records. */
function byColumns(table: Fields): Fields[] | undefined {
  const { columns, data } = table;
  if (Array.isArray(columns) && Array.isArray(data)) {
    return data.map((row) => Object.fromEntries(columns.map((name, column) => [name, row?.[column]])));
  }
  const entries = Object.entries(table) as [string, Fields][];
  if (entries.length < 2 || !entries.every(([, cells]) => typeof cells === 'object' && cells !== null))
    return undefined;
  const rows = Object.keys(entries[0][1]);
  if (!rows.every((row) => /^\d+$/.test(row))) return undefined;
  return rows.map((row) => Object.fromEntries(entries.map(([name, cells]) => [name, cells[row]])));
}

/** A GeoJSON feature's properties count as its own. Shapes and lists of numbers stay whole, as text. */
function flat(record: Fields): Fields {
  const cells: Record<string, unknown> = Object.create(null);
  const add = (fields: Fields, prefix: string, depth: number): void => {
    for (const [key, value] of Object.entries(fields)) {
      const points = pointsOf(value);
      if (points !== undefined) cells[prefix + key] = points;
      else if (typeof value !== 'object' || value === null) cells[prefix + key] = value;
      else if (isFields(value) && depth > 0) {
        add(value, key === 'properties' && fields.type === 'Feature' ? prefix : `${prefix}${key}.`, depth - 1);
      }
    }
  };
  add(record, '', DEEPEST);
  return cells;
}

function pointsOf(value: unknown): string | undefined {
  const isPoint = (point: unknown): boolean => Array.isArray(point) && point.length > 1 && point.every(Number.isFinite);
  if (Array.isArray(value)) {
    return isPoint(value) || (value.length > 0 && value.every(isPoint)) ? JSON.stringify(value) : undefined;
  }
  if (!isFields(value)) return undefined;
  const inner = Array.isArray(value.features)
    ? value.features.map((feature) => feature?.geometry?.coordinates)
    : (value.coordinates ?? (value.geometry as Fields | undefined)?.coordinates);
  return Array.isArray(inner) ? pointsOf(inner) : undefined;
}
