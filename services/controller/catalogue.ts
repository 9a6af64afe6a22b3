import { didYouMean, InputError } from '../../shared/errors.ts';
import type { Controller } from '../../shared/protocol/models.ts';
import { greedy } from './greedy.ts';
import { baseline, stackelberg } from './mpc.ts';

const CONTROLLERS: readonly Controller[] = [stackelberg, baseline, greedy];

export function controllerNamed(name: string): Controller {
  const controller = CONTROLLERS.find((each) => each.name === name);
  if (controller) return controller;
  const names = CONTROLLERS.map((each) => each.name);
  throw new InputError(`Unknown controller "${name}". ${didYouMean(name, names)}`);
}
