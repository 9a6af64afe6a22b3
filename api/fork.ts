import { existsSync, realpathSync } from 'node:fs';
import * as z from 'zod';
import type { RunResult } from '../analysis/run-result.ts';
import { type OwnModels, requireModels, splitModels, storedModules } from '../runtime/models.ts';
import { PLAY_OPTIONS, type PlayOptions, playRun } from '../runtime/play-run.ts';
import { chosenRunId, type NewRun, withInputIfPaced } from '../runtime/prepare-run.ts';
import { planFork } from '../services/world/fork.ts';
import type { ScriptEntry } from '../shared/domain/script.ts';
import { InputError } from '../shared/errors.ts';
import { requireWritable } from '../shared/files.ts';
import { EXTERNAL, MODEL_ROLES } from '../shared/protocol/models.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import { createRunFile, openForRescue } from '../shared/store/run-file.ts';
import { validate } from '../shared/validate.ts';

export interface ForkOptions extends Omit<NewRun, 'scenario'>, PlayOptions {
  /** The first step that the fork plays itself. */
  readonly at: number;
  /** The run file to write. */
  readonly out: string;
}

const optionsSchema = z.strictObject({
  ...PLAY_OPTIONS,
  at: z.int().min(0),
  out: z.string().min(1),
  force: z.boolean().optional(),
  runId: z.string().optional(),
} satisfies Record<keyof ForkOptions, z.ZodType>);

/** Branches a finished or running twin at a step, and runs the branch to its end. The parent's file is only read. */
export async function fork(parent: string, options: ForkOptions): Promise<RunResult> {
  validate(optionsSchema, options, 'Options of fork');
  const { out, force = false } = options;
  const database = openForRescue(parent);
  try {
    if (existsSync(out) && realpathSync(out) === realpathSync(parent)) {
      throw new InputError(`A fork cannot replace its parent, ${parent}. Give --out another name.`);
    }
    requireWritable(out, force);
    const run = chosenRunId(options.runId);
    const { settings: changes, own } = splitModels(options);
    const { scenario, settings, script, warnings, fill } = planFork(database, {
      run,
      atStep: options.at,
      changes: withInputIfPaced(changes),
    });
    const stored = [settings, ...script.map((later) => later.settings)];
    for (const path of storedModules(stored, changes)) options.onModule?.(path);
    await requireModels(scenario, settings, own);
    await requireLaterModels(scenario, settings, script, own, options.nats !== undefined || options.bus === 'nats');
    const write = (): Promise<void> => createRunFile(out, force, fill).finally(() => database.close());
    return await playRun(out, { run, scenario, settings, own, warnings, write }, options);
  } finally {
    database.close();
  }
}

/** A model that the parent swapped to later would stop the fork midway, so it is checked before the fork starts. */
async function requireLaterModels(
  scenario: Scenario,
  first: Settings,
  script: readonly ScriptEntry[],
  own: OwnModels,
  isOnNats: boolean,
): Promise<void> {
  let settings = first;
  for (const { step, settings: swap } of script) {
    settings = { ...settings, ...swap };
    const roles = MODEL_ROLES.filter((role) => role in swap);
    if (roles.length === 0) continue;
    const swapped = roles.map((role) => `${role}=${swap[role]}`).join(' and ');
    const refusal = (why: string): InputError =>
      new InputError(
        `At step ${step} the parent changed to ${swapped}, which this fork cannot repeat. ${why} To keep one model throughout, give the fork ${roles.map((role) => `--${role}`).join(' and ')}.`,
      );
    if (!isOnNats && roles.some((role) => swap[role] === EXTERNAL)) {
      throw refusal('Another program must reach the run, which needs --nats URL.');
    }
    await requireModels(scenario, settings, own).catch((error) => {
      throw error instanceof InputError ? refusal(error.message) : error;
    });
  }
}
