import { blank, Reals, Tape } from './memory';
import { KERB, Network } from './network';

const DUST = 1e-9;
const NONE = -1;

/** Writes the number of empty moves in a feasible flow, then each one's step, origin, destination and vehicles. */
export function writeMoves(tape: Tape, network: Network, flow: Reals): void {
  const rows = network.rows;
  const arcs = network.arcs;
  const count = tape.at;
  tape.put(0);
  for (let arc = network.linkStart[0]; arc < arcs.length; arc++) {
    if (flow[arc] <= DUST || network.kind[arcs.to[arc]] === KERB) continue;
    tape.numbers[count]++;
    tape.put(rows.stepOf(arcs.from[arc]));
    tape.put(rows.zoneOf(arcs.from[arc]));
    tape.put(rows.zoneOf(arcs.to[arc]));
    tape.put(flow[arc]);
  }
}

/**
 * Writes the number of routes, then each one's fleet, step, vehicles' zone, cell and vehicles. The vehicles that reach
 * a kerb are paired with the rides that leave it, which uses up the flow.
 */
export function writeRoutes(tape: Tape, network: Network, flow: Reals): void {
  const rows = network.rows;
  const arcs = network.arcs;
  const firstLink = blank<i32>(rows.beyond + 1).fill(NONE);
  const nextLink = blank<i32>(arcs.length);
  for (let arc = network.linkStart[0]; arc < arcs.length; arc++) {
    if (flow[arc] <= DUST) continue;
    nextLink[arc] = firstLink[arcs.to[arc]];
    firstLink[arcs.to[arc]] = arc;
  }
  const count = tape.at;
  tape.put(0);
  for (let cell = 0; cell < network.passengers.length; cell++) {
    for (let ride = network.rideStart[cell]; ride < network.rideStart[cell + 1]; ride++) {
      const row = arcs.from[ride];
      for (let wanted = flow[ride] * arcs.share[ride]; wanted > DUST; ) {
        let stand = row;
        let vehicles = wanted;
        if (network.kind[row] === KERB) {
          const link = firstLink[row];
          if (link === NONE) break;
          stand = arcs.from[link];
          vehicles = min(wanted, flow[link]);
          flow[link] -= vehicles;
          if (flow[link] <= DUST) firstLink[row] = nextLink[link];
        }
        wanted -= vehicles;
        tape.numbers[count]++;
        tape.put(rows.fleetOf(stand));
        tape.put(rows.stepOf(stand));
        tape.put(rows.zoneOf(stand));
        tape.put(cell);
        tape.put(vehicles);
      }
    }
  }
}
