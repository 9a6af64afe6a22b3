import { blank, copy, Reals } from './memory';
import { KERB, Network, STAND } from './network';
import { Problem } from './problem';

/** As shares of a fleet's value scale: the price to start from cold, and the leeway in the first and later rounds. */
const FIRST_GUESS = 0.5;
const FIRST_LEEWAY = 0.3;
const LEAST_LEEWAY = 0.005;
/** The share of a price's change in the last round that is added to its leeway. */
const LEEWAY_PER_CHANGE = 0.25;
/** As a share of the flow scale: what an empty row's traffic counts as. */
const LEAST_TRAFFIC = 0.1;

/** The state of the iteration: flows that need not balance yet, and prices that push them to. */
export class Market {
  network: Network;
  flow: Reals;
  /** The rest is by row. Vehicles left unmatched. */
  staying: Reals;
  /** What a vehicle is worth. */
  prices: Reals;
  /** How far the quote rises for each vehicle that the flows take and the row does not have. */
  penalty: Reals;
  /** Price plus penalty times shortage. Every change of a flow updates it at once. */
  quotes: Reals;
  /** How far the price may be expected to move in a round. */
  leeway: Reals;
  shortage: Reals;
  outflow: Reals;
  lastPrices: Reals;
  /** By fleet: the size of a ride's value. It makes the iteration blind to the currency. */
  valueScale: Reals;
  /** A row's usual traffic. It is at least one, as vehicles come whole however empty the city is. */
  flowScale: f64 = 1;

  constructor(network: Network) {
    const rows = network.supply.length;
    this.network = network;
    this.flow = new StaticArray<f64>(network.arcs.length);
    this.staying = new StaticArray<f64>(rows);
    this.prices = new StaticArray<f64>(rows);
    this.penalty = new StaticArray<f64>(rows);
    this.quotes = new StaticArray<f64>(rows);
    this.leeway = new StaticArray<f64>(rows);
    this.shortage = blank<f64>(rows);
    this.outflow = blank<f64>(rows);
    this.lastPrices = blank<f64>(rows);
    this.valueScale = blank<f64>(network.rows.fleets);
  }

  start(problem: Problem, warm: bool): void {
    const rows = this.network.rows;
    let passengers: f64 = 0;
    for (let cell = 0; cell < problem.passengers.length; cell++) passengers += problem.passengers[cell];
    let vehicles: f64 = 0;
    for (let row = 0; row < rows.beyond; row++) vehicles += this.network.supply[row];
    this.flowScale = max(1.0, (passengers + vehicles) / (2 * rows.zones * rows.steps));
    for (let index = 0; index < rows.fleets; index++) {
      const fleet = problem.fleets[index];
      let total: f64 = 0;
      for (let cell = 0; cell < fleet.rideValue.length; cell++) {
        total +=
          (abs(fleet.rideValue[cell]) + problem.waitCost[rows.steps - 1 - problem.step[cell]]) *
          problem.passengers[cell];
      }
      this.valueScale[index] = total > 0 ? total / passengers : 1;
      for (let step = 0; step < rows.steps; step++) {
        for (let zone = 0; zone < rows.zones; zone++) {
          const guess = FIRST_GUESS * this.valueScale[index];
          this.prices[rows.stand(step, index, zone)] = warm ? fleet.startPrices[step * rows.zones + zone] : guess;
        }
      }
    }
    priceKerbs(this.network, this.prices);
    copy(this.lastPrices, this.prices);
  }

  /** Counts each row's shortage. Returns the flows' objective, with the shortages bought at their prices. */
  measure(): f64 {
    const network = this.network;
    const arcs = network.arcs;
    const stays = network.stays;
    const flow = this.flow;
    const shortage = this.shortage;
    let objective = network.offset;
    copy(this.outflow, this.staying);
    shortage.fill(0);
    for (let arc = 0, end = arcs.length; arc < end; arc++) {
      if (flow[arc] === 0) continue;
      objective += flow[arc] * arcs.value[arc];
      this.outflow[arcs.from[arc]] += flow[arc] * arcs.share[arc];
      shortage[arcs.to[arc]] -= flow[arc] * arcs.share[arc];
    }
    for (let row = 0; row < network.rows.beyond; row++) {
      const staying = this.staying[row];
      for (let entry = stays.start[row]; staying > 0 && entry < stays.start[row + 1]; entry++) {
        shortage[stays.to[entry]] -= staying * stays.share[entry];
      }
      shortage[row] += this.outflow[row] - network.supply[row];
      objective += staying * stays.value[row] - this.prices[row] * shortage[row];
    }
    return objective;
  }

  /** Sets the penalties, quotes and leeway for a round. A busy row's price moves less for one vehicle. */
  prepare(stiffness: f64, firstRound: bool): void {
    const leastLeeway = firstRound ? FIRST_LEEWAY : LEAST_LEEWAY;
    const leastTraffic = firstRound ? 1.0 : LEAST_TRAFFIC;
    const rows = this.network.rows;
    for (let first = 0; first < rows.beyond; first += rows.zones) {
      const scale = this.valueScale[rows.fleetOf(first)];
      for (let row = first; row < first + rows.zones; row++) {
        const traffic = leastTraffic * this.flowScale + this.outflow[row];
        this.penalty[row] = (stiffness * scale) / sqrt(this.flowScale * traffic);
        this.quotes[row] = this.prices[row] + this.penalty[row] * this.shortage[row];
        this.leeway[row] = leastLeeway * scale + LEEWAY_PER_CHANGE * abs(this.prices[row] - this.lastPrices[row]);
      }
    }
    copy(this.lastPrices, this.prices);
  }
}

/** Sets each kerb's price to that of the cheapest way of getting a vehicle there. */
export function priceKerbs(network: Network, prices: Reals): void {
  const kind = network.kind;
  const to = network.arcs.to;
  const value = network.arcs.value;
  for (let row = network.rows.beyond - 1; row >= 0; row--) {
    if (kind[row] === KERB) prices[row] = Infinity;
    if (kind[row] !== STAND) continue;
    for (
      let arc = network.linkStart[row], end = network.linkStart[row + 1];
      arc < end && kind[to[arc]] === KERB;
      arc++
    ) {
      if (prices[row] - value[arc] < prices[to[arc]]) prices[to[arc]] = prices[row] - value[arc];
    }
  }
}
