import { getOrInsert } from '../../shared/collections.ts';
import { MINUTES_PER_DAY, SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import { NO_ZONE } from '../zones/locator.ts';
import type { TripBatch } from './batch.ts';
import { Details, kmFromPlaces } from './details.ts';

const FARTHEST_KM = 655;
const FIRST_BLOCK_TRIPS = 64;
const LARGEST_BLOCK_TRIPS = 32_768;

/** Trips of one day, at 16 bytes each, and more with the driver's pay or details. A measure is 0 where the record has none. */
export class Block {
  length = 0;
  readonly secondOfDay: Uint32Array;
  readonly origin: Uint16Array;
  readonly destination: Uint16Array;
  readonly seconds: Uint16Array;
  /** Tens of metres. */
  readonly decametres: Uint16Array;
  readonly fare: Float32Array;
  pay: Float32Array | undefined;
  details: Details | undefined;

  constructor(capacity: number) {
    this.secondOfDay = new Uint32Array(capacity);
    this.origin = new Uint16Array(capacity);
    this.destination = new Uint16Array(capacity);
    this.seconds = new Uint16Array(capacity);
    this.decametres = new Uint16Array(capacity);
    this.fare = new Float32Array(capacity);
  }
}

/** The trips that start on one date. */
export interface Day {
  /** Days since 1970. */
  readonly number: number;
  readonly blocks: Block[];
  readonly tripsByHour: Uint32Array;
  /** Empty if there were none. */
  readonly cancelledByMinute: Uint32Array;
}

function emptyDay(number: number): Omit<Day, 'cancelledByMinute'> {
  return { number, blocks: [new Block(FIRST_BLOCK_TRIPS)], tripsByHour: new Uint32Array(24) };
}

/** The kept trips, by day. Medians need every value, and the day to replay may be known only at the end. */
export class TripStore {
  readonly #days = new Map<number, ReturnType<typeof emptyDay>>();
  readonly #cancelled = new Map<number, Uint32Array>();
  /** How many kept trips start or end in each area. */
  readonly endsByArea = new Uint32Array(2 ** 16);
  #latest: ReturnType<typeof emptyDay> | undefined;

  add(trips: TripBatch, row: number): void {
    const number = Math.floor(trips.startSecond[row] / SECONDS_PER_DAY);
    const day = this.#latest?.number === number ? this.#latest : getOrInsert(this.#days, number, emptyDay);
    this.#latest = day;
    let block = day.blocks[day.blocks.length - 1];
    if (block.length === block.fare.length) {
      block = new Block(Math.min(2 * block.length, LARGEST_BLOCK_TRIPS));
      day.blocks.push(block);
    }
    const at = block.length++;
    block.secondOfDay[at] = trips.startSecond[row] - number * SECONDS_PER_DAY;
    block.origin[at] = trips.origin[row];
    block.destination[at] = trips.destination[row];
    block.seconds[at] = Math.round(trips.seconds[row]);
    const { details } = trips;
    const km = trips.km[row] > 0 || !details ? trips.km[row] : kmFromPlaces(details, row);
    block.decametres[at] = km > 0 && km < FARTHEST_KM ? Math.round(km * 100) : 0;
    if (details) {
      block.details ??= new Details(block.fare.length);
      block.details.set(at, details, row);
    }
    block.fare[at] = trips.fare[row] || 0;
    if (trips.pay && trips.pay[row] > 0 && trips.pay[row] < 1e8) {
      block.pay ??= new Float32Array(block.fare.length);
      block.pay[at] = trips.pay[row];
    }
    day.tripsByHour[Math.floor(block.secondOfDay[at] / 3600)]++;
    this.endsByArea[trips.origin[row]]++;
    this.endsByArea[trips.destination[row]]++;
  }

  /** Counts a cancelled request, unless it has no time or lies outside the chosen area. */
  addCancelled({ startSecond, origin, destination }: TripBatch, row: number): void {
    const isInside = (zone: number): boolean => zone >= 0 || zone === NO_ZONE.blank;
    if (!(startSecond[row] >= SECONDS_PER_DAY) || !isInside(origin[row]) || !isInside(destination[row])) return;
    const minute = Math.floor(startSecond[row] / 60);
    const day = Math.floor(minute / MINUTES_PER_DAY);
    getOrInsert(this.#cancelled, day, () => new Uint32Array(MINUTES_PER_DAY))[minute % MINUTES_PER_DAY]++;
  }

  /** Ends the adding, and renumbers the areas as the scenario's zones. */
  finish(zoneOf: Uint16Array): Day[] {
    const days = [...this.#days.values()].sort((a, b) => a.number - b.number);
    for (const { length, origin, destination } of days.flatMap((day) => day.blocks)) {
      for (let at = 0; at < length; at++) {
        origin[at] = zoneOf[origin[at]];
        destination[at] = zoneOf[destination[at]];
      }
    }
    return days.map((day) => ({ ...day, cancelledByMinute: this.#cancelled.get(day.number) ?? new Uint32Array(0) }));
  }
}
