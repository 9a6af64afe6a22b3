// The format is at https://wiki.openstreetmap.org/wiki/PBF_Format, and the numbers below are its fields'.
import { closeSync, openSync, readSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { PbfReader } from 'pbf';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { OsmVisitor } from './osm.ts';
import type { Tags } from './ways.ts';

/** The format's own limit. */
const LARGEST_BLOCK = 2 ** 25;
const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];

interface Block {
  readonly strings: string[];
  degrees(count: number, offset: 'east' | 'north'): number;
}

export function scanOsmPbf(path: string, visitor: OsmVisitor): void {
  const file = openSync(path, 'r');
  const take = (bytes: number, mayEnd = false): Buffer => {
    if (!(bytes >= 0 && bytes <= LARGEST_BLOCK)) throw new Error('a block is too large');
    const buffer = Buffer.alloc(bytes);
    const read = readSync(file, buffer);
    if (read < bytes && !(mayEnd && read === 0)) throw new Error('it ends early');
    return buffer.subarray(0, read);
  };
  try {
    for (let size = take(4, true); size.length > 0; size = take(4, true)) {
      let [type, bytes] = ['', -1];
      eachField(take(size.readUInt32BE()), (field, pbf) => {
        if (field === 1) type = pbf.readString();
        else if (field === 3) bytes = pbf.readVarint();
      });
      const block = unpacked(take(bytes));
      if (type === 'OSMData') readBlock(block, visitor);
      else if (type === 'OSMHeader') requireFeatures(block);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot read ${path} as OSM PBF: ${messageOf(error)}. Give a whole file, as osmium writes it by default.`,
    );
  } finally {
    closeSync(file);
  }
}

/** A field that `read` leaves alone is passed over. */
function eachField(bytes: Uint8Array, read: (field: number, pbf: PbfReader) => unknown): void {
  new PbfReader(bytes).readFields((field, _, pbf) => void read(field, pbf), undefined);
}

function unpacked(blob: Uint8Array): Uint8Array {
  let block: Uint8Array | undefined;
  eachField(blob, (field, pbf) => {
    if (field === 1) block = pbf.readBytes();
    else if (field === 3) block = inflateSync(pbf.readBytes(), { maxOutputLength: LARGEST_BLOCK });
  });
  if (!block) throw new Error('a block is packed with something other than zlib');
  return block;
}

function requireFeatures(header: Uint8Array): void {
  eachField(header, (field, pbf) => {
    const feature = field === 4 && pbf.readString();
    if (feature && !KNOWN_FEATURES.includes(feature)) throw new Error(`it needs ${feature.slice(0, 50)}`);
  });
}

function readBlock(bytes: Uint8Array, { node, way }: OsmVisitor): void {
  const [strings, groups]: [string[], Uint8Array[]] = [[], []];
  const scale = { granularity: 100, north: 0, east: 0 };
  eachField(bytes, (field, pbf) => {
    if (field === 1) eachField(pbf.readBytes(), (_, table) => strings.push(table.readString()));
    else if (field === 2) groups.push(pbf.readBytes());
    else if (field === 17) scale.granularity = pbf.readVarint();
    else if (field === 19) scale.north = pbf.readVarint(true);
    else if (field === 20) scale.east = pbf.readVarint(true);
  });
  const block: Block = { strings, degrees: (count, offset) => (scale[offset] + scale.granularity * count) / 1e9 };
  for (const group of groups) {
    eachField(group, (field, pbf) => {
      if (field === 1 && node) readNode(pbf.readBytes(), block, node);
      else if (field === 2 && node) readDenseNodes(pbf.readBytes(), block, node);
      else if (field === 3 && way) readWay(pbf.readBytes(), block, way);
    });
  }
}

/** The packed lists of some fields. Each of `deltas` holds differences from the value before. */
function listsIn(bytes: Uint8Array, plain: readonly number[], deltas: readonly number[]): Record<number, number[]> {
  const lists: Record<number, number[]> = Object.fromEntries([...plain, ...deltas].map((field) => [field, []]));
  eachField(bytes, (field, pbf) => {
    if (!lists[field]) return;
    // A damaged length must not send the reader on for ever.
    const packed = new PbfReader(pbf.type === 2 ? pbf.readBytes() : new Uint8Array());
    const list = lists[field];
    if (plain.includes(field)) while (packed.pos < packed.length) list.push(packed.readVarint());
    else while (packed.pos < packed.length) list.push((list.at(-1) ?? 0) + packed.readSVarint());
  });
  return lists;
}

function tagsOf(keys: readonly number[], values: readonly number[], { strings }: Block): Tags {
  return Object.fromEntries(keys.map((key, at) => [strings[key], strings[values[at]]]));
}

function readNode(bytes: Uint8Array, block: Block, take: NonNullable<OsmVisitor['node']>): void {
  const values: number[] = [];
  eachField(bytes, (field, pbf) => {
    if (field === 1 || field === 8 || field === 9) values[field] = pbf.readSVarint();
  });
  const lists = listsIn(bytes, [2, 3], []);
  take(
    values[1],
    block.degrees(values[9], 'east'),
    block.degrees(values[8], 'north'),
    tagsOf(lists[2], lists[3], block),
  );
}

function readDenseNodes(bytes: Uint8Array, block: Block, take: NonNullable<OsmVisitor['node']>): void {
  const { 1: ids, 8: north, 9: east, 10: words } = listsIn(bytes, [10], [1, 8, 9]);
  let word = 0;
  for (let at = 0; at < ids.length; at++, word++) {
    let tags: Record<string, string> | undefined;
    for (; words[word]; word += 2) {
      tags ??= {};
      tags[block.strings[words[word]]] = block.strings[words[word + 1]];
    }
    take(ids[at], block.degrees(east[at], 'east'), block.degrees(north[at], 'north'), tags);
  }
}

function readWay(bytes: Uint8Array, block: Block, take: NonNullable<OsmVisitor['way']>): void {
  const lists = listsIn(bytes, [2, 3], [8]);
  take(lists[8], tagsOf(lists[2], lists[3], block));
}
