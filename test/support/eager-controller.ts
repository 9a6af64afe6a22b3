import type { Controller } from '../../index.ts';

/**
 * Gives orders of every kind at random, possible or not, to the vehicles that it is shown. Most requests go to an AV that
 * is coming free, so that many rides are queued.
 */
export const eagerController: Controller = {
  name: 'eager',
  decide({ step, idleAvs, idleHvs, comingFree, requests }, city) {
    const random = city.random(step, 'eager');
    const decision = { assignments: [], nextRides: [], offers: [], holds: [], moves: [] };
    const fleets = { assignments: idleAvs.flat(), nextRides: comingFree.vehicle, offers: idleHvs.flat() };
    for (const { id: request } of requests) {
      Object.entries(fleets).forEach(([kind, vehicles], at) => {
        const vehicle = vehicles[Math.floor(random(request, at) * vehicles.length)];
        const isGiven = random(request, 3 + at) < (kind === 'nextRides' ? 0.9 : 0.4);
        if (isGiven && vehicle !== undefined) decision[kind].push({ vehicle, request });
      });
      if (random(request, 6) < 0.2) decision.holds.push(request);
    }
    for (const vehicle of idleAvs.flat()) {
      if (random(vehicle, 7) < 0.3) decision.moves.push({ vehicle, to: Math.floor(random(vehicle, 8) * city.zones) });
    }
    return decision;
  },
};
