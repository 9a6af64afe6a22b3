import type { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { evolve, type Watcher } from '../../shared/domain/evolve.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { Deciders } from './deciders.ts';
import type { Delivery } from './intake.ts';
import * as phases from './phases.ts';

/** Plays one step, advancing the state, and returns its events. If it throws, the state is left part-way. */
export async function playStep(
  state: WorldState,
  city: City,
  ask: Deciders,
  input: Pick<Delivery, 'inputs' | 'rejected'> = { inputs: [], rejected: [] },
  watch?: Watcher,
): Promise<WorldEvent[]> {
  const events: WorldEvent[] = [];
  const record = (...happened: WorldEvent[]): void => {
    for (const event of happened) evolve(state, event, watch);
    events.push(...happened);
  };
  const step = { state, city, ask, record };

  phases.bringFleetUpToDate(step, input);
  // Where rides end part of the way through a step, their drivers have stood since then. On a cruise they stay available.
  const arrivalsComeFirst = state.scenario.stages !== undefined && state.points !== undefined;
  if (arrivalsComeFirst) phases.freeVehicles(step);
  const { drift, demand } = await phases.repositionDrivers(step);
  if (!arrivalsComeFirst) phases.freeVehicles(step);
  const forecast = await phases.receivePassengers(step, input.inputs, demand, drift);
  const avsSentAway = await phases.dispatchAvs(step, forecast, drift);
  await phases.offerToDrivers(step);
  phases.endStep(step, avsSentAway);
  return events;
}
