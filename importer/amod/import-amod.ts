import * as z from 'zod';
import { sum } from '../../shared/collections.ts';
import { requireWritable, writeFileWhole } from '../../shared/files.ts';
import { formatScenario } from '../../shared/scenario/file.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { settingsSchema } from '../../shared/scenario/settings.ts';
import { validate } from '../../shared/validate.ts';
import { amodScenario, episodeRows } from './scenario.ts';
import { type AmodParameters, cityOf, parametersFor, parametersSchema, readSource } from './source.ts';

export interface AmodReport {
  readonly rowsRead: number;
  readonly rowsKept: number;
  readonly dropped: { readonly outsideEpisode: number };
  readonly zones: number;
  /** Expected in an episode. */
  readonly requests: number;
  readonly fleet: number;
  readonly parameters: AmodParameters;
  readonly out: string | null;
}

const optionsSchema = z.strictObject({
  ...parametersSchema.partial().shape,
  file: z.string().min(1),
  fleet: settingsSchema.shape.fleet.optional(),
  name: z.string().min(1).max(200).optional(),
  /** The scenario file to write, if any. */
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
});

/** Parameters that are not given come from calibrated_parameters.json beside the file. */
export interface AmodOptions extends Readonly<z.output<typeof optionsSchema>> {}

/** Makes a scenario that follows RL4AMOD's rules from one of its scenario files. */
export function importAmod(options: AmodOptions): { scenario: Scenario; report: AmodReport } {
  const { file, fleet, name, out, force = false, ...given } = validate(optionsSchema, options, 'Options of import');
  if (out !== undefined) requireWritable(out, force);
  const source = readSource(file);
  const parameters = parametersFor(file, given);
  const scenario = amodScenario(source, { ...parameters, fleet, name: name ?? `RL4AMOD ${cityOf(file)}` });
  if (out !== undefined) writeFileWhole(out, formatScenario(scenario), force);
  const kept = episodeRows(source, parameters);
  const report = {
    rowsRead: source.demand.length,
    rowsKept: kept.length,
    dropped: { outsideEpisode: source.demand.length - kept.length },
    zones: scenario.zones.length,
    requests: Math.round(parameters.demandRatio * sum(kept.map((row) => row.demand))),
    fleet: scenario.settings?.fleet as number,
    parameters,
    out: out ?? null,
  };
  return { scenario, report };
}
