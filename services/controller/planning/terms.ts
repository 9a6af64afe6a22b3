import { times, zeros } from '../../../shared/collections.ts';
import { gainOf, marginOf, type RouteValue } from '../../../shared/domain/economics.ts';
import type { HvMove } from '../../../shared/domain/move-chances.ts';
import { groupByDestination, type Pickup } from '../../../shared/domain/roads.ts';
import { AV, type Fleet, HV } from '../../../shared/domain/state.ts';
import type { PlanningProblem } from './problem.ts';

/** One fleet's side of the problem. */
export interface FleetTerms {
  readonly fleet: Fleet;
  readonly supply: PlanningProblem['avSupply'];
  /** What a route adds to the objective. */
  readonly value: RouteValue;
}

/** The coefficients that every solver derives from a problem. */
export interface Terms {
  /** The fleets that have any vehicle. */
  readonly fleets: readonly FleetTerms[];
  readonly pickupsTo: readonly (readonly Pickup[])[];
  /** By zone: where unmatched HVs drift, the share that does not, and the expected cost of that driving. */
  readonly drift: readonly (readonly HvMove[])[];
  readonly driftStayShare: readonly number[];
  readonly driftCost: readonly number[];
  /** By steps of delay: the share of passengers who are still there, and the expected cost of waiting until then. */
  readonly remaining: readonly number[];
  readonly waitCost: readonly number[];
}

export function termsOf(problem: PlanningProblem): Terms {
  const { zones, horizonSteps, followerWeight, stayProbability } = problem;
  const [margin, gain] = [marginOf(problem, problem), gainOf(problem, problem)];
  const weighted: RouteValue = {
    pickupValue: (pickup) => margin.pickupValue(pickup) + followerWeight * gain.pickupValue(pickup),
    requestValue: (trip) => margin.requestValue(trip) + followerWeight * gain.requestValue(trip),
  };
  const fleets: FleetTerms[] = [
    { fleet: AV, supply: problem.avSupply, value: margin },
    { fleet: HV, supply: problem.hvSupply, value: weighted },
  ];

  const drift = times(zones, (): HvMove[] => []);
  const driftStayShare = times(zones, () => 1);
  const driftCost = zeros(zones);
  for (const move of problem.hvMoves) {
    drift[move.from].push(move);
    driftStayShare[move.from] -= move.probability;
    driftCost[move.from] += move.probability * problem.costPerKm * problem.distanceKm[move.from][move.to];
  }

  const remaining = times(horizonSteps, (delay) => stayProbability ** delay);
  const waitCost = zeros(horizonSteps);
  for (let delay = 1; delay < horizonSteps; delay++) {
    waitCost[delay] = waitCost[delay - 1] + problem.waitCostPerStep * remaining[delay];
  }
  return {
    fleets: fleets.filter(({ supply }) => supply.some((row) => row.some((count) => count > 0))),
    pickupsTo: groupByDestination(problem.pickups, zones),
    drift,
    driftStayShare: driftStayShare.map((share) => Math.max(0, share)),
    driftCost,
    remaining,
    waitCost,
  };
}
