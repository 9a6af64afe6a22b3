import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { City } from '../domain/city.ts';
import { policyController } from '../domain/zone-policy.ts';
import { didYouMean, InputError } from '../errors.ts';
import type { Greeting } from '../plug-ins/messages.ts';
import type { Occasion, PlugIn } from '../plug-ins/plug-in.ts';
import { plugInFor } from '../plug-ins/registry.ts';
import { type Controller, EXTERNAL, isModulePath, type ModelRole, type Models, ROLE_NAMES } from './models.ts';

/** Finds a role's model by its name: a built-in one, or the one in a local module. */
export function modelFinder<R extends ModelRole>(role: R, builtIn: Models[R][]): (name: string) => Promise<Models[R]> {
  return async (name) => {
    if (isModulePath(name)) return loadModel(role, name);
    const model = builtIn.find((each) => each.name === name);
    if (model) return model;
    if (name === EXTERNAL)
      throw new InputError(`An external ${ROLE_NAMES[role]} is another program, which needs NATS.`);
    const choices = [...builtIn.map((each) => each.name), EXTERNAL];
    throw new InputError(`Unknown ${ROLE_NAMES[role]} "${name}". ${didYouMean(name, choices)}`);
  };
}

/** The model that a local module exports by default, or that a Python file defines. Its methods run in another process. */
async function loadModel<R extends ModelRole>(role: R, name: string): Promise<Models[R]> {
  const path = resolve(name);
  if (!isFile(path)) {
    const mix = /=[\d.]+(,|$)/.test(name) ? ' A mix takes built-in models only.' : '';
    throw new InputError(`There is no module at ${path}. Check the path.${mix}`);
  }
  const plugIn = await plugInFor(role, path);
  const greeting = await plugIn.load();
  return (greeting.methods.includes('act') ? policyOf(plugIn, greeting) : modelOf(plugIn, greeting)) as Models[R];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function modelOf(plugIn: PlugIn, { name, methods }: Greeting): object {
  const calling = (method: string): unknown =>
    method === 'check'
      ? (city: City) => plugIn.ask({ method, city }, {})
      : (turn: Occasion, city: City) => plugIn.ask({ method, turn, city }, turn);
  return { name, ...Object.fromEntries(methods.map((method) => [method, calling(method)])) };
}

function policyOf(plugIn: PlugIn, { name, lookAhead }: Greeting): Controller {
  return {
    name,
    decide(observation, city) {
      const act = (turn: object): Promise<number[]> =>
        plugIn.ask({ method: 'act', turn, city }, observation) as Promise<number[]>;
      return policyController({ name, lookAhead, act }).decide(observation, city);
    },
  };
}
