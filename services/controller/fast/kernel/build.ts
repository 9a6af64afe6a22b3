import { blank, Ints } from './memory';
import { KERB, Network, STAND } from './network';
import { Drives, Fleet, Problem } from './problem';
import { Rows } from './rows';

/** A smaller share of passengers changes no sum of doubles. */
const FEWEST_REMAINING = 1e-16;

export class Builder {
  problem: Problem;
  /** By fleet, then zone. */
  quickestPickup: Ints;
  lastDelay: i32 = 0;

  constructor(problem: Problem) {
    this.problem = problem;
    this.quickestPickup = blank<i32>(problem.fleets.length * problem.zones);
    for (let fleet = 0; fleet < problem.fleets.length; fleet++) {
      const pickups = problem.fleets[fleet].pickupsTo;
      for (let zone = 0; zone < problem.zones; zone++) {
        let quickest = problem.steps;
        for (let at = pickups.start[zone]; at < pickups.start[zone + 1]; at++)
          quickest = min(quickest, pickups.steps[at]);
        this.quickestPickup[fleet * problem.zones + zone] = quickest;
      }
    }
    while (this.lastDelay + 1 < problem.steps && problem.remaining[this.lastDelay + 1] >= FEWEST_REMAINING) {
      this.lastDelay++;
    }
  }

  mostArcs(): f64 {
    const problem = this.problem;
    let arcs: f64 = 0;
    for (let index = 0; index < problem.fleets.length; index++) {
      const fleet = problem.fleets[index];
      const start = fleet.pickupsTo.start;
      arcs += <f64>start[problem.zones] * problem.steps;
      for (let move = 0; move < fleet.moves.steps.length; move++) arcs += problem.steps - fleet.moves.steps[move];
      for (let cell = 0; cell < problem.step.length; cell++) {
        const origin = problem.origin[cell];
        const left = problem.steps - problem.step[cell];
        const starts = min(this.lastDelay + 1, left);
        const endingInside = left - this.quickestPickup[index * problem.zones + origin] - fleet.rideSteps[cell];
        const allowed = fleet.allowedPickups(origin, cell);
        const unpooled = allowed < start[origin + 1] - start[origin] ? starts : max(0, min(starts, endingInside));
        arcs += starts + unpooled * allowed;
      }
    }
    return arcs;
  }

  build(mostArcs: i32): Network {
    const problem = this.problem;
    const rows = new Rows(problem.zones, problem.fleets.length, problem.steps);
    let mostStays = 0;
    for (let fleet = 0; fleet < rows.fleets; fleet++) mostStays += rows.steps * problem.fleets[fleet].drift.zone.length;
    const network = new Network(rows, problem.passengers, mostArcs, mostStays);
    network.offset = problem.offset;
    for (let fleet = 0; fleet < rows.fleets; fleet++) addStands(network, problem.fleets[fleet], fleet);
    for (let cell = 0; cell < problem.step.length; cell++) {
      network.offset -= problem.passengers[cell] * problem.waitCost[rows.steps - 1 - problem.step[cell]];
      for (let fleet = 0; fleet < rows.fleets && problem.passengers[cell] > 0; fleet++)
        this.addRides(network, cell, fleet);
      network.rideStart[cell + 1] = network.arcs.length;
    }
    network.linkStart[0] = network.arcs.length;
    for (let row = 0; row < rows.beyond; row++) {
      network.stays.start[row + 1] = network.stays.start[row];
      if (network.kind[row] === STAND) {
        addLinks(network, problem.fleets[rows.fleetOf(row)], row);
        addStay(network, problem.fleets[rows.fleetOf(row)], row);
      }
      network.linkStart[row + 1] = network.arcs.length;
    }
    return network;
  }

  /**
   * Where a ride ends past the horizon whoever takes it, and all may, the vehicle's zone does not matter to the rest of the plan, so
   * one arc from the kerb serves for all its pickups. Other rides get an arc from each stand in reach.
   */
  addRides(network: Network, cell: i32, index: i32): void {
    const problem = this.problem;
    const rows = network.rows;
    const fleet = problem.fleets[index];
    const pickups = fleet.pickupsTo;
    const origin = problem.origin[cell];
    const first = problem.step[cell];
    const anyPickup = fleet.allowedPickups(origin, cell) === pickups.start[origin + 1] - pickups.start[origin];
    for (let step = first; step <= first + this.lastDelay && step < rows.steps; step++) {
      const share = problem.remaining[step - first];
      const waitSaved = problem.waitCost[rows.steps - 1 - first] - problem.waitCost[step - first];
      const value = share * fleet.rideValue[cell] + waitSaved;
      const pooled =
        anyPickup && step + this.quickestPickup[index * rows.zones + origin] + fleet.rideSteps[cell] >= rows.steps;
      for (let at = pickups.start[origin]; at < pickups.start[origin + 1]; at++) {
        const stand = rows.stand(step, index, pickups.zone[at]);
        if (network.kind[stand] !== STAND || !fleet.allows(at, cell)) continue;
        if (pooled) {
          network.kind[rows.kerb(step, index, origin)] = KERB;
          network.arcs.add(rows.kerb(step, index, origin), rows.beyond, value, share);
          break;
        }
        const end = rows.stand(step + pickups.steps[at] + fleet.rideSteps[cell], index, problem.destination[cell]);
        network.arcs.add(stand, end, value + share * pickups.value[at], share);
      }
    }
  }
}

/** Leaves out the stands of step 0 that have no vehicle. */
function addStands(network: Network, fleet: Fleet, index: i32): void {
  const rows = network.rows;
  for (let step = 0; step < rows.steps; step++) {
    for (let zone = 0; zone < rows.zones; zone++) {
      const stand = rows.stand(step, index, zone);
      network.supply[stand] = fleet.supply[step * rows.zones + zone];
      if (step > 0 || network.supply[stand] > 0) network.kind[stand] = STAND;
    }
  }
}

function addLinks(network: Network, fleet: Fleet, stand: i32): void {
  const rows = network.rows;
  const step = rows.stepOf(stand);
  const index = rows.fleetOf(stand);
  const zone = rows.zoneOf(stand);
  let drives: Drives = fleet.pickupsFrom;
  for (let at = drives.start[zone]; at < drives.start[zone + 1]; at++) {
    const kerb = rows.kerb(step, index, drives.zone[at]);
    if (network.kind[kerb] === KERB) network.arcs.add(stand, kerb, drives.value[at], 1);
  }
  // A move that ends past the horizon only costs.
  drives = fleet.moves;
  for (let at = drives.start[zone]; at < drives.start[zone + 1]; at++) {
    const end = rows.stand(step + drives.steps[at], index, drives.zone[at]);
    if (end !== rows.beyond) network.arcs.add(stand, end, drives.value[at], 1);
  }
}

function addStay(network: Network, fleet: Fleet, stand: i32): void {
  const rows = network.rows;
  const stays = network.stays;
  const step = rows.stepOf(stand);
  const zone = rows.zoneOf(stand);
  if (step + 1 < rows.steps) stays.value[stand] = fleet.stayValue[zone];
  for (let at = fleet.drift.start[zone]; at < fleet.drift.start[zone + 1]; at++) {
    const end = rows.stand(step + fleet.drift.steps[at], rows.fleetOf(stand), fleet.drift.zone[at]);
    if (end === rows.beyond) continue;
    const entry = stays.start[stand + 1]++;
    stays.to[entry] = end;
    stays.share[entry] = fleet.drift.value[at];
  }
}
