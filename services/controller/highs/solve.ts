import type { Highs, Model, ModelData, OptionValue } from 'highs';
import { InputError, OperatingError } from '../../../shared/errors.ts';
import type { Plan, PlanningProblem } from '../planning/problem.ts';
import { termsOf } from '../planning/terms.ts';
import { formulate } from './formulation.ts';

export type HighsOptions = Readonly<Record<string, OptionValue>>;

/** Above this size the interior point method beats the simplex method. */
const SIMPLEX_COLUMNS = 50_000;
const DUST = 1e-9;

let runtime: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  runtime ??= import('highs').then(({ default: load }) => (load as unknown as () => Promise<Highs>)());
  return runtime;
}

/** Lends a model to `use`. When its memory runs out the runtime aborts, and a new one is loaded for the next problem. */
export function withModel<T>(highs: Highs, data: ModelData, use: (model: Model) => T): T {
  try {
    return highs.withModel(data, use);
  } catch (error) {
    if (!(error instanceof Error && /Aborted|memory|bad_alloc/i.test(error.message))) throw error;
    runtime = undefined;
    throw new InputError(
      `HiGHS ran out of its 2 GiB of memory on a planning problem of ${data.numCols} variables. Use --solver fast, shorten the horizon, or thin the forecast.`,
    );
  }
}

/** The exact optimum. It blocks the thread while it works. */
export function solveWithHighs(
  highs: Highs,
  problem: PlanningProblem,
  options?: HighsOptions,
  terms = termsOf(problem),
): Plan {
  const { program, routes, moves } = formulate(problem, terms);
  if (program.columns === 0) return { objective: program.offset, bound: program.offset, routes: [], moves: [] };
  return withModel(highs, program.toModel(highs), (model) => {
    model.options.set({
      output_flag: false,
      ...(options ?? { solver: program.columns > SIMPLEX_COLUMNS ? 'ipm' : 'simplex' }),
    });
    const { modelStatus } = model.run();
    if (modelStatus !== highs.constants.modelStatus.optimal) {
      throw new OperatingError(
        `HiGHS found no optimum (model status ${modelStatus}). Check for extreme rates or fares.`,
      );
    }
    const { colValue } = model.getSolution();
    const used = <T extends { flow: number }>(items: readonly T[], first: number): T[] =>
      items.flatMap((item, index) =>
        colValue[first + index] > DUST ? [{ ...item, flow: item.flow * colValue[first + index] }] : [],
      );
    const objective = model.getObjectiveValue();
    return { objective, bound: objective, routes: used(routes, 0), moves: used(moves, routes.length) };
  });
}
