import type { City } from '../../../shared/domain/city.ts';
import { hasPositions } from '../../../shared/domain/driving.ts';
import { groupTrips } from '../../../shared/domain/economics.ts';
import { likelyMoves, moveChances } from '../../../shared/domain/move-chances.ts';
import type { Roads, Travel } from '../../../shared/domain/roads.ts';
import { driverRates } from '../../../shared/domain/zone-values.ts';
import type { ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';
import { estimateChances, tallyMoves } from './move-estimate.ts';
import { expectedPickups } from './pickup-estimate.ts';
import type { DemandCell, PlanningProblem } from './problem.ts';

export interface Situation {
  readonly problem: PlanningProblem;
  /** The requests behind each of the problem's first cells, which are those of step 0. Oldest first. */
  readonly waiting: readonly (readonly OpenRequest[])[];
}

/** The planning problem as the controller believes it to be. */
export function situationOf(observation: ControlObservation, city: City, followerWeight: number): Situation {
  const { step, forecast } = observation;
  const { settings } = city;
  const rates = driverRates(city, step, settings.assumedDriverRatePerMinute ?? settings.driverRatePerMinute);
  const idleAvs = observation.idleAvs.map((ids) => ids.length);
  const idleHvs = observation.idleHvs.map((ids) => ids.length);

  const groups = groupTrips(observation.requests);
  const demand = groups.map(({ trip: { origin, destination, fare, pay }, members }): DemandCell => {
    return { step: 0, origin, destination, count: members.length, fare, pay };
  });
  forecast.stepsAhead.forEach((stepsAhead, row) => {
    if (stepsAhead >= settings.horizonSteps) return;
    demand.push({
      step: stepsAhead,
      origin: forecast.origin[row],
      destination: forecast.destination[row],
      count: forecast.count[row],
      fare: forecast.fare[row],
      pay: forecast.pay[row],
    });
  });

  const fleetsDiffer = settings.avTravelTimeFactor !== 1 || settings.nearestPickup || hasPositions(city.scenario);
  const problem: PlanningProblem = {
    zones: city.zones,
    horizonSteps: settings.horizonSteps,
    ...rates,
    waitCostPerStep: settings.waitCostPerMinute * city.stepMinutes,
    followerWeight,
    stayProbability: settings.stayProbability,
    ...travelOf(city, city.roads(step), idleHvs),
    hvMoves:
      observation.hvMoves ??
      likelyMoves(estimateChances(tallyMoves(observation, city.stepMinutes), moveChances(city, step, idleHvs, rates))),
    avSupply: [idleAvs, ...observation.arrivingAvs.slice(1, settings.horizonSteps)],
    hvSupply: [idleHvs, ...observation.arrivingHvs.slice(1, settings.horizonSteps)],
    demand,
    ...(settings.objective !== 'system-earnings' && { objective: settings.objective }),
    ...(fleetsDiffer && { avTravel: travelOf(city, city.avRoads(step), idleAvs) }),
    ...(city.serviceArea && { avServiceArea: city.serviceArea }),
  };
  return { problem, waiting: groups.map((group) => group.members) };
}

function travelOf(city: City, roads: Roads, idle: readonly number[]): Travel {
  const { travelSteps, distanceKm, ride } = roads;
  return { travelSteps, distanceKm, pickups: expectedPickups(city, roads, idle), ...(ride && { ride }) };
}
