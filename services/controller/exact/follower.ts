import { sum, times } from '../../../shared/collections.ts';
import { gainOf } from '../../../shared/domain/economics.ts';
import { HV } from '../../../shared/domain/state.ts';
import type { PlanningProblem } from '../planning/problem.ts';
import type { Flows, RouteColumn } from './leader.ts';
import type { MixedProgram, Term } from './mixed-program.ts';

/** A binary column that must be 1 if any of some flows is used. */
export interface Switch {
  readonly column: number;
  readonly flows: readonly number[];
}

/**
 * Problem 2 in every step, as its optimality conditions. The drivers' matching is a network flow from zones through
 * the passengers' kerbs, so it is their best exactly when drivers have prices, in zones and at kerbs, such that:
 * - no pickup raises the price by more than it costs, and one that is used raises it by just that;
 * - a driver's price in a zone is not negative, and is zero where any is unmatched;
 * - a trip that is taken is worth at least the kerb's price, and one that is left at most that.
 *
 * Some such prices always lie within the bounds below: a driver is worth no more than their best route, and a kerb's
 * price is that of its cheapest pickup. Every big-M follows from those bounds and from the supply and demand.
 */
export function addFollower(program: MixedProgram, problem: PlanningProblem, flows: Flows): Switch[] {
  const { pickupValue, requestValue } = gainOf(problem, problem);
  const switches: Switch[] = [];
  /** If any of the flows is used, then `terms` ≤ `limit`. They never exceed it by more than `slack`. */
  const ifUsed = (used: number[], most: number, terms: Term[], limit: number, slack: number): void => {
    if (slack <= 0) return;
    const column = program.addColumn({ upper: 1, whole: true });
    program.addRow([...used.map((flow): Term => [flow, 1]), [column, -most]], { upper: 0 });
    program.addRow([...terms, [column, slack]], { upper: limit + slack });
    switches.push({ column, flows: used });
  };
  const columnsOf = (routes: readonly RouteColumn[]): number[] => routes.map((route) => route.column);
  const mostDrivers = mostDriversOf(problem);

  flows.unmatched.forEach((unmatched, step) => {
    const drivers = mostDrivers[step];
    const routes = flows.routes.filter((route) => route.fleet === HV && route.step === step && drivers[route.from] > 0);
    const queueOf = (cell: number): { column: number; most: number } => flows.unserved[step].get(cell) as never;
    const prices = new Map<number, { column: number; highest: number }>();
    for (const [zone, own] of grouped(routes, (route) => route.from)) {
      const highest = Math.max(
        ...own.map(({ pickup, cell }) => pickupValue(pickup) + requestValue(problem.demand[cell])),
      );
      const column = program.addColumn({ upper: highest });
      prices.set(zone, { column, highest });
      ifUsed([unmatched[zone]], drivers[zone], [[column, 1]], 0, highest);
    }
    for (const here of grouped(routes, (route) => route.pickup.to).values()) {
      const pickups = [...grouped(here, (route) => route.from)].map(([zone, own]) => {
        const price = prices.get(zone) as { column: number; highest: number };
        return { zone, own, cost: -pickupValue(own[0].pickup), ...price };
      });
      const lower = Math.min(...pickups.map(({ cost }) => cost));
      const upper = Math.min(...pickups.map(({ cost, highest }) => cost + highest));
      const kerb = program.addColumn({ lower, upper });
      for (const { zone, own, cost, column, highest } of pickups) {
        const fall: Term[] = [
          [column, 1],
          [kerb, -1],
        ];
        const most = Math.min(drivers[zone], sum(own.map(({ cell }) => queueOf(cell).most)));
        program.addRow(fall, { lower: -cost });
        ifUsed(columnsOf(own), most, fall, -cost, highest + cost - lower);
      }
      for (const [cell, own] of grouped(here, (route) => route.cell)) {
        const [worth, { column, most }] = [requestValue(problem.demand[cell]), queueOf(cell)];
        ifUsed(columnsOf(own), most, [[kerb, 1]], worth, upper - worth);
        ifUsed([column], most, [[kerb, -1]], -worth, worth - lower);
      }
    }
  });
  return switches;
}

/** `[step][zone]`: no plan has more idle drivers there. A driver from elsewhere needs a drive to get there. */
function mostDriversOf(problem: PlanningProblem): number[][] {
  const { zones, horizonSteps, hvSupply, travelSteps, ride } = problem;
  const quickestInto = times(zones, (to) =>
    Math.min(...[travelSteps, ride?.travelSteps ?? travelSteps].flatMap((rows) => rows.map((row) => row[to]))),
  );
  return times(horizonSteps, (step) =>
    times(zones, (zone) => {
      const suppliedBy = (from: number): number => Math.max(0, step + 1 - (from === zone ? 0 : quickestInto[zone]));
      return sum(times(zones, (from) => sum(hvSupply.slice(0, suppliedBy(from)).map((row) => row[from]))));
    }),
  );
}

function grouped<T>(items: readonly T[], keyOf: (item: T) => number): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
