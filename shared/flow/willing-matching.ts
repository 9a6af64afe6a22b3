import type { Pickup } from '../domain/roads.ts';
import { Circulation } from './circulation.ts';

interface Wanted {
  readonly id: number;
  readonly origin: number;
}

/** Vehicles' ids by zone, and requests that some of them decline. */
export interface ChoosyMarket<R extends Wanted> {
  readonly idle: readonly (readonly number[])[];
  /** By the zone that they reach. */
  readonly pickupsTo: readonly (readonly Pickup[])[];
  readonly requests: readonly R[];
  /** By request id: the vehicles that will not take it. */
  readonly unwilling: ReadonlyMap<number, ReadonlySet<number>>;
  pickupValue(pickup: Pickup): number;
  requestValue(request: R): number;
}

/** The vehicles of one zone that decline the same requests, and so are alike. */
interface Crowd {
  readonly node: number;
  readonly vehicles: number[];
}

/** The matching with the largest total value in which no vehicle has a request that it declines. */
export function bestWillingMatching<R extends Wanted>(market: ChoosyMarket<R>): { vehicle: number; request: number }[] {
  const { idle, pickupsTo, requests, unwilling } = market;
  const network = new Circulation();
  const depot = network.addNode();
  const declined = new Map<number, string>();
  for (const [request, vehicles] of unwilling) {
    for (const vehicle of vehicles) declined.set(vehicle, `${declined.get(vehicle) ?? ''} ${request}`);
  }
  const crowdsIn = idle.map((ids) => {
    const crowds = new Map<string | undefined, Crowd>();
    for (const vehicle of ids) {
      const crowd = crowds.get(declined.get(vehicle)) ?? { node: network.addNode(), vehicles: [] };
      crowd.vehicles.push(vehicle);
      crowds.set(declined.get(vehicle), crowd);
    }
    for (const { node, vehicles } of crowds.values()) network.addArc(depot, node, vehicles.length, 0);
    return [...crowds.values()];
  });

  const routes: { arc: number; crowd: Crowd; request: number }[] = [];
  for (const request of requests) {
    const node = network.addNode();
    network.addArc(node, depot, 1, 0);
    for (const pickup of pickupsTo[request.origin]) {
      const value = market.pickupValue(pickup) + market.requestValue(request);
      if (value < 0) continue;
      for (const crowd of crowdsIn[pickup.from]) {
        if (unwilling.get(request.id)?.has(crowd.vehicles[0])) continue;
        routes.push({ arc: network.addArc(crowd.node, node, 1, -value), crowd, request: request.id });
      }
    }
  }
  network.solve();
  return routes
    .filter(({ arc }) => network.flow[arc] > 0.5)
    .map(({ crowd, request }) => ({ vehicle: crowd.vehicles.shift() as number, request }));
}
