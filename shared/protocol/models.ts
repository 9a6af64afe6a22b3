import type { City } from '../domain/city.ts';
import { InputError } from '../errors.ts';
import type {
  AcceptDecision,
  AcceptObservation,
  ControlDecision,
  ControlObservation,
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
  check?(city: City): void;
  decide(observation: ControlObservation, city: City): ControlDecision | Promise<ControlDecision>;
}

/** Decides for the human drivers, under the same rules as a {@link Controller}. Its two turns share one memo. */
export interface DriverModel {
  /** Recorded in the log with each decision. */
  readonly name: string;
  /** Which of the drivers left unmatched move to another zone. Without it, they all stay. */
  reposition?(observation: RepositionObservation, city: City): RepositionDecision | Promise<RepositionDecision>;
  /** Which drivers take which of the requests that the AVs left. */
  accept(observation: AcceptObservation, city: City): AcceptDecision | Promise<AcceptDecision>;
}

/** The name of a controller or driver model that is another program on NATS. */
export const EXTERNAL = 'external';

/** Whether a model's name is the path of a local module. */
export function isModulePath(name: string): boolean {
  return /[/\\]|\.[cm]?[jt]s$/.test(name);
}

type NamedModels = { readonly controller?: string; readonly drivers?: string };

export function modulesIn(settings: NamedModels | undefined): string[] {
  return [settings?.controller, settings?.drivers].filter(
    (name) => name !== undefined && isModulePath(name),
  ) as string[];
}

/** A module is code, so only the command line, the library and whoever may steer a run on NATS can name one. */
export function refuseModules(settings: NamedModels | undefined, where: string): void {
  const [path] = modulesIn(settings);
  if (path) throw new InputError(`A module such as "${path}" cannot be named ${where}. Name it on the command line.`);
}

/** Refuses a value that is not a controller or a driver model, for callers whom no compiler checks. */
export function checkModel(role: 'controller' | 'drivers', value: unknown, what: string): void {
  const model = (value ?? {}) as Record<string, unknown>;
  const method = role === 'controller' ? 'decide' : 'accept';
  if (typeof model.name !== 'string' || model.name === '' || typeof model[method] !== 'function') {
    throw new InputError(`${what} must be an object with a name and the method ${method}(observation, city).`);
  }
}
