import { zeros } from '../../shared/collections.ts';
import { assignByValue } from '../../shared/domain/assign.ts';
import type { City } from '../../shared/domain/city.ts';
import { gainOf, marginOf } from '../../shared/domain/economics.ts';
import type { Deciders } from './step.ts';

/** Simple, quick decisions for a service that misses its deadline. */
export function fallbacks(city: City): Deciders {
  const by = 'fallback';
  const { costPerKm, waitCostPerMinute, driverRatePerMinute } = city.settings;
  return {
    reposition: async () => ({ by, moves: [] }),
    demand: async () => {
      const forecast = { stepsAhead: [], origin: [], destination: [], count: [], fare: [], pay: [] };
      return { by, requests: [], forecast };
    },
    control: async ({ step, idleAvs, requests }) => {
      const margin = marginOf(city.roads(step), { costPerKm, waitCostPerStep: waitCostPerMinute * city.stepMinutes });
      return { by, assignments: assignByValue(idleAvs, requests, city.roads(step), margin), moves: [] };
    },
    accept: async ({ step, idleHvs, requests }) => {
      const rates = { costPerKm, hvRatePerStep: driverRatePerMinute * city.stepMinutes, zoneValue: zeros(city.zones) };
      return { by, assignments: assignByValue(idleHvs, requests, city.roads(step), gainOf(city.roads(step), rates)) };
    },
  };
}
