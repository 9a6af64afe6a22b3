import { sum, times, zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { hasPositions } from '../../shared/domain/driving.ts';
import { groupTrips, type Trip } from '../../shared/domain/economics.ts';
import { type Drives, type Pickup, ridesOf, type Travel } from '../../shared/domain/roads.ts';
import { solveFast } from './fast/solve.ts';
import { type DemandCell, type PlanningProblem, relativeGap } from './planning/problem.ts';
import { termsOf } from './planning/terms.ts';

const GAP = 0.002;

/** A whole run, as it is known afterwards. */
export interface KnownRun {
  readonly city: City;
  readonly startZones: readonly number[];
  /** By step. */
  readonly requests: readonly (readonly Trip[])[];
}

/**
 * A proved limit on the system earnings of any controller: the optimum of one plan over the whole run, in which every
 * request is known and every vehicle obeys. Where the plan cannot follow a rule exactly, it takes the kinder side.
 */
export function hindsightBound({ city, startZones, requests }: KnownRun): { bound: number; gap: number } {
  const { zones, settings } = city;
  const horizonSteps = requests.length;
  const empty = (): number[][] => times(horizonSteps, () => zeros(zones));
  const avSupply = empty();
  for (const zone of startZones) avSupply[0][zone]++;
  const travelAt = times(horizonSteps, (step) =>
    settings.avTravelTimeFactor < 1 ? city.avRoads(step) : city.roads(step),
  );
  const best = bestOf([...new Set(travelAt)]);
  const demand = requests.flatMap((trips, step) =>
    step < settings.warmupSteps
      ? []
      : groupTrips(trips).map(({ trip, members }) => ({ step, count: members.length, ...trip })),
  );
  const problem: PlanningProblem = {
    zones,
    horizonSteps,
    ...best,
    costPerKm: settings.costPerKm,
    // A plan that knew who would leave could time its pickups, so passengers who may wait all do, for free.
    stayProbability: Math.ceil(settings.stayProbability),
    waitCostPerStep: settings.waitCostPerMinute * city.stepMinutes,
    hvRatePerStep: 0,
    followerWeight: 0,
    zoneValue: zeros(zones),
    hvMoves: [],
    avSupply,
    hvSupply: empty(),
    demand,
  };
  const { fleets, remaining } = termsOf(problem);
  const travelOf = ({ step }: DemandCell): Drives => ridesOf(settings.stayProbability === 0 ? travelAt[step] : best);
  const requestValue = (trip: Trip): number =>
    trip.fare - settings.costPerKm * travelOf(trip as DemandCell).distanceKm[trip.origin][trip.destination];
  const fleet = {
    ...fleets[0],
    value: { ...fleets[0].value, requestValue },
    rideSteps: (cell: DemandCell) => travelOf(cell).travelSteps[cell.origin][cell.destination],
    // Moves in the warm-up are not measured.
    moveValue: settings.warmupSteps > 0 ? () => 0 : fleets[0].moveValue,
  };
  const plan = solveFast(problem, GAP, {}, { fleets: [fleet], remaining, waitCost: zeros(horizonSteps) });
  return { bound: plan.bound, gap: relativeGap(plan) };
}

/** Whether a run has rules that one plan on zones cannot follow. */
export function isBeyondOnePlan({ city: { scenario, settings, stages }, requests }: KnownRun): boolean {
  // Stages can make a drive quicker than its whole steps, and a cancellation leaves a vehicle where no plan would.
  if (stages) return true;
  const hasOwnRides = requests.flat().some(({ rideSteps, rideKm }) => (rideSteps ?? rideKm) !== undefined);
  const { nearestPickup, patienceMinutes } = settings;
  return hasPositions(scenario) || Boolean(scenario.roster) || nearestPickup || patienceMinutes > 0 || hasOwnRides;
}

/**
 * A looser limit, which holds for those too: every request that pays for its own ride is
 * served, with no wait and no empty driving. A ride without a distance of its own is taken to cost nothing.
 */
export function marginBound({ city: { settings }, requests }: KnownRun): number {
  const measured = requests.slice(settings.warmupSteps).flat();
  return sum(measured.map(({ fare, rideKm = 0 }) => Math.max(0, fare - settings.costPerKm * rideKm)));
}

/** Each drive at its quickest and shortest over the run. */
function bestOf(periods: readonly Travel[]): Travel {
  const leastOf = (all: readonly Drives[]): Drives => {
    const least = (key: keyof Drives): number[][] =>
      all[0][key].map((row, from) => row.map((_, to) => Math.min(...all.map((each) => each[key][from][to]))));
    return { travelSteps: least('travelSteps'), distanceKm: least('distanceKm') };
  };
  const pickups = new Map<string, Pickup>();
  for (const pickup of periods.flatMap((period) => period.pickups)) {
    const key = `${pickup.from} ${pickup.to}`;
    const { steps, km } = pickups.get(key) ?? pickup;
    pickups.set(key, { ...pickup, steps: Math.min(steps, pickup.steps), km: Math.min(km, pickup.km) });
  }
  return { ...leastOf(periods), ride: leastOf(periods.map(ridesOf)), pickups: [...pickups.values()] };
}
