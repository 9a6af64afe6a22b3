import { didYouMean, InputError } from '../../shared/errors.ts';
import { modelFinder } from '../../shared/protocol/load-model.ts';
import { type DriverModel, isModulePath } from '../../shared/protocol/models.ts';
import { compliant } from './compliant.ts';
import { individual } from './individual.ts';
import { mixOf, parseMix } from './mix.ts';
import { strategic } from './strategic.ts';

const DRIVER_MODELS: DriverModel[] = [strategic, compliant, individual];

export const DRIVER_MODEL_NAMES: readonly string[] = DRIVER_MODELS.map((each) => each.name);
const singleModelNamed = modelFinder('drivers', DRIVER_MODELS);

/** A built-in driver model, a mix of them such as `strategic=0.6,compliant=0.4`, or the one in a local module. */
export async function driverModelNamed(name: string): Promise<DriverModel> {
  if (isModulePath(name) || !/[=,]/.test(name)) return singleModelNamed(name);
  const parts = parseMix(name).map((part) => ({ model: builtIn(part.name), share: part.share }));
  return mixOf(name, parts);
}

function builtIn(name: string): DriverModel {
  const model = DRIVER_MODELS.find((each) => each.name === name);
  if (model) return model;
  throw new InputError(`Unknown driver model "${name}". ${didYouMean(name, DRIVER_MODEL_NAMES)}`);
}
