import { InputError } from '../errors.ts';
import { readJsonFile } from '../files.ts';
import { validate } from '../validate.ts';
import { scenarioSchema } from './consistency.ts';
import { SCENARIO_VERSION, type Scenario } from './schema.ts';

export function parseScenario(data: unknown, what = 'The scenario'): Scenario {
  const version = (data as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > SCENARIO_VERSION) {
    throw new InputError(
      `${what} has format version ${version}, and this mixfleet reads up to ${SCENARIO_VERSION}. Upgrade mixfleet.`,
    );
  }
  return validate(scenarioSchema, data, what, true);
}

export function readScenarioFile(path: string): Scenario {
  return parseScenario(readJsonFile(path, 'scenario file'), `Scenario ${path}`);
}

/** JSON laid out for a reader: one line for each zone, matrix row, recorded request, shift and place. */
export function formatScenario(scenario: Scenario): string {
  return `${layOut(scenario, '', '')}\n`;
}

const LISTS_OF_LINES = new Set(['zones', 'recorded', 'profile', 'byDistance', 'shifts', 'places', 'labels', 'depots']);

function layOut(value: unknown, key: string, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (value.every((item) => typeof item !== 'object')) return JSON.stringify(value);
    const items = value.map(
      (item) => inner + (LISTS_OF_LINES.has(key) ? JSON.stringify(item) : layOut(item, '', inner)),
    );
    return `[\n${items.join(',\n')}\n${indent}]`;
  }
  const entries = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([name, item]) => `${inner}${JSON.stringify(name)}: ${layOut(item, name, inner)}`);
  return `{\n${entries.join(',\n')}\n${indent}}`;
}
