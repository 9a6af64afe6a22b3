import { existsSync } from 'node:fs';
import { didYouMean, InputError } from '../errors.ts';
import { parseScenario, readScenarioFile } from './file.ts';
import type { Scenario } from './schema.ts';
import { syntheticSingapore } from './singapore.ts';
import { type CityPlan, syntheticCity } from './synthetic-city.ts';

/** With an origin, its zones have outlines there. */
export function smallTown(origin?: CityPlan['origin']): Scenario {
  const blockKm = 2.4;
  const layout: [name: string, homes: number, jobs: number][] = [
    ['Southwest', 5, 1],
    ['South', 3, 1],
    ['Market', 2, 3],
    ['Harbour', 1, 4],
    ['Northwest', 6, 1],
    ['North', 4, 1],
    ['Campus', 2, 3],
    ['Centre', 1, 10],
  ];
  return syntheticCity({
    name: 'small',
    description: 'A synthetic town of 8 zones, with homes in the west and jobs in the east.',
    blocks: layout.map(([name, homes, jobs], index) => ({
      name,
      homes,
      jobs,
      eastKm: (index % 4) * blockKm,
      northKm: Math.floor(index / 4) * blockKm,
    })),
    blockKm,
    origin,
    fleet: 300,
    requestsPerMinute: 20,
  });
}

const BUILT_IN = new Map<string, () => Scenario>([
  ['singapore', () => syntheticSingapore()],
  ['singapore-central', () => syntheticSingapore({ centralZones: 30 })],
  ['small', () => smallTown()],
]);

export const BUILT_IN_SCENARIOS: readonly string[] = [...BUILT_IN.keys()];

/** A built-in scenario by its name, or else the scenario in a file. */
export function loadScenario(nameOrPath: string): Scenario {
  const builtIn = BUILT_IN.get(nameOrPath);
  if (builtIn) return builtIn();
  if (/^[\w-]*$/.test(nameOrPath) && !existsSync(nameOrPath)) {
    const names = [...BUILT_IN_SCENARIOS, ...[`${nameOrPath}.json`].filter(existsSync)];
    throw new InputError(`"${nameOrPath}" is neither a built-in scenario nor a file. ${didYouMean(nameOrPath, names)}`);
  }
  return readScenarioFile(nameOrPath);
}

/** The same, or a scenario that a caller built, which is checked as a file's would be, and copied. */
export function scenarioFrom(given: string | Scenario): Scenario {
  return typeof given === 'string' ? loadScenario(given) : structuredClone(parseScenario(given));
}
