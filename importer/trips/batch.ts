import { toNumbers, toSeconds } from '../read/cells.ts';
import { KM_PER_UNIT, type Layout, type Role } from '../read/layout.ts';
import type { Batch, Cells } from '../read/table.ts';
import type { Locator } from '../zones/locator.ts';

/** Rows as trips in common units, not yet checked. NaN stands for a missing value. */
export interface TripBatch {
  readonly rows: number;
  /** Wall-clock seconds since 1970. */
  readonly startSecond: Float64Array;
  readonly seconds: Float64Array;
  readonly origin: Int32Array;
  readonly destination: Int32Array;
  readonly km: Float64Array;
  readonly fare: Float64Array;
}

/** The last place that knows a file's columns and units. */
export function toTrips(batch: Batch, layout: Layout, locate: Locator): TripBatch {
  const cells = (role: Role): Cells => batch.columns.get(layout.columns[role]) as Cells;
  const startSecond = toSeconds(cells('start'));
  const seconds = toSeconds(cells('end'));
  const km = toNumbers(cells('distance'));
  const kmPerUnit = KM_PER_UNIT[layout.distanceUnit];
  for (let row = 0; row < batch.rows; row++) {
    seconds[row] -= startSecond[row];
    km[row] *= kmPerUnit;
  }
  return {
    rows: batch.rows,
    startSecond,
    seconds,
    origin: locate(batch, layout, 'origin'),
    destination: locate(batch, layout, 'destination'),
    km,
    fare: toNumbers(cells('fare')),
  };
}
