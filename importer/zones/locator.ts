import { InputError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Cells } from '../read/table.ts';
import type { Clusters } from './clusters.ts';
import type { Place } from './geometry.ts';
import { type Area, byId } from './zoning.ts';

/** Why an end of a trip has no zone number. */
export const NO_ZONE = { blank: -1, unknown: -2, excluded: -3 } as const;
export const MOST_AREAS = 65_535;

/** One end of a batch of trips. */
export interface Ends {
  readonly rows: number;
  readonly ids?: Cells;
  readonly longitude?: Float64Array;
  readonly latitude?: Float64Array;
}

/** The scenario's zones, and the position among them of each area that `locate` gave. */
export interface Settled {
  readonly areas: readonly Area[];
  readonly zoneOf: Uint16Array;
}

/** One way of putting trips into zones. */
export interface Locator {
  /** Each row's area number, or a `NO_ZONE` value. */
  locate(ends: Ends): Int32Array;
  /** Called after the last row, with the number of kept trips' ends in each area. */
  settle(endsByArea: Uint32Array): Settled;
  /** What to check when no trip falls in a zone. */
  readonly cure?: string;
  /** Kept where the zones follow from the points. */
  readonly clusters?: Clusters;
}

/** Makes a locator for one reading of the files. Cells lie around `middle`, or else around the first rows. */
export type NewLocator = (middle?: Place) => Locator;

/** Meters without a fix record 0, 0. */
export function isPoint(longitude: number, latitude: number): boolean {
  return Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90 && longitude !== 0 && latitude !== 0;
}

export function tooManyZones(zones: number | string, cure: string): InputError {
  return new InputError(`There are ${zones} zones, and a scenario may have ${LIMITS.zones}. ${cure}`);
}

/** The areas that a trip touches, in order of id, so that the order of the rows does not matter. */
export function keepUsed(all: readonly Area[], endsByArea: Uint32Array, cure: string): Settled {
  const used = [...all.keys()].filter((area) => endsByArea[area] > 0).sort((a, b) => byId(all[a], all[b]));
  if (used.length > LIMITS.zones) throw tooManyZones(used.length, cure);
  const zoneOf = new Uint16Array(all.length);
  for (const [zone, area] of used.entries()) zoneOf[area] = zone;
  return { areas: used.map((area) => all[area]), zoneOf };
}

const SMALL_IDS = 65_536;
const UNSEEN = -9;

/** Looks up a column of ids, asking about each id once. */
export function idReader(lookUp: (cell: unknown) => number): (ids: Cells) => Int32Array {
  // Nearly all ids are small whole numbers, which an array finds without making text of them.
  const bySmallId = new Int32Array(SMALL_IDS).fill(UNSEEN);
  const byCell = new Map<unknown, number>();
  return (ids) => {
    const located = new Int32Array(ids.length);
    for (let row = 0; row < located.length; row++) {
      const cell = ids[row];
      const id = typeof cell === 'bigint' ? Number(cell) : cell;
      if (typeof id === 'number' && id === (id & (SMALL_IDS - 1))) {
        if (bySmallId[id] === UNSEEN) bySmallId[id] = lookUp(id);
        located[row] = bySmallId[id];
      } else {
        located[row] = byCell.get(cell) ?? lookUp(cell);
        if (byCell.size < SMALL_IDS) byCell.set(cell, located[row]);
      }
    }
    return located;
  };
}
