import { zeros } from '../../shared/collections.ts';
import { assignByValue } from '../../shared/domain/assign.ts';
import type { City } from '../../shared/domain/city.ts';
import { gainOf } from '../../shared/domain/economics.ts';
import { assignGreedily } from '../../shared/domain/greedy.ts';
import { fixedPrices } from '../../shared/domain/passengers.ts';
import type { Deciders } from './deciders.ts';

/** Simple, quick decisions for a service that misses its deadline. */
export function fallbacks(city: City): Deciders {
  const by = 'fallback';
  const { costPerKm, driverRatePerMinute } = city.settings;
  return {
    reposition: async () => ({ by, moves: [] }),
    demand: async () => {
      const forecast = { stepsAhead: [], origin: [], destination: [], count: [], fare: [], pay: [] };
      return { by, requests: [], forecast };
    },
    price: async () => ({ by, ...fixedPrices(city) }),
    control: async (observation) => ({ by, assignments: assignGreedily(observation, city), moves: [] }),
    accept: async ({ step, idleHvs: idle, requests, positions, offers }) => {
      const rates = { costPerKm, hvRatePerStep: driverRatePerMinute * city.stepMinutes, zoneValue: zeros(city.zones) };
      const roads = city.roads(step);
      return { by, assignments: assignByValue({ idle, requests, positions, offers }, roads, gainOf(roads, rates)) };
    },
  };
}
