import { getOrInsert, sum } from '../../shared/collections.ts';
import { type Place, straightKm } from './geometry.ts';

/** A point this far from the middle of the records is in another city, or a fault of the meter. */
export const REACH_KM = 150;
const BINS_PER_DEGREE = 4;
const BINS_TRIED = 20;
/** Another middle is worth a second reading if it has this many times the points. */
const WORTHWHILE = 1.01;

/** Where on the globe the trips' ends lie, for files that cover several cities. */
export class Clusters {
  readonly #bins = new Map<number, { count: number; east: number; north: number }>();
  #near = 0;
  #far = 0;

  add(longitude: number, latitude: number, isNear: boolean): void {
    const key = Math.floor((longitude + 180) * BINS_PER_DEGREE) * 1024 + Math.floor((latitude + 90) * BINS_PER_DEGREE);
    const bin = getOrInsert(this.#bins, key, () => ({ count: 0, east: 0, north: 0 }));
    bin.count++;
    bin.east += longitude;
    bin.north += latitude;
    if (isNear) this.#near++;
    else this.#far++;
  }

  get farShare(): number {
    return this.#far / (this.#near + this.#far || 1);
  }

  /** The middle of the largest cluster, and whether it has more points in reach than the middle that was used. */
  largest(): { middle: Place; isBetter: boolean } | undefined {
    const places = [...this.#bins.values()]
      .map(({ count, east, north }) => ({ count, longitude: east / count, latitude: north / count, areaKm2: 0 }))
      .sort((a, b) => b.count - a.count);
    const [best] = places
      .slice(0, BINS_TRIED)
      .map((middle) => ({
        middle,
        held: sum(places.map((other) => (straightKm(middle, other) <= REACH_KM ? other.count : 0))),
      }))
      .sort((a, b) => b.held - a.held);
    return best && { middle: best.middle, isBetter: best.held > WORTHWHILE * this.#near };
  }
}
