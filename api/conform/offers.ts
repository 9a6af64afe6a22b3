import type { AcceptObservation } from '../../shared/protocol/decisions.ts';

/**
 * Few controllers make offers, so in every other step the question gains some: each zone's first request goes to its
 * last idle driver. A driver may take any request in reach, so the world need not know of them.
 */
export function withOffers(observation: AcceptObservation): AcceptObservation {
  if (observation.offers || observation.step % 2 === 0) return observation;
  const offers = observation.idleHvs.flatMap((vehicles, zone) => {
    const [vehicle, request] = [vehicles.at(-1), observation.requests.find(({ origin }) => origin === zone)];
    return vehicle === undefined || !request ? [] : { vehicle, request: request.id };
  });
  return offers.length > 0 ? { ...observation, offers } : observation;
}
