import type { Highs } from 'highs';
import { gainOf } from '../../../shared/domain/economics.ts';
import { AV } from '../../../shared/domain/state.ts';
import { solveWithHighs, withModel } from '../highs/solve.ts';
import type { Plan, PlanningProblem } from '../planning/problem.ts';
import { roundFirstStep } from '../planning/rounding.ts';
import { termsOf } from '../planning/terms.ts';
import { addFollower, type Switch } from './follower.ts';
import { addLeader, type Flows } from './leader.ts';
import { MixedProgram } from './mixed-program.ts';
import { type Played, playAgainstDrivers } from './response.ts';

export interface GameLimits {
  /** The search stops once its plan is proved within this share of the optimum, or after this many nodes. */
  readonly gap: number;
  readonly nodes: number;
  /** The AVs' flows are whole vehicles in this many first steps. */
  readonly wholeSteps: number;
}

/** The search starts from the best of a few relaxations' plans, as drivers would really answer them. */
const STARTING_WEIGHTS = [1, 6];
const DUST = 1e-7;
/** HiGHS's `primal_solution_status` when it has a plan. */
const FEASIBLE = 2;
/** With a good plan to start from, strong branching, restarts and searches for a first plan only cost time. */
const LEAN_SEARCH = {
  mip_pscost_minreliable: 0,
  mip_allow_restart: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
};

/**
 * The operator's best plan when drivers take their best matching in every step, and settle ties in the operator's
 * favour. `followerWeight` plays no part. It blocks the thread while it works.
 */
export function solveGame(highs: Highs, given: PlanningProblem, { gap, nodes, wholeSteps }: GameLimits): Plan {
  const problem = { ...given, followerWeight: 0 };
  const terms = termsOf(problem);
  // Drivers who obeyed on every route of no loss would do at least as well. That gives a bound.
  const willing = gainOf(problem, problem);
  const fleets = terms.fleets.map((fleet) => (fleet.fleet === AV ? fleet : { ...fleet, willing }));
  const relaxed = solveWithHighs(highs, problem, undefined, { ...terms, fleets });
  const start = [
    relaxed,
    ...STARTING_WEIGHTS.map((followerWeight) => solveWithHighs(highs, { ...problem, followerWeight })),
  ]
    .map((plan) => playAgainstDrivers(problem, wholeAtFirst(problem, plan, wholeSteps)))
    .reduce((best, played) => (played.objective > best.objective ? played : best));
  const first = { objective: start.objective, bound: relaxed.bound, routes: start.routes, moves: start.moves };
  if (terms.fleets.length === 0 || first.bound - first.objective <= gap * Math.abs(first.bound)) return first;

  const program = new MixedProgram();
  const flows = addLeader(program, problem, terms, wholeSteps);
  const switches = addFollower(program, problem, flows);
  return withModel(highs, program.toModel(highs), (model) => {
    model.options.set({ output_flag: false, ...LEAN_SEARCH, mip_rel_gap: gap, mip_max_nodes: nodes });
    if (switches.length > 0) model.setSolution(settingsOf(switches, flows, start));
    model.run();
    if (Number(model.info.get('primal_solution_status')) !== FEASIBLE) return first;
    const objective = model.getObjectiveValue();
    const proved = program.hasWholeColumns ? Number(model.info.get('mip_dual_bound')) : objective;
    const bound = Math.max(objective, first.objective, Math.min(proved, first.bound));
    if (objective < first.objective) return { ...first, bound };
    const { colValue } = model.getSolution();
    const used = ({ column }: { column: number }): boolean => colValue[column] > DUST;
    const routes = flows.routes.filter(used).map(({ fleet, step, from, cell, column }) => {
      return { fleet, step, from, cell, flow: colValue[column] };
    });
    const moves = flows.moves.filter(used).map(({ column, ...move }) => ({ ...move, flow: colValue[column] }));
    return { objective, bound, routes, moves };
  });
}

function wholeAtFirst(problem: PlanningProblem, plan: Plan, wholeSteps: number): Pick<Plan, 'routes' | 'moves'> {
  if (wholeSteps === 0) return plan;
  const first = roundFirstStep(problem, plan);
  const later = ({ step }: { step: number }): boolean => step >= wholeSteps;
  return {
    routes: [...first.routes, ...plan.routes.filter(later)],
    moves: [...first.moves, ...plan.moves.filter(later)],
  };
}

/** The switches as a played plan sets them. HiGHS works out the rest, and starts its search from there. */
function settingsOf(switches: readonly Switch[], flows: Flows, start: Played): { indices: number[]; values: number[] } {
  const keyOf = ({ fleet, step, from, cell }: Record<'fleet' | 'step' | 'from' | 'cell', number>): string =>
    `${fleet} ${step} ${from} ${cell}`;
  const taken = new Set(start.routes.filter(({ flow }) => flow > DUST).map(keyOf));
  const used = new Set([
    ...flows.routes.filter((route) => taken.has(keyOf(route))).map(({ column }) => column),
    ...flows.unmatched.flatMap((columns, step) => columns.filter((_, zone) => start.unmatched[step][zone] > DUST)),
    ...flows.unserved.flatMap((cells, step) =>
      [...cells].flatMap(([cell, { column }]) => (start.unserved[step][cell] > DUST ? column : [])),
    ),
  ]);
  return {
    indices: switches.map(({ column }) => column),
    values: switches.map((each) => Number(each.flows.some((column) => used.has(column)))),
  };
}
