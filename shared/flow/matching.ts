import { times } from '../collections.ts';
import type { Pickup } from '../domain/roads.ts';
import { Circulation } from './circulation.ts';

/** Vehicles by zone, and requests. A route is worth its pickup's value plus its request's value. */
export interface Market<R extends { readonly origin: number; readonly count?: number }> {
  readonly vehicles: readonly number[];
  readonly pickups: readonly Pickup[];
  readonly requests: readonly R[];
  pickupValue(pickup: Pickup): number;
  requestValue(request: R): number;
}

export interface Match<R> {
  readonly pickup: Pickup;
  readonly request: R;
  readonly count: number;
  readonly value: number;
}

const DUST = 1e-9;

/**
 * The matching with the largest total value, without any route of negative value. As a route's value is a sum of two
 * parts, the network needs an arc for each pickup and each request, not one for each pair of them.
 */
export function bestMatching<R extends { readonly origin: number; readonly count?: number }>(
  market: Market<R>,
): Match<R>[] {
  const network = new Circulation();
  const depot = network.addNode();
  const stands = market.vehicles.map(() => network.addNode());
  const kerbs = market.vehicles.map(() => network.addNode());
  market.vehicles.forEach((count, zone) => {
    network.addArc(depot, stands[zone], count, 0);
  });
  const origins = new Set(market.requests.map((request) => request.origin));
  const pickups = market.pickups.filter(({ from, to }) => market.vehicles[from] > 0 && origins.has(to));
  const pickupArcs = pickups.map((pickup) =>
    network.addArc(stands[pickup.from], kerbs[pickup.to], Number.POSITIVE_INFINITY, -market.pickupValue(pickup)),
  );
  const requestArcs = market.requests.map((request) =>
    network.addArc(kerbs[request.origin], depot, request.count ?? 1, -market.requestValue(request)),
  );
  network.solve();

  const arriving = times(kerbs.length, (): { pickup: Pickup; left: number }[] => []);
  pickups.forEach((pickup, index) => {
    const left = network.flow[pickupArcs[index]];
    if (left > DUST) arriving[pickup.to].push({ pickup, left });
  });
  const matches: Match<R>[] = [];
  market.requests.forEach((request, index) => {
    const sources = arriving[request.origin];
    for (let wanted = network.flow[requestArcs[index]]; wanted > DUST && sources.length > 0; ) {
      const source = sources[sources.length - 1];
      const count = Math.min(wanted, source.left);
      const value = market.pickupValue(source.pickup) + market.requestValue(request);
      if (value >= 0) matches.push({ pickup: source.pickup, request, count, value });
      wanted -= count;
      source.left -= count;
      if (source.left <= DUST) sources.pop();
    }
  });
  return matches;
}
