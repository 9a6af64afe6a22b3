import { blank, Ints, Reals, Tape } from './memory';

/** Drives between zones that can start in any step. Zone `z` has the entries `start[z]` to `start[z + 1]`. */
export class Drives {
  start: Ints;
  /** The drive's other end. */
  zone: Ints;
  steps: Ints;
  /** What it adds to the objective or, for drifting, the share of vehicles that makes it. */
  value: Reals;

  constructor(tape: Tape, zones: i32) {
    const start = tape.ints(zones + 1);
    this.start = start;
    this.zone = tape.ints(start[zones]);
    this.steps = tape.ints(start[zones]);
    this.value = tape.reals(start[zones]);
  }
}

export class Fleet {
  /** By step, then zone. */
  supply: Reals;
  startPrices: Reals;
  pickupsTo: Drives;
  /** A route is allowed if its pickup's and its ride's willingness add up to zero or more. */
  pickupWilling: Reals;
  pickupsFrom: Drives;
  moves: Drives;
  /** Where unmatched vehicles are next, counting the steps from now. */
  drift: Drives;
  stayValue: Reals;
  /** By cell. */
  rideValue: Reals;
  rideWilling: Reals;
  rideSteps: Ints;

  constructor(tape: Tape, zones: i32, steps: i32, cells: i32) {
    this.supply = tape.reals(steps * zones);
    this.startPrices = tape.reals(steps * zones);
    const pickupsTo = new Drives(tape, zones);
    this.pickupsTo = pickupsTo;
    this.pickupWilling = tape.reals(pickupsTo.zone.length);
    this.pickupsFrom = new Drives(tape, zones);
    this.moves = new Drives(tape, zones);
    this.drift = new Drives(tape, zones);
    this.stayValue = tape.reals(zones);
    this.rideValue = tape.reals(cells);
    this.rideWilling = tape.reals(cells);
    this.rideSteps = tape.ints(cells);
  }

  allows(pickup: i32, cell: i32): bool {
    return this.pickupWilling[pickup] + this.rideWilling[cell] >= 0;
  }

  allowedPickups(origin: i32, cell: i32): i32 {
    const start = this.pickupsTo.start;
    let allowed = 0;
    for (let at = start[origin], end = start[origin + 1]; at < end; at++) allowed += <i32>this.allows(at, cell);
    return allowed;
  }
}

/** A planning problem in columns, in the order that `encode.ts` writes them. */
export class Problem {
  zones: i32;
  steps: i32;
  offset: f64;
  /** By steps of delay: the share of passengers who are still there, and the expected cost of waiting until then. */
  remaining: Reals;
  waitCost: Reals;
  /** By cell. */
  step: Ints;
  origin: Ints;
  destination: Ints;
  passengers: Reals;
  fleets: StaticArray<Fleet>;

  constructor(tape: Tape) {
    const zones = tape.int();
    const steps = tape.int();
    const cells = tape.int();
    this.offset = tape.real();
    this.zones = zones;
    this.steps = steps;
    this.remaining = tape.reals(steps);
    this.waitCost = tape.reals(steps);
    this.step = tape.ints(cells);
    this.origin = tape.ints(cells);
    this.destination = tape.ints(cells);
    this.passengers = tape.reals(cells);
    const fleets = blank<Fleet>(tape.int());
    for (let fleet = 0; fleet < fleets.length; fleet++) fleets[fleet] = new Fleet(tape, zones, steps, cells);
    this.fleets = fleets;
  }
}
