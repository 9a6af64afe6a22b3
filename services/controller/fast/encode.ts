import { times } from '../../../shared/collections.ts';
import { groupByDestination, type Pickup, ridesOf } from '../../../shared/domain/roads.ts';
import type { PlanningProblem } from '../planning/problem.ts';
import type { FleetTerms, Terms } from '../planning/terms.ts';

type Column = ArrayLike<number>;

/** Collects drives by zone, as the kernel's `Drives` reads them. */
class DriveColumns {
  readonly #start = [0];
  readonly #zone: number[] = [];
  readonly #steps: number[] = [];
  readonly #value: number[] = [];

  static of(zones: number, fill: (zone: number, drives: DriveColumns) => void): Column[] {
    const drives = new DriveColumns();
    for (let zone = 0; zone < zones; zone++) {
      fill(zone, drives);
      drives.#start.push(drives.#zone.length);
    }
    return [drives.#start, drives.#zone, drives.#steps, drives.#value];
  }

  add(zone: number, steps: number, value: number): void {
    this.#zone.push(zone);
    this.#steps.push(steps);
    this.#value.push(value);
  }
}

/** The columns of a problem, in the order that `kernel/problem.ts` reads them. */
export function encode(problem: PlanningProblem, terms: Terms, startPrices: readonly Column[]): Column[] {
  const { zones, horizonSteps, demand } = problem;
  return [
    [zones, horizonSteps, demand.length, terms.offset ?? 0],
    terms.remaining,
    terms.waitCost,
    demand.map((cell) => cell.step),
    demand.map((cell) => cell.origin),
    demand.map((cell) => cell.destination),
    demand.map((cell) => cell.count),
    [terms.fleets.length],
    ...terms.fleets.flatMap((fleet, index) => [
      ...fleet.supply,
      startPrices[index],
      ...pickupColumns(zones, fleet),
      ...moveColumns(problem, fleet),
      ...DriveColumns.of(zones, (zone, drives) => {
        for (const { to, steps, share } of fleet.drift[zone]) drives.add(to, steps, share);
      }),
      fleet.stayValue,
      demand.map(fleet.value.requestValue),
      fleet.willing ? demand.map(fleet.willing.requestValue) : new Float64Array(demand.length),
      demand.map((cell) => fleet.rideSteps?.(cell) ?? ridesOf(fleet.travel).travelSteps[cell.origin][cell.destination]),
    ]),
  ];
}

function pickupColumns(zones: number, { travel, value, willing }: FleetTerms): Column[] {
  const pickupsTo = groupByDestination(travel.pickups, zones);
  const pickupsFrom = times(zones, (): Pickup[] => []);
  for (const pickup of travel.pickups) pickupsFrom[pickup.from].push(pickup);
  return [
    ...DriveColumns.of(zones, (zone, drives) => {
      for (const pickup of pickupsTo[zone]) drives.add(pickup.from, pickup.steps, value.pickupValue(pickup));
    }),
    willing ? pickupsTo.flat().map(willing.pickupValue) : new Float64Array(travel.pickups.length),
    ...DriveColumns.of(zones, (zone, drives) => {
      for (const pickup of pickupsFrom[zone]) drives.add(pickup.to, pickup.steps, value.pickupValue(pickup));
    }),
  ];
}

function moveColumns({ zones, horizonSteps }: PlanningProblem, { travel, moveValue }: FleetTerms): Column[] {
  return DriveColumns.of(zones, (from, drives) => {
    const steps = travel.travelSteps[from];
    for (let to = 0; moveValue && to < zones; to++) {
      const value = to !== from && steps[to] < horizonSteps ? moveValue(from, to) : null;
      if (value !== null) drives.add(to, steps[to], value);
    }
  });
}
