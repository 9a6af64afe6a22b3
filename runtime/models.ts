import { resolve } from 'node:path';
import { controllerNamed } from '../services/controller/catalogue.ts';
import { pricerNamed } from '../services/controller/pricing/catalogue.ts';
import { driverModelNamed } from '../services/drivers/catalogue.ts';
import { City } from '../shared/domain/city.ts';
import {
  type Controller,
  checkModel,
  type DriverModel,
  EXTERNAL,
  isModulePath,
  MODEL_ROLES,
  type Models,
  modulesIn,
  type Pricer,
} from '../shared/protocol/models.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';

export interface ModelOptions {
  /** These override the scenario's, or the stored run's. */
  readonly settings?: Partial<Settings>;
  /** A built-in controller's name, the path of a module, or your own controller. */
  readonly controller?: string | Controller;
  /** A built-in driver model's name, the path of a module, or your own model. */
  readonly drivers?: string | DriverModel;
  /** A built-in pricer's name, the path of a module, or your own pricer. */
  readonly pricer?: string | Pricer;
}

export type OwnModels = Partial<Models>;

/** Splits the options into settings, in which the models appear by name, and the models given as objects. */
export function splitModels(options: ModelOptions): { settings: Partial<Settings>; own: OwnModels } {
  const settings: Record<string, unknown> = { ...options.settings };
  const own: Record<string, unknown> = {};
  for (const role of MODEL_ROLES) {
    const given = options[role] ?? options.settings?.[role];
    if (typeof given === 'string') settings[role] = absoluteName(given);
    else if (given !== undefined) {
      checkModel(role, given, `The ${role} option`);
      [settings[role], own[role]] = [given.name, given];
    }
  }
  return { settings: Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)), own };
}

/** Another process, in another folder, has to find a module too. */
function absoluteName(name: string): string {
  return isModulePath(name) && !name.includes('=') ? resolve(name) : name;
}

/** Refuses a name that no service would know, or a city that the controller cannot steer, before anything is written. */
export async function requireModels(scenario: Scenario, settings: Settings, own: OwnModels): Promise<void> {
  const { controller, drivers, pricer } = settings;
  const chosen = own.controller ?? (controller === EXTERNAL ? undefined : await controllerNamed(controller));
  await chosen?.check?.(new City(scenario, settings));
  if (!own.drivers && drivers !== EXTERNAL) await driverModelNamed(drivers);
  if (!own.pricer && pricer !== EXTERNAL) await pricerNamed(pricer);
}

/** The modules that a run would load on a run file's word alone: now, or when it repeats a later swap. */
export function storedModules(stored: readonly Partial<Settings>[], given: Partial<Settings>): string[] {
  const chosen = modulesIn(given);
  return [...new Set(stored.flatMap(modulesIn))].filter((path) => !chosen.includes(path));
}
