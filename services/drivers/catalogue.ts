import { didYouMean, InputError } from '../../shared/errors.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { strategic } from './strategic.ts';

const DRIVER_MODELS: readonly DriverModel[] = [strategic];

export function driverModelNamed(name: string): DriverModel {
  const model = DRIVER_MODELS.find((each) => each.name === name);
  if (model) return model;
  const names = DRIVER_MODELS.map((each) => each.name);
  throw new InputError(`Unknown driver model "${name}". ${didYouMean(name, names)}`);
}
