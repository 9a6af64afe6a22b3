import { Market } from './market';
import { blank, copy, Ints, Reals } from './memory';
import { KERB, Network, STAND, UNUSED } from './network';

const DUST = 1e-9;
const NONE = -1;
const STALE = -2;

/** Turns flows that nearly balance into a feasible plan, step by step, with prices as the guide to what matters least. */
export class Repair {
  network: Network;
  prices: Reals;
  /** The feasible flow on each arc. */
  flow: Reals;
  cellOf: Ints;
  /** The rides that leave each row, as linked lists. */
  firstRide: Ints;
  nextRide: Ints;
  /** Vehicles of each row that have no orders yet, and passengers of each cell who have no ride. */
  spare: Reals;
  unserved: Reals;
  bestOpenRide: Ints;
  used: Ints;

  constructor(network: Network, prices: Reals) {
    const rows = network.supply.length;
    this.network = network;
    this.prices = prices;
    this.flow = blank<f64>(network.arcs.length);
    this.cellOf = blank<i32>(network.linkStart[0]);
    this.nextRide = blank<i32>(network.linkStart[0]);
    this.firstRide = blank<i32>(rows).fill(NONE);
    this.spare = blank<f64>(rows);
    this.unserved = blank<f64>(network.passengers.length);
    this.bestOpenRide = blank<i32>(rows);
    this.used = blank<i32>(network.arcs.length);
    for (let cell = 0; cell < network.passengers.length; cell++) {
      for (let ride = network.rideStart[cell]; ride < network.rideStart[cell + 1]; ride++) {
        this.cellOf[ride] = cell;
        this.nextRide[ride] = this.firstRide[network.arcs.from[ride]];
        this.firstRide[network.arcs.from[ride]] = ride;
      }
    }
  }

  /** Fills `flow`, and returns its objective. */
  makeFeasible(market: Market): f64 {
    const network = this.network;
    const rows = network.rows;
    const kind = network.kind;
    const flow = this.flow;
    copy(flow, market.flow);
    copy(this.spare, network.supply);
    copy(this.unserved, network.passengers);
    this.bestOpenRide.fill(STALE);
    for (let ride = 0; ride < this.cellOf.length; ride++) this.unserved[this.cellOf[ride]] -= flow[ride];
    let objective = network.offset;
    for (let step = 0; step < rows.steps; step++) {
      const first = rows.stand(step, 0, 0);
      const end = first + rows.perStep;
      for (let row = first; row < end + rows.perStep; row++) if (kind[row] !== UNUSED) this.follow(row);
      for (let row = first; row < end; row++) this.recallUnneeded(row);
      // Vehicles that were meant to stay are needed later, so they are taken last, and only for a clear gain.
      for (let row = first; row < end; row++) this.employ(row, market.staying[row], 0);
      for (let row = first; row < end; row++) this.employ(row, 0, market.leeway[row]);
      for (let row = first; row < end; row++) objective += this.stay(row);
    }
    const value = network.arcs.value;
    for (let arc = 0, end = flow.length; arc < end; arc++) objective += flow[arc] * value[arc];
    return objective;
  }

  /** Sends a row's vehicles as planned. Where there are too few, the least worthwhile orders are dropped. */
  follow(row: i32): void {
    const arcs = this.network.arcs;
    const flow = this.flow;
    const used = this.used;
    let count = 0;
    for (let arc = this.firstRide[row]; arc !== NONE; arc = this.nextRide[arc]) if (flow[arc] > 0) used[count++] = arc;
    for (let arc = this.network.linkStart[row], end = this.network.linkStart[row + 1]; arc < end; arc++) {
      if (flow[arc] > 0) used[count++] = arc;
    }
    for (let at = 0; at < count; at++) {
      const vehicles = flow[used[at]] * arcs.share[used[at]];
      this.spare[row] -= vehicles;
      this.spare[arcs.to[used[at]]] += vehicles;
    }
    while (this.spare[row] < 0 && count > 0) {
      let least = 0;
      for (let at = 1; at < count; at++) if (this.worth(used[at]) < this.worth(used[least])) least = at;
      const arc = used[least];
      this.send(arc, -min(-this.spare[row], flow[arc] * arcs.share[arc]));
      used[least] = used[--count];
    }
  }

  /** Takes back vehicles that were sent to a kerb and found no ride there. */
  recallUnneeded(stand: i32): void {
    const network = this.network;
    const to = network.arcs.to;
    for (
      let arc = network.linkStart[stand];
      arc < network.linkStart[stand + 1] && network.kind[to[arc]] === KERB;
      arc++
    ) {
      if (this.flow[arc] > 0 && this.spare[to[arc]] > 0) this.send(arc, -min(this.spare[to[arc]], this.flow[arc]));
    }
  }

  /** Gives a stand's spare vehicles, but for those kept, the best rides that are open and beat staying. */
  employ(stand: i32, kept: f64, margin: f64): void {
    const network = this.network;
    const arcs = network.arcs;
    while (this.spare[stand] - kept > DUST) {
      let best = margin + network.stays.worth(this.prices, stand);
      let ride = this.openRide(stand);
      let link = NONE;
      if (ride !== NONE && this.worth(ride) > best) best = this.worth(ride);
      else ride = NONE;
      for (let arc = network.linkStart[stand]; arc < network.linkStart[stand + 1]; arc++) {
        if (network.kind[arcs.to[arc]] === STAND) break;
        const pooled = this.openRide(arcs.to[arc]);
        if (pooled === NONE || arcs.value[arc] + this.worth(pooled) <= best) continue;
        best = arcs.value[arc] + this.worth(pooled);
        ride = pooled;
        link = arc;
      }
      if (ride === NONE) return;
      const cell = this.cellOf[ride];
      const open = this.unserved[cell] * arcs.share[ride];
      const vehicles = min(this.spare[stand] - kept, open);
      if (link !== NONE) this.send(link, vehicles);
      this.send(ride, vehicles);
      // Each turn ends the stand's vehicles or the cell's passengers, whatever the rounding.
      if (vehicles < open) return;
      this.unserved[cell] = 0;
    }
  }

  openRide(row: i32): i32 {
    let best = this.bestOpenRide[row];
    if (best === NONE || (best !== STALE && this.unserved[this.cellOf[best]] > DUST)) return best;
    best = NONE;
    for (let ride = this.firstRide[row]; ride !== NONE; ride = this.nextRide[ride]) {
      if (this.unserved[this.cellOf[ride]] <= DUST) continue;
      if (best === NONE || this.worth(ride) > this.worth(best)) best = ride;
    }
    this.bestOpenRide[row] = best;
    return best;
  }

  stay(stand: i32): f64 {
    const stays = this.network.stays;
    const vehicles = max(0, this.spare[stand]);
    for (let entry = stays.start[stand]; entry < stays.start[stand + 1]; entry++) {
      this.spare[stays.to[entry]] += stays.share[entry] * vehicles;
    }
    return vehicles * stays.value[stand];
  }

  /** What one vehicle earns on an arc and after it. */
  worth(arc: i32): f64 {
    const arcs = this.network.arcs;
    return arcs.value[arc] / arcs.share[arc] + this.prices[arcs.to[arc]];
  }

  send(arc: i32, vehicles: f64): void {
    const arcs = this.network.arcs;
    this.flow[arc] = max(0, this.flow[arc] + vehicles / arcs.share[arc]);
    this.spare[arcs.from[arc]] -= vehicles;
    this.spare[arcs.to[arc]] += vehicles;
    if (arc < this.cellOf.length) this.unserved[this.cellOf[arc]] -= vehicles / arcs.share[arc];
  }
}
