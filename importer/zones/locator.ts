import type { Layout } from '../read/layout.ts';
import type { Batch, Cells } from '../read/table.ts';
import { idText, type Zoning } from './zoning.ts';

/** Why an end of a trip has no zone number. */
export const NO_ZONE = { blank: -1, unknown: -2, excluded: -3 } as const;

/** Gives each row's zone at one end of its trip: an index into the zoning's areas, or a `NO_ZONE` value. */
export type Locator = (batch: Batch, layout: Layout, end: 'origin' | 'destination') => Int32Array;

const SMALL_IDS = 65_536;

/** For records that name their zones by id. */
export function locateById({ areas, excludedIds }: Zoning): Locator {
  const zones = new Map<string, number>([
    ['', NO_ZONE.blank],
    ...excludedIds.map((id): [string, number] => [id, NO_ZONE.excluded]),
    ...areas.map(({ id }, zone): [string, number] => [id, zone]),
  ]);
  const lookUp = (cell: unknown): number => zones.get(idText(cell)) ?? NO_ZONE.unknown;
  // Nearly all ids are small whole numbers, which an array finds without making text of them.
  const bySmallId = Int32Array.from({ length: SMALL_IDS }, (_, id) => zones.get(String(id)) ?? NO_ZONE.unknown);
  return (batch, layout, end) => {
    const cells = batch.columns.get(layout.columns[end]) as Cells;
    const located = new Int32Array(batch.rows);
    for (let row = 0; row < batch.rows; row++) {
      const cell = cells[row];
      const id = typeof cell === 'bigint' ? Number(cell) : cell;
      located[row] = typeof id === 'number' && id === (id & (SMALL_IDS - 1)) ? bySmallId[id] : lookUp(cell);
    }
    return located;
  };
}
