import type { City } from '../domain/city.ts';
import { InputError } from '../errors.ts';
import type {
  AcceptDecision,
  AcceptObservation,
  ControlDecision,
  ControlObservation,
  PriceDecision,
  PriceObservation,
  RepositionDecision,
  RepositionObservation,
} from './decisions.ts';

/**
 * Steers the automated vehicles. For a run to survive a restart unchanged, a decision must follow from the arguments
 * alone: take random numbers from `city.random`, and keep what you learn in the memo.
 */
export interface Controller {
  /** Recorded in the log with each decision. */
  readonly name: string;
  /** Throws if it cannot steer this city. Called before a run, a fork, a resume or a swap writes anything. */
  check?(city: City): void | Promise<void>;
  decide(observation: ControlObservation, city: City): ControlDecision | Promise<ControlDecision>;
}

/** Decides for the human drivers, under the same rules as a {@link Controller}. Its two turns share one memo. */
export interface DriverModel {
  /** Recorded in the log with each decision. */
  readonly name: string;
  /** Which of the drivers left unmatched move to another zone. Without it, they keep the scenario's habits, or stay if it has none. */
  reposition?(observation: RepositionObservation, city: City): RepositionDecision | Promise<RepositionDecision>;
  /** Which drivers take which of the requests that the AVs left. */
  accept(observation: AcceptObservation, city: City): AcceptDecision | Promise<AcceptDecision>;
}

/** A driver model's `reposition`, or what stands in for it. */
export function repositionOf(model: DriverModel): NonNullable<DriverModel['reposition']> {
  if (model.reposition) return model.reposition.bind(model);
  return (_, { scenario }) => (scenario.habits ? { moves: [], strategic: {} } : { moves: [], hvMoves: [] });
}

/** Sets prices by zone before passengers decide, under the same rules as a {@link Controller}. */
export interface Pricer {
  /** Recorded in the log with each decision. */
  readonly name: string;
  price(observation: PriceObservation, city: City): PriceDecision | Promise<PriceDecision>;
}

/** The name of a model that is another program on NATS. */
export const EXTERNAL = 'external';

/** Whether a model's name is the path of a local module. */
export function isModulePath(name: string): boolean {
  return /[/\\]|\.([cm]?[jt]s|py)$/.test(name);
}

/** The roles that a user's model can take. Each is also the setting that names the model. */
export const MODEL_ROLES = ['controller', 'drivers', 'pricer'] as const;
export type ModelRole = (typeof MODEL_ROLES)[number];

export interface Models {
  readonly controller: Controller;
  readonly drivers: DriverModel;
  readonly pricer: Pricer;
}

export const ROLE_NAMES = { controller: 'controller', drivers: 'driver model', pricer: 'pricer' } as const;
const MAIN_METHODS = { controller: 'decide', drivers: 'accept', pricer: 'price' } as const;

type NamedModels = Partial<Readonly<Record<ModelRole, string>>>;

export function isModelRole(name: string): name is ModelRole {
  return MODEL_ROLES.includes(name as ModelRole);
}

export function modulesIn(settings: NamedModels | undefined): string[] {
  return MODEL_ROLES.flatMap((role) => settings?.[role] ?? []).filter(isModulePath);
}

/** A module is code, so only the command line, the library and whoever may steer a run on NATS can name one. */
export function refuseModules(settings: NamedModels | undefined, where: string): void {
  const [path] = modulesIn(settings);
  if (path) throw new InputError(`A module such as "${path}" cannot be named ${where}. Name it on the command line.`);
}

/** Refuses a value that is not a model for its role, for callers whom no compiler checks. */
export function checkModel(role: ModelRole, value: unknown, what: string): void {
  const model = (value ?? {}) as Record<string, unknown>;
  const method = MAIN_METHODS[role];
  if (typeof model.name !== 'string' || model.name === '' || typeof model[method] !== 'function') {
    throw new InputError(`${what} must be an object with a name and the method ${method}(observation, city).`);
  }
}
