import { AV } from '../../../shared/domain/state.ts';
import type { PlannedMove, PlannedRoute, PlanningProblem } from '../planning/problem.ts';
import { type Terms, termsOf } from '../planning/terms.ts';
import { LinearProgram } from './linear-program.ts';

export interface Formulation {
  readonly program: LinearProgram;
  /** The first columns are the routes, and the next the moves. Each `flow` is the vehicles in a unit of its column. */
  readonly routes: readonly PlannedRoute[];
  readonly moves: readonly PlannedMove[];
}

/** A fleet's balance rows by step and zone: vehicles that act there, less those that arrive, equal the supply. */
type Balance = readonly (readonly number[])[];

/** HiGHS would drop a smaller coefficient, and leave a column that earns without using a vehicle. */
const FEWEST_REMAINING = 1e-8;

export function formulate(problem: PlanningProblem): Formulation {
  const program = new LinearProgram();
  const terms = termsOf(problem);
  const balances = terms.fleets.map(({ supply }) =>
    supply.map((counts) => counts.map((count) => program.addRow(count, count))),
  );
  const routes = addRoutes(program, problem, terms, balances);
  const avs = terms.fleets.findIndex(({ fleet }) => fleet === AV);
  const moves = avs >= 0 ? addMoves(program, problem, balances[avs]) : [];
  terms.fleets.forEach(({ fleet }, index) => {
    addStays(program, problem, balances[index], fleet === AV ? null : terms);
  });
  return { program, routes, moves };
}

/**
 * A route's variable counts the cell's passengers who are meant for it. Of those meant for a later step only the
 * share `remaining[delay]` is still there to be served, so one row for each cell covers its whole queue.
 */
function addRoutes(
  program: LinearProgram,
  problem: PlanningProblem,
  terms: Terms,
  balances: Balance[],
): PlannedRoute[] {
  const { horizonSteps } = problem;
  const routes: PlannedRoute[] = [];
  problem.demand.forEach((trip, cell) => {
    const row = program.addRow(Number.NEGATIVE_INFINITY, trip.count);
    const neverServedCost = terms.waitCost[horizonSteps - 1 - trip.step];
    program.offset -= trip.count * neverServedCost;
    const rideSteps = problem.travelSteps[trip.origin][trip.destination];
    for (let step = trip.step; step < horizonSteps; step++) {
      const share = terms.remaining[step - trip.step];
      if (share < FEWEST_REMAINING) break;
      const waitSaved = neverServedCost - terms.waitCost[step - trip.step];
      terms.fleets.forEach(({ fleet, value }, index) => {
        const tripValue = value.requestValue(trip);
        for (const pickup of terms.pickupsTo[trip.origin]) {
          const arrival = step + pickup.steps + rideSteps;
          program.addColumn(share * (tripValue + value.pickupValue(pickup)) + waitSaved);
          program.put(row, 1);
          program.put(balances[index][step][pickup.from], share);
          if (arrival < horizonSteps) program.put(balances[index][arrival][trip.destination], -share);
          routes.push({ fleet, step, from: pickup.from, cell, flow: share });
        }
      });
    }
  });
  return routes;
}

/** A move that ends past the horizon only costs, so it gets no column. */
function addMoves(program: LinearProgram, problem: PlanningProblem, balance: Balance): PlannedMove[] {
  const moves: PlannedMove[] = [];
  for (let step = 0; step < problem.horizonSteps; step++) {
    for (let from = 0; from < problem.zones; from++) {
      for (let to = 0; to < problem.zones; to++) {
        const arrival = step + problem.travelSteps[from][to];
        if (to === from || arrival >= problem.horizonSteps) continue;
        program.addColumn(-problem.costPerKm * problem.distanceKm[from][to]);
        program.put(balance[step][from], 1);
        program.put(balance[arrival][to], -1);
        moves.push({ step, from, to, flow: 1 });
      }
    }
  }
  return moves;
}

/** Unmatched AVs are in the same zone a step later. Unmatched HVs drift. */
function addStays(program: LinearProgram, problem: PlanningProblem, balance: Balance, drifting: Terms | null): void {
  for (let step = 0; step < problem.horizonSteps; step++) {
    for (let zone = 0; zone < problem.zones; zone++) {
      const last = step + 1 === problem.horizonSteps;
      program.addColumn(drifting && !last ? -drifting.driftCost[zone] : 0);
      program.put(balance[step][zone], 1);
      if (last) continue;
      program.put(balance[step + 1][zone], -(drifting?.driftStayShare[zone] ?? 1));
      for (const { to, probability } of drifting?.drift[zone] ?? []) {
        const arrival = step + 1 + problem.travelSteps[zone][to];
        if (arrival < problem.horizonSteps) program.put(balance[arrival][to], -probability);
      }
    }
  }
}
