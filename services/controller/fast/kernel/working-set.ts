import { Market } from './market';
import { blank, Ints, larger, Reals } from './memory';
import { Arcs, STAND } from './network';

/** The variables that may change at the present prices, packed together so that sweeps over them stay in the cache. */
export class WorkingSet {
  market: Market;
  /** Rides by cell, then links. */
  arcs: Arcs;
  rides: i32 = 0;
  source: Ints;
  flow: Reals;
  /** Flow for each unit of surplus: the step that is best along the arc. */
  stride: Reals;
  cells: i32 = 0;
  cellEnd: Ints;
  passengers: Reals;
  standCount: i32 = 0;
  stands: Ints;
  standStride: Reals;
  /** A number for each ride of one cell. */
  scratch: Reals;

  constructor(market: Market) {
    const network = market.network;
    const arcs = network.arcs.length;
    this.market = market;
    this.arcs = new Arcs(arcs);
    this.source = blank<i32>(arcs);
    this.flow = blank<f64>(arcs);
    this.stride = blank<f64>(arcs);
    this.scratch = blank<f64>(arcs);
    this.cellEnd = blank<i32>(network.passengers.length);
    this.passengers = blank<f64>(network.passengers.length);
    this.stands = blank<i32>(network.rows.beyond);
    this.standStride = blank<f64>(network.rows.beyond);
  }

  choose(): void {
    this.arcs.length = 0;
    this.cells = 0;
    for (let cell = 0; cell < this.passengers.length; cell++) this.chooseRides(cell);
    this.rides = this.arcs.length;
    this.chooseLinks();
    this.keepStays();
  }

  /** Hands the flows back to the market. */
  store(): void {
    for (let arc = 0; arc < this.arcs.length; arc++) this.market.flow[this.source[arc]] = this.flow[arc];
  }

  /** Keeps the rides in use and those near the best. A cell whose choice is clear, and made, is left out whole. */
  chooseRides(cell: i32): void {
    const network = this.market.network;
    const arcs = network.arcs;
    const prices = this.market.prices;
    const leeway = this.market.leeway;
    const flow = this.market.flow;
    const hoped = this.scratch;
    const first = network.rideStart[cell];
    const end = network.rideStart[cell + 1];
    let assured: f64 = 0;
    for (let arc = first; arc < end; arc++) {
      const from = arcs.from[arc];
      const to = arcs.to[arc];
      const surplus = arcs.value[arc] + arcs.share[arc] * (prices[to] - prices[from]);
      const doubt = arcs.share[arc] * (leeway[to] + leeway[from]);
      hoped[arc - first] = surplus + doubt;
      assured = larger(assured, surplus - doubt);
    }
    let kept = 0;
    let served: f64 = 0;
    for (let arc = first; arc < end; arc++) {
      kept += <i32>(hoped[arc - first] >= assured) | <i32>(flow[arc] > 0);
      served += flow[arc];
    }
    if (kept === 0 || (kept === 1 && assured > 0 && served > network.passengers[cell] * (1 - 1e-12))) return;
    for (let arc = first; arc < end; arc++) if (hoped[arc - first] >= assured || flow[arc] > 0) this.keep(arc);
    this.passengers[this.cells] = network.passengers[cell];
    this.cellEnd[this.cells++] = this.arcs.length;
  }

  chooseLinks(): void {
    const network = this.market.network;
    const to = network.arcs.to;
    const value = network.arcs.value;
    const prices = this.market.prices;
    const leeway = this.market.leeway;
    const flow = this.market.flow;
    for (let row = 0; row < network.rows.beyond; row++) {
      const needed = prices[row] - leeway[row];
      for (let arc = network.linkStart[row], end = network.linkStart[row + 1]; arc < end; arc++) {
        if (value[arc] + prices[to[arc]] + leeway[to[arc]] >= needed || flow[arc] > 0) this.keep(arc);
      }
    }
  }

  keep(arc: i32): void {
    const arcs = this.market.network.arcs;
    const penalty = this.market.penalty;
    const kept = this.arcs.length;
    this.source[kept] = arc;
    this.flow[kept] = this.market.flow[arc];
    // Squaring the share would be exact, but would make strides huge where few passengers remain.
    this.stride[kept] = 1 / (arcs.share[arc] * (penalty[arcs.from[arc]] + penalty[arcs.to[arc]]));
    this.arcs.add(arcs.from[arc], arcs.to[arc], arcs.value[arc], arcs.share[arc]);
  }

  /** Every stay is kept. A stand with no way to pass on a vehicle would see its price fall all through the round. */
  keepStays(): void {
    const market = this.market;
    const stays = market.network.stays;
    this.standCount = 0;
    for (let row = 0; row < this.stands.length; row++) {
      if (market.network.kind[row] !== STAND) continue;
      let curvature = market.penalty[row];
      for (let entry = stays.start[row]; entry < stays.start[row + 1]; entry++) {
        curvature += stays.share[entry] * stays.share[entry] * market.penalty[stays.to[entry]];
      }
      this.standStride[this.standCount] = 1 / curvature;
      this.stands[this.standCount++] = row;
    }
  }
}
