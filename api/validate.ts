import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { runAllHuman } from '../analysis/validation/all-human-run.ts';
import { validationPage } from '../analysis/validation/page.ts';
import { holdAgainstRecords, type Validation, verdictOf } from '../analysis/validation/validation.ts';
import { type ModelOptions, splitModels } from '../runtime/models.ts';
import { InputError } from '../shared/errors.ts';
import { requireWritable, writeFileWhole } from '../shared/files.ts';
import type { Measures } from '../shared/protocol/measures.ts';
import { refuseModules } from '../shared/protocol/models.ts';
import { scenarioFrom } from '../shared/scenario/built-in.ts';
import { checkOf } from '../shared/scenario/check.ts';
import { formatScenario } from '../shared/scenario/file.ts';
import { resolveSettings } from '../shared/scenario/resolve-settings.ts';
import { SCENARIO_VERSION, type Scenario } from '../shared/scenario/schema.ts';
import { FIXED_PRICES } from '../shared/scenario/settings.ts';
import { validate as parse } from '../shared/validate.ts';

export interface ValidateOptions extends Omit<ModelOptions, 'controller' | 'pricer'> {
  /** The path of a scenario file, or a scenario. */
  readonly scenario: string | Scenario;
  /** The HTML page to write, if any. */
  readonly out?: string;
  readonly force?: boolean;
  /** Write the outcome into the scenario file, where runs and reports look for it. */
  readonly save?: boolean;
  readonly onProgress?: (stepsDone: number, steps: number) => void;
}

/** What `validate` returns, and prints with `--json`. */
export interface ValidateResult
  extends Pick<Validation, 'checks' | 'hours' | 'squares' | 'waitsByPlace' | 'isClose' | 'settings'> {
  readonly scenario: string;
  readonly file: string | null;
  /** Whether every check that the records support is within its limit. */
  readonly matches: boolean;
  readonly verdict: string;

  /** Of the run with no AVs. `run` gives the same with `avShare` 0. */
  readonly measures: Measures;
  readonly stateHash: string;

  /** Of unknown keys in the drivers' decisions. */
  readonly warnings: readonly string[];
}

const optionsSchema = z.strictObject({
  scenario: z.unknown().nonoptional(),
  settings: z.unknown().optional(),
  drivers: z.unknown().optional(),
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
  save: z.boolean().optional(),
  onProgress: z.unknown().optional(),
} satisfies Record<keyof ValidateOptions, z.ZodType>);

/** Runs a scenario with no AVs, and holds the run against the scenario's records. */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  const { out, force = false, save } = parse(optionsSchema, options, 'Options of validate');
  const path = typeof options.scenario === 'string' ? options.scenario : undefined;
  if (out && path && resolve(out) === resolve(path)) {
    throw new InputError(`--out ${out} is the scenario. Give the page another name, such as validation.html.`);
  }
  if (out) requireWritable(out, force);
  const scenario = scenarioFrom(options.scenario);
  refuseModules(scenario.settings, 'in a scenario');
  if (!scenario.demand.recorded?.length) {
    throw new InputError(`"${scenario.name}" has no recorded trips to check against. Make one with mixfleet import.`);
  }
  if (save && !(path && existsSync(path))) throw new InputError('Only a scenario file can keep the outcome. Name one.');
  const { settings: given, own } = splitModels(options);
  if (given.avShare || given.addedAvs || (given.demand ?? 'recorded') !== 'recorded') {
    throw new InputError('The check replays the records with no AVs. Leave avShare, addedAvs and demand out.');
  }
  const asked = resolveSettings(scenario, { ...given, avShare: 0, addedAvs: 0, demand: 'recorded' });
  const settings = { ...asked, pricer: FIXED_PRICES };
  const unchecked = `The check plays fixed prices, as the records have them, so it says nothing of ${asked.pricer}.`;

  const run = await runAllHuman(scenario, settings, { drivers: own.drivers, onStep: options.onProgress });
  const validation = holdAgainstRecords(scenario, settings, run);
  const { checks, hours, squares, waitsByPlace, misses, isClose } = validation;
  if (out) writeFileWhole(out, validationPage(validation), force);
  if (save && path) {
    const check = checkOf(scenario, settings, validation);
    writeFileWhole(path, formatScenario({ ...scenario, version: SCENARIO_VERSION, check }), true);
  }
  const { measures, stateHash } = run;
  const [matches, verdict] = [misses.length === 0, verdictOf(checks)];
  return {
    scenario: scenario.name,
    file: out ?? null,
    matches,
    isClose,
    verdict,
    checks,
    hours,
    squares,
    waitsByPlace,
    measures,
    stateHash,
    settings,
    warnings: asked.pricer === FIXED_PRICES ? run.warnings : [...run.warnings, unchecked],
  };
}
