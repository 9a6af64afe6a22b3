import type { EventOf } from './events.ts';
import { type Itinerary, requestsOf } from './itinerary.ts';

/** What the controller last offered to drivers, and kept from them. It is replaced, and never changed in place. */
export interface Offers {
  readonly toDrivers: readonly { readonly vehicle: number; readonly request: number }[];
  readonly held: ReadonlySet<number>;
  /** Once the drivers have chosen: the offered requests that none of them took. */
  readonly untaken: readonly number[];
}

export function offersOf({ vehicles, requests, held }: EventOf<'RidesOffered'>): Offers {
  const toDrivers = vehicles.map((vehicle, at) => ({ vehicle, request: requests[at] }));
  return { toDrivers, held: new Set(held), untaken: [] };
}

export function afterChoosing(offers: Offers, started: readonly Itinerary[]): Offers {
  const taken = new Set(started.flatMap(requestsOf).map(({ id }) => id));
  return { ...offers, untaken: offers.toDrivers.map(({ request }) => request).filter((id) => !taken.has(id)) };
}
