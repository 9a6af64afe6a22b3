// A run's own services send their long lists of numbers as bytes, which is several times quicker than as digits.
import * as z from 'zod';
import { validate } from '../validate.ts';

/** A shorter list is quicker as digits. */
const SHORTEST_LIST = 100;
/** The narrowest that holds a list exactly is used. */
const FORMS = [
  { Of: Uint16Array, scale: 1 },
  { Of: Int32Array, scale: 1 },
  { Of: Uint16Array, scale: 100 },
  { Of: Float64Array, scale: 1 },
] as const;

const key = z.string().refine((name) => !(name in Object.prototype));
const column = z.tuple([z.int().min(0).lt(FORMS.length), z.string()]);
const compactSchema = z.object({
  /** What was taken out: where it was, and its columns. With `keys` it is a list of records. */
  compact: z.array(
    z.object({
      path: z.array(z.union([z.int(), key])).min(1),
      keys: z.array(key).optional(),
      columns: z.array(column).min(1),
    }),
  ),
  rest: z.looseObject({}),
});

type Compact = z.infer<typeof compactSchema>;
type Column = z.infer<typeof column>;
type Node = Record<string | number, unknown>;

export function isCompact(message: unknown): boolean {
  return typeof message === 'object' && message !== null && 'compact' in message;
}

/** A memo is its owner's own JSON, and stays as it is. */
export function compact(message: unknown): Compact {
  const lists: Compact['compact'] = [];
  const visit = (value: unknown, path: (string | number)[]): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (!Array.isArray(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([name, each]) => [name, name === 'memo' ? each : visit(each, [...path, name])]),
      );
    }
    const list = value.length >= SHORTEST_LIST ? columnsOf(value) : undefined;
    if (list) lists.push({ path, ...list });
    // Lists of records that are not all numbers seldom hold a long list, and may be long themselves.
    const mayHold = Array.isArray(value[0]) || (typeof value[0] === 'object' && value.length < SHORTEST_LIST);
    return list
      ? null
      : mayHold
        ? value.map((each, at) => (isShortList(each) ? each : visit(each, [...path, at])))
        : value;
  };
  return { rest: visit(message, []) as Node, compact: lists };
}

export function expand(message: unknown): unknown {
  const { compact: lists, rest } = validate(compactSchema, message, 'The compact message');
  for (const { path, keys, columns } of lists) {
    const holder = path.slice(0, -1).reduce((node: Node, step) => node[step] as Node, rest);
    holder[path[path.length - 1]] = keys ? recordsOf(keys, columns.map(unpack)) : unpack(columns[0]);
  }
  return rest;
}

function isShortList(value: unknown): boolean {
  return Array.isArray(value) && value.length < SHORTEST_LIST && typeof value[0] !== 'object';
}

function columnsOf(list: readonly unknown[]): { keys?: string[]; columns: Column[] } | undefined {
  const [first] = list;
  if (typeof first === 'number') {
    const packed = pack(list);
    return packed && { columns: [packed] };
  }
  if (typeof first !== 'object' || first === null || Array.isArray(first)) return undefined;
  const keys = Object.keys(first);
  if (keys.length === 0 || Object.values(first).some((value) => typeof value !== 'number')) return undefined;
  for (const record of list) {
    let count = 0;
    for (const _ in record as Node) count++;
    if (count !== keys.length) return undefined;
  }
  const columns = keys.map((name) => pack(list.map((record) => (record as Node)[name])));
  return columns.includes(undefined) ? undefined : { keys, columns: columns as Column[] };
}

function pack(values: readonly unknown[]): Column | undefined {
  let [isWhole, isCents, least, most] = [true, true, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
    isWhole &&= (value | 0) === value;
    isCents &&= Math.round(100 * value) / 100 === value;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const isShort = (scale: number): boolean => least >= 0 && most * scale <= 0xffff;
  const form = [isWhole && isShort(1), isWhole, isCents && isShort(100), true].indexOf(true);
  const { Of, scale } = FORMS[form];
  const packed = scale === 1 ? new Of(values as number[]) : new Of(values.length);
  if (scale !== 1) for (let at = 0; at < values.length; at++) packed[at] = Math.round(scale * (values[at] as number));
  return [form, Buffer.from(packed.buffer).toString('base64')];
}

function unpack([form, base64]: Column): number[] {
  const { Of, scale } = FORMS[form];
  const bytes = Buffer.from(base64, 'base64');
  const packed = new Of(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / Of.BYTES_PER_ELEMENT));
  return Of === Float64Array || scale !== 1
    ? fractions(new Float64Array(packed), scale)
    : wholes(new Int32Array(packed));
}

// V8 stores whole numbers and fractions in different kinds of list, and one loop for both is ten times slower.
function wholes(packed: Int32Array): number[] {
  const values = new Array<number>(packed.length);
  for (let at = 0; at < packed.length; at++) values[at] = packed[at];
  return values;
}

function fractions(packed: Float64Array, scale: number): number[] {
  const values = new Array<number>(packed.length);
  for (let at = 0; at < packed.length; at++) values[at] = packed[at] / scale;
  return values;
}

function recordsOf(keys: readonly string[], columns: readonly number[][]): Node[] {
  const blank = Object.fromEntries(keys.map((name, at) => [name, columns[at][0]]));
  const records = columns[0].map((): Node => ({ ...blank }));
  keys.forEach((name, index) => {
    const values = columns[index];
    for (let at = 0; at < records.length; at++) records[at][name] = values[at];
  });
  return records;
}
