import type { City } from './city.ts';
import type { Roads } from './roads.ts';
import { AV } from './state.ts';

/** The roads as one fleet drives them. */
export function roadsOf(city: City, step: number, fleet: number): Roads {
  return fleet === AV ? city.avRoads(step) : city.roads(step);
}
