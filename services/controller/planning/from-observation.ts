import { times } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { hasPositions } from '../../../shared/domain/driving.ts';
import { groupTrips } from '../../../shared/domain/economics.ts';
import { placedVehicles } from '../../../shared/domain/idle-vehicles.ts';
import { chancesIn, moveChances } from '../../../shared/domain/move-chances.ts';
import type { Roads, Travel } from '../../../shared/domain/roads.ts';
import { driverRates } from '../../../shared/domain/zone-values.ts';
import type { ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';
import { estimateChances, tallyMoves } from './move-estimate.ts';
import { expectedPickups, extraPickupSteps } from './pickup-estimate.ts';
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

  const [roads, avRoads] = [city.roads(step), city.avRoads(step)];
  const travel = travelOf(city, roads, idleHvs);
  const fleetsDiffer = avRoads !== roads || settings.nearestPickup || hasPositions(city.scenario);
  const avTravel = fleetsDiffer ? travelOf(city, avRoads, idleAvs) : undefined;
  const { positions } = observation;
  const extras = positions && [
    extraPickupSteps(city, roads, travel.pickups, placedVehicles(observation.idleHvs, positions)),
    extraPickupSteps(city, avRoads, (avTravel ?? travel).pickups, placedVehicles(observation.idleAvs, positions)),
  ];

  const groups = groupTrips(observation.requests);
  const demand = groups.map(({ trip: { origin, destination, fare, pay }, members }): DemandCell => {
    const [first] = members;
    const cell = { step: 0, origin, destination, count: members.length, fare, pay };
    if (first.refusesAvs) Object.assign(cell, { refusesAvs: true });
    if (!extras) return cell;
    const { rideSteps, rideKm } = first;
    return Object.assign(cell, { rideSteps, rideKm, extraPickupSteps: [extras[0](first), extras[1](first)] as const });
  });
  forecast.stepsAhead.forEach((stepsAhead, row) => {
    if (stepsAhead >= settings.horizonSteps) return;
    const cell = {
      step: stepsAhead,
      origin: forecast.origin[row],
      destination: forecast.destination[row],
      count: forecast.count[row],
      fare: forecast.fare[row],
      pay: forecast.pay[row],
    };
    const refusing = cell.count * settings.avRefusalShare;
    if (refusing > 0)
      demand.push({ ...cell, count: cell.count - refusing }, { ...cell, count: refusing, refusesAvs: true });
    else demand.push(cell);
  });

  const problem: PlanningProblem = {
    zones: city.zones,
    horizonSteps: settings.horizonSteps,
    ...rates,
    waitCostPerStep: settings.waitCostPerMinute * city.stepMinutes,
    followerWeight,
    stayProbability: settings.stayProbability,
    ...travel,
    hvMoves:
      observation.hvMoves ??
      chancesIn(
        estimateChances(
          tallyMoves(observation, city.stepMinutes),
          times(city.zones, moveChances(city, step, idleHvs, rates).from),
        ),
      ).likely(),
    avSupply: [idleAvs, ...observation.arrivingAvs.slice(1, settings.horizonSteps)],
    hvSupply: [idleHvs, ...observation.arrivingHvs.slice(1, settings.horizonSteps)],
    demand,
    ...(settings.objective !== 'system-earnings' && { objective: settings.objective }),
    ...(avTravel && { avTravel }),
    ...(city.serviceArea && { avServiceArea: city.serviceArea }),
  };
  return { problem, waiting: groups.map((group) => group.members) };
}

function travelOf(city: City, roads: Roads, idle: readonly number[]): Travel {
  const { travelSteps, distanceKm, ride } = roads;
  return { travelSteps, distanceKm, pickups: expectedPickups(city, roads, idle), ...(ride && { ride }) };
}
