// The program that runs a model in a JavaScript or TypeScript file, as _host.py does one in Python.
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { City } from '../domain/city.ts';
import { messageOf, placeOf } from '../errors.ts';
import { checkModel, type ModelRole } from '../protocol/models.ts';
import type { Scenario } from '../scenario/schema.ts';
import { importDefault } from './import-module.ts';
import { type Call, type Failure, type Greeting, lineOf, MODULE_CHANNEL } from './messages.ts';

type Model = { readonly name: string } & Readonly<Record<string, (...args: unknown[]) => unknown>>;

const METHODS: Record<ModelRole, string[]> = {
  controller: ['check', 'decide'],
  drivers: ['reposition', 'accept'],
  pricer: ['price'],
};

const [role, path] = process.argv.slice(2) as [ModelRole, string];
const channel = new Socket({ fd: MODULE_CHANNEL });
// The model may hold timers, which must not keep it alive.
channel.on('close', () => process.exit()).on('error', () => {});
// A reader of standard error, such as `head`, may close the pipe early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

let model: Model;
let city: City | undefined;

async function load(): Promise<Greeting> {
  model = (await importDefault(path)) as Model;
  checkModel(role, model, `The default export of ${path}`);
  return { name: model.name, methods: METHODS[role].filter((method) => typeof model[method] === 'function') };
}

async function answer({ method, turn, settings, scenario = city?.scenario }: Call): Promise<unknown> {
  if (!city || scenario !== city.scenario || JSON.stringify(settings) !== JSON.stringify(city.settings))
    city = new City(scenario as Scenario, settings);
  if (method === 'check') return void (await model.check(city));
  const decision = await model[method](turn, city);
  if (decision === undefined || decision === null) throw `${method} returned nothing. It must return its decision`;
  const unsendable = nonFiniteIn({ ...decision, memo: null });
  if (unsendable) throw `${unsendable.slice(1)}, but must be a finite number`;
  return decision;
}

/** Says where the first NaN or infinity is, as in `.moves[2].to is NaN`. JSON would turn it into null. */
function nonFiniteIn(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : ` is ${value}`;
  if (typeof value !== 'object' || value === null) return undefined;
  const isList = Array.isArray(value);
  for (const [key, inner] of isList ? value.entries() : Object.entries(value)) {
    const found = nonFiniteIn(inner);
    if (found) return (isList ? `[${key}]` : `.${key}`) + found;
  }
  return undefined;
}

/** The model's own copy of mixfleet has its own InputError, so that is known by name. */
function failureOf(error: unknown): Failure {
  const isInput = error instanceof Error && error.name === 'InputError';
  return { error: messageOf(error), place: isInput ? undefined : placeOf(error, path), isInput };
}

async function reply(work: Promise<unknown>): Promise<void> {
  channel.write(await work.then((value) => lineOf({ value })).catch((error) => lineOf(failureOf(error))));
}

createInterface({ input: channel })
  .on('line', (line) => void reply(answer(JSON.parse(line))))
  .on('error', () => {});
await reply(load());
