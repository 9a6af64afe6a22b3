import type { Assignment, ControlObservation } from '../protocol/decisions.ts';
import { assignByValue } from './assign.ts';
import type { City } from './city.ts';
import { marginOf } from './economics.ts';

/** The AVs' matching that adds most to the objective now. */
export function assignGreedily({ step, idleAvs, requests }: ControlObservation, city: City): Assignment[] {
  const roads = city.avRoads(step);
  const { costPerKm, waitCostPerMinute, objective } = city.settings;
  const waitCostPerStep = objective === 'operator-profit' ? 0 : waitCostPerMinute * city.stepMinutes;
  const allowed = requests.filter(({ origin, destination }) => city.avsServe(origin) && city.avsServe(destination));
  return assignByValue(idleAvs, allowed, roads, marginOf(roads, { costPerKm, waitCostPerStep }));
}
