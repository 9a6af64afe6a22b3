import { bestMatching } from '../flow/matching.ts';
import type { Assignment, OpenRequest } from '../protocol/decisions.ts';
import type { RouteValue } from './economics.ts';
import type { Travel } from './roads.ts';

/** Matches idle vehicles, listed by zone, to requests for the largest total value. A zone's first vehicles go first. */
export function assignByValue(
  idle: readonly (readonly number[])[],
  requests: readonly OpenRequest[],
  { pickups }: Travel,
  value: RouteValue,
): Assignment[] {
  const vehicles = idle.map((ids) => ids.length);
  const taken = vehicles.map(() => 0);
  return bestMatching<OpenRequest>({ vehicles, pickups, requests, ...value }).map(({ pickup, request }) => ({
    vehicle: idle[pickup.from][taken[pickup.from]++],
    request: request.id,
  }));
}
