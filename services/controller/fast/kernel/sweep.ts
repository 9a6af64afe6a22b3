import { Market } from './market';
import { larger } from './memory';
import { WorkingSet } from './working-set';

/** Gives each working variable its best value at the latest quotes, then moves the prices towards the quotes. */
export function sweep(working: WorkingSet, priceStep: f64): void {
  sweepRides(working);
  sweepLinks(working);
  sweepStays(working, false);
  sweepStays(working, true);
  movePrices(working.market, priceStep);
}

/** Moves a cell's rides together, and projects them onto its number of passengers by Michelot's method. */
function sweepRides(working: WorkingSet): void {
  const from = working.arcs.from;
  const to = working.arcs.to;
  const value = working.arcs.value;
  const share = working.arcs.share;
  const quotes = working.market.quotes;
  const penalty = working.market.penalty;
  const flow = working.flow;
  const stride = working.stride;
  const wanted = working.scratch;
  let first = 0;
  for (let cell = 0; cell < working.cells; cell++) {
    const end = working.cellEnd[cell];
    const passengers = working.passengers[cell];
    let total: f64 = 0;
    let strides: f64 = 0;
    for (let arc = first; arc < end; arc++) {
      const next = flow[arc] + stride[arc] * (value[arc] + share[arc] * (quotes[to[arc]] - quotes[from[arc]]));
      wanted[arc - first] = next;
      if (next <= 0) continue;
      total += next;
      strides += stride[arc];
    }
    let toll: f64 = 0;
    for (let inUse = end - first; total > passengers; ) {
      toll = (total - passengers) / strides;
      const before = inUse;
      inUse = 0;
      total = 0;
      strides = 0;
      for (let arc = first; arc < end; arc++) {
        if (wanted[arc - first] <= stride[arc] * toll) continue;
        inUse++;
        total += wanted[arc - first];
        strides += stride[arc];
      }
      if (inUse >= before) break;
    }
    for (let arc = first; arc < end; arc++) {
      const next = larger(0, wanted[arc - first] - stride[arc] * toll);
      if (next === flow[arc]) continue;
      const vehicles = (next - flow[arc]) * share[arc];
      flow[arc] = next;
      quotes[from[arc]] += penalty[from[arc]] * vehicles;
      quotes[to[arc]] -= penalty[to[arc]] * vehicles;
    }
    first = end;
  }
}

function sweepLinks(working: WorkingSet): void {
  const from = working.arcs.from;
  const to = working.arcs.to;
  const value = working.arcs.value;
  const quotes = working.market.quotes;
  const penalty = working.market.penalty;
  const flow = working.flow;
  const stride = working.stride;
  for (let arc = working.rides, end = working.arcs.length; arc < end; arc++) {
    const change = larger(-flow[arc], stride[arc] * (value[arc] + quotes[to[arc]] - quotes[from[arc]]));
    if (change === 0) continue;
    flow[arc] += change;
    quotes[from[arc]] += penalty[from[arc]] * change;
    quotes[to[arc]] -= penalty[to[arc]] * change;
  }
}

/** Stays chain a zone's steps together. Going there and back lets news travel along the chain both ways in one sweep. */
function sweepStays(working: WorkingSet, backwards: bool): void {
  const stays = working.market.network.stays;
  const to = stays.to;
  const share = stays.share;
  const quotes = working.market.quotes;
  const penalty = working.market.penalty;
  const flow = working.market.staying;
  for (let visit = 0, count = working.standCount; visit < count; visit++) {
    const index = backwards ? count - 1 - visit : visit;
    const row = working.stands[index];
    const change = larger(-flow[row], working.standStride[index] * (stays.worth(quotes, row) - quotes[row]));
    if (change === 0) continue;
    flow[row] += change;
    quotes[row] += penalty[row] * change;
    for (let entry = stays.start[row], end = stays.start[row + 1]; entry < end; entry++) {
      quotes[to[entry]] -= penalty[to[entry]] * share[entry] * change;
    }
  }
}

function movePrices(market: Market, step: f64): void {
  const prices = market.prices;
  const quotes = market.quotes;
  for (let row = 0, end = prices.length; row < end; row++) {
    const change = step * (quotes[row] - prices[row]);
    prices[row] += change;
    quotes[row] += change;
  }
}
