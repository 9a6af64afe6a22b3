import { blank, Ints, Reals } from './memory';
import { Rows } from './rows';

export const UNUSED = 0;
export const STAND = 1;
export const KERB = 2;

/** Variables that each take vehicles from one row to another. */
export class Arcs {
  from: Ints;
  to: Ints;
  /** What a unit of the variable adds to the objective. */
  value: Reals;
  /** Vehicles in a unit of the variable: below 1 for passengers who may have left by then. */
  share: Reals;
  length: i32 = 0;

  constructor(capacity: i32) {
    this.from = blank<i32>(capacity);
    this.to = blank<i32>(capacity);
    this.value = blank<f64>(capacity);
    this.share = blank<f64>(capacity);
  }

  add(from: i32, to: i32, value: f64, share: f64): void {
    const arc = this.length++;
    this.from[arc] = from;
    this.to[arc] = to;
    this.value[arc] = value;
    this.share[arc] = share;
  }
}

/** What becomes of the vehicles that a stand leaves unmatched. Row `r` has the entries `start[r]` to `start[r + 1]`. */
export class Stays {
  value: Reals;
  start: Ints;
  to: Ints;
  share: Reals;

  constructor(rows: i32, entries: i32) {
    this.value = new StaticArray<f64>(rows);
    this.start = new StaticArray<i32>(rows);
    this.to = blank<i32>(entries);
    this.share = blank<f64>(entries);
  }

  /** What an unmatched vehicle is worth, at the given prices of later rows. */
  worth(prices: Reals, row: i32): f64 {
    const to = this.to;
    const share = this.share;
    let worth = this.value[row];
    for (let entry = this.start[row], end = this.start[row + 1]; entry < end; entry++) {
      worth += share[entry] * prices[to[entry]];
    }
    return worth;
  }
}

/** The planning problem as a flow of vehicles through time. Rides come first among the arcs, and links follow. */
export class Network {
  rows: Rows;
  /** UNUSED, STAND or KERB for each row. */
  kind: Ints;
  supply: Reals;
  arcs: Arcs;
  passengers: Reals;
  /** A ride serves a cell's passengers. Cell `c` has the arcs `rideStart[c]` to `rideStart[c + 1]`. */
  rideStart: Ints;
  /** A link is a drive to a kerb or, after those, an empty move. Row `r` has `linkStart[r]` to `linkStart[r + 1]`. */
  linkStart: Ints;
  stays: Stays;
  /** The objective's constant, which includes the waiting of passengers if nobody is served. */
  offset: f64 = 0;

  constructor(rows: Rows, passengers: Reals, mostArcs: i32, mostStays: i32) {
    this.rows = rows;
    this.kind = new StaticArray<i32>(rows.beyond + 1);
    this.supply = new StaticArray<f64>(rows.beyond + 1);
    this.arcs = new Arcs(mostArcs);
    this.passengers = passengers;
    this.rideStart = new StaticArray<i32>(passengers.length + 1);
    this.linkStart = blank<i32>(rows.beyond + 1);
    this.stays = new Stays(rows.beyond + 1, mostStays);
  }
}
