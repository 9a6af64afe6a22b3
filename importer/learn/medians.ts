import type { Block } from '../trips/store.ts';

/** A measure of a trip: its column of the store, where 0 means unknown, and the column's unit. */
export interface Measure {
  readonly column: (block: Block) => Uint16Array | Float32Array;
  readonly unit: number;
  /** The most that the time of day may scale a pair's value by, up or down. */
  readonly widestRatio: number;
}

export const MEASURES = {
  minutes: { column: (block) => block.seconds, unit: 1 / 60, widestRatio: 2 },
  distanceKm: { column: (block) => block.decametres, unit: 0.01, widestRatio: 1.1 },
  fare: { column: (block) => block.fare, unit: 1, widestRatio: 2 },
} as const satisfies Record<string, Measure>;

/** By zone pair, at `origin * zones + destination`. The median is 0 where the count is. */
export interface PairMedians {
  readonly count: Uint32Array;
  readonly median: Float64Array;
}

export function pairMedians(blocks: readonly Block[], zones: number, { column, unit }: Measure): PairMedians {
  const count = new Uint32Array(zones * zones);
  for (const block of blocks) {
    const [{ length, origin, destination }, values] = [block, column(block)];
    for (let at = 0; at < length; at++) if (values[at] > 0) count[origin[at] * zones + destination[at]]++;
  }
  const next = new Uint32Array(count.length + 1);
  for (let pair = 0; pair < count.length; pair++) next[pair + 1] = next[pair] + count[pair];
  const grouped = new Float32Array(next[count.length]);
  for (const block of blocks) {
    const [{ length, origin, destination }, values] = [block, column(block)];
    for (let at = 0; at < length; at++) {
      if (values[at] > 0) grouped[next[origin[at] * zones + destination[at]]++] = values[at];
    }
  }
  const median = Float64Array.from(count, (trips, pair) => {
    if (trips === 0) return 0;
    const sorted = grouped.subarray(next[pair] - trips, next[pair]).sort();
    return (unit * (sorted[(trips - 1) >> 1] + sorted[trips >> 1])) / 2;
  });
  return { count, median };
}
