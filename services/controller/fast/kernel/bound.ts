import { priceKerbs } from './market';
import { larger, Reals } from './memory';
import { Network, STAND } from './network';

/** Covers the rounding of the sums. */
const ROUNDING = 1e-12;

/**
 * An upper bound on the objective, from any prices, which it changes. Going backwards in time, it raises each stand's
 * price until no move or stay gains by leaving it. Then no plan can earn more than its vehicles' prices plus, for each
 * passenger, the largest surplus of any ride. This is weak duality.
 */
export function boundFrom(network: Network, prices: Reals): f64 {
  let total: f64 = 0;
  for (let row = network.rows.beyond - 1; row >= 0; row--) {
    if (network.kind[row] === STAND) total += network.supply[row] * raisePrice(network, prices, row);
  }
  priceKerbs(network, prices);
  total += surplusOfRides(network, prices);
  return network.offset + total + ROUNDING * (abs(total) + abs(network.offset));
}

function raisePrice(network: Network, prices: Reals, stand: i32): f64 {
  const to = network.arcs.to;
  const value = network.arcs.value;
  const kind = network.kind;
  let price = max(prices[stand], network.stays.worth(prices, stand));
  const first = network.linkStart[stand];
  for (let arc = network.linkStart[stand + 1] - 1; arc >= first && kind[to[arc]] === STAND; arc--) {
    if (value[arc] + prices[to[arc]] > price) price = value[arc] + prices[to[arc]];
  }
  prices[stand] = price;
  return price;
}

function surplusOfRides(network: Network, prices: Reals): f64 {
  const from = network.arcs.from;
  const to = network.arcs.to;
  const value = network.arcs.value;
  const share = network.arcs.share;
  const rideStart = network.rideStart;
  let total: f64 = 0;
  for (let cell = 0, cells = network.passengers.length; cell < cells; cell++) {
    let best: f64 = 0;
    for (let arc = rideStart[cell], end = rideStart[cell + 1]; arc < end; arc++) {
      best = larger(best, value[arc] + share[arc] * (prices[to[arc]] - prices[from[arc]]));
    }
    total += best * network.passengers[cell];
  }
  return total;
}
