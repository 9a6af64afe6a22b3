// What a fitted scenario needs of a trip beyond its zones, time, distance and fare.
import { kmBetween, type Point, pointAt } from '../../shared/scenario/point.ts';
import { OUTCOME } from '../columns/outcomes.ts';
import { DETOUR } from '../learn/rules-of-thumb.ts';
import { type Cells, isBlank } from '../read/table.ts';
import { isPoint } from '../zones/locator.ts';

/** A batch's details. A column is absent where the file lacks it, and NaN stands for a missing value. */
export interface DetailBatch {
  /** The longitudes and latitudes of the origins, then those of the destinations. */
  readonly ends?: readonly Float64Array[];
  readonly routeKm?: Float64Array;
  readonly vehicle?: Float64Array;
  readonly waitSeconds?: Float64Array;
  /** From the request to its acceptance, and from the vehicle's arrival to the pickup. Negative where unknown. */
  readonly acceptSeconds?: Float64Array;
  readonly kerbSeconds?: Float64Array;
  readonly isBooked?: Uint8Array;
  readonly emptyKm?: Float64Array;
  readonly outcome?: Uint8Array;
}

export interface TripDetails {
  originPoint?: Point;
  destinationPoint?: Point;
  vehicle?: number;
  waitMinutes?: number;
  acceptMinutes?: number;
  kerbMinutes?: number;
  isBooked?: boolean;
  emptyKm?: number;
  isUnserved?: boolean;
}

const SPANS = [
  ['waitSeconds', 'waitMinutes'],
  ['acceptSeconds', 'acceptMinutes'],
  ['kerbSeconds', 'kerbMinutes'],
] as const;
const MOST_UINT16 = 2 ** 16 - 1;
/** A column with more ids than this names trips, not vehicles. */
const MOST_VEHICLES = 2_000_000;

/** The details of a block of trips. A column takes room once a trip has it, and holds a value plus one, or 0. */
export class Details {
  readonly #capacity: number;
  #ends: Float32Array | undefined;
  #vehicle: Uint32Array | undefined;
  readonly #seconds: Partial<Record<(typeof SPANS)[number][0], Uint16Array>> = {};
  #isBooked: Uint8Array | undefined;
  #emptyDecametres: Uint16Array | undefined;
  #isUnserved: Uint8Array | undefined;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  set(at: number, batch: DetailBatch, row: number): void {
    const { ends, vehicle, isBooked, emptyKm, outcome } = batch;
    if (ends && hasBothEnds(ends, row)) {
      this.#ends ??= new Float32Array(4 * this.#capacity);
      for (let axis = 0; axis < 4; axis++) this.#ends[4 * at + axis] = ends[axis][row];
    }
    if (isBooked?.[row]) {
      this.#isBooked ??= new Uint8Array(this.#capacity);
      this.#isBooked[at] = 1;
    }
    if (outcome?.[row] === OUTCOME.unserved) {
      this.#isUnserved ??= new Uint8Array(this.#capacity);
      this.#isUnserved[at] = 1;
      return;
    }
    if (vehicle && vehicle[row] >= 0) {
      this.#vehicle ??= new Uint32Array(this.#capacity);
      this.#vehicle[at] = vehicle[row] + 1;
    }
    for (const [span] of SPANS) {
      const seconds = batch[span]?.[row] ?? -1;
      if (!(seconds >= 0)) continue;
      this.#seconds[span] ??= new Uint16Array(this.#capacity);
      this.#seconds[span][at] = Math.round(seconds) + 1;
    }
    if (emptyKm && emptyKm[row] >= 0) {
      this.#emptyDecametres ??= new Uint16Array(this.#capacity);
      this.#emptyDecametres[at] = Math.min(MOST_UINT16, Math.round(100 * emptyKm[row]) + 1);
    }
  }

  addTo(trip: TripDetails, at: number): void {
    const ends = this.#ends;
    if (ends?.[4 * at]) {
      trip.originPoint = pointAt(ends[4 * at], ends[4 * at + 1]);
      trip.destinationPoint = pointAt(ends[4 * at + 2], ends[4 * at + 3]);
    }
    if (this.#isUnserved?.[at]) trip.isUnserved = true;
    if (this.#vehicle?.[at]) trip.vehicle = this.#vehicle[at] - 1;
    if (this.#isBooked?.[at]) trip.isBooked = true;
    for (const [span, key] of SPANS) {
      const held = this.#seconds[span]?.[at];
      if (held) trip[key] = (held - 1) / 60;
    }
    if (this.#emptyDecametres?.[at]) trip.emptyKm = (this.#emptyDecametres[at] - 1) / 100;
  }
}

function hasBothEnds(ends: readonly Float64Array[], row: number): boolean {
  return isPoint(ends[0][row], ends[1][row]) && isPoint(ends[2][row], ends[3][row]);
}

/** A trip's distance where the records give none: its route's length, or a detour on the line between its ends. */
export function kmFromPlaces({ ends, routeKm }: DetailBatch, row: number): number {
  if (routeKm && routeKm[row] > 0) return routeKm[row];
  if (!ends || !hasBothEnds(ends, row)) return 0;
  return DETOUR * kmBetween([ends[0][row], ends[1][row]], [ends[2][row], ends[3][row]]);
}

/** Numbers the vehicles of all files as they come. */
export function vehicleNumbering(): (ids: Cells) => Float64Array {
  const numbers = new Map<string, number>();
  return (ids) =>
    Float64Array.from(ids, (cell) => {
      const id = String(cell);
      if (!numbers.has(id) && numbers.size < MOST_VEHICLES && !isBlank(cell)) numbers.set(id, numbers.size);
      return numbers.get(id) ?? Number.NaN;
    });
}
