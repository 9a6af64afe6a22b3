import { times, zeros } from '../../../shared/collections.ts';
import { AV } from '../../../shared/domain/state.ts';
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
    [zones, horizonSteps, demand.length],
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
      ...pickupColumns(problem, terms, fleet),
      ...(fleet.fleet === AV ? avColumns(problem) : hvColumns(problem, terms)),
      demand.map(fleet.value.requestValue),
      demand.map((cell) => problem.travelSteps[cell.origin][cell.destination]),
    ]),
  ];
}

function pickupColumns({ zones, pickups }: PlanningProblem, { pickupsTo }: Terms, { value }: FleetTerms): Column[] {
  const pickupsFrom = times(zones, (): (typeof pickups)[number][] => []);
  for (const pickup of pickups) pickupsFrom[pickup.from].push(pickup);
  return [
    ...DriveColumns.of(zones, (zone, drives) => {
      for (const pickup of pickupsTo[zone]) drives.add(pickup.from, pickup.steps, value.pickupValue(pickup));
    }),
    ...DriveColumns.of(zones, (zone, drives) => {
      for (const pickup of pickupsFrom[zone]) drives.add(pickup.to, pickup.steps, value.pickupValue(pickup));
    }),
  ];
}

/** AVs move as ordered, and otherwise stay where they are, at no cost. */
function avColumns({ zones, horizonSteps, travelSteps, distanceKm, costPerKm }: PlanningProblem): Column[] {
  const moves = DriveColumns.of(zones, (from, drives) => {
    const steps = travelSteps[from];
    for (let to = 0; to < zones; to++) {
      if (to !== from && steps[to] < horizonSteps) drives.add(to, steps[to], -costPerKm * distanceKm[from][to]);
    }
  });
  return [...moves, ...DriveColumns.of(zones, (zone, drives) => drives.add(zone, 1, 1)), zeros(zones)];
}

/** HVs take no moves, and drift when unmatched. */
function hvColumns({ zones, travelSteps }: PlanningProblem, terms: Terms): Column[] {
  const drift = DriveColumns.of(zones, (zone, drives) => {
    drives.add(zone, 1, terms.driftStayShare[zone]);
    for (const move of terms.drift[zone]) drives.add(move.to, 1 + travelSteps[zone][move.to], move.probability);
  });
  return [...DriveColumns.of(zones, () => {}), ...drift, terms.driftCost];
}
