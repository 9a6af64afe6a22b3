import { createHash } from 'node:crypto';
import * as z from 'zod';
import { InputError } from '../../shared/errors.ts';
import { measuresSchema } from '../../shared/protocol/measures.ts';
import { EXTERNAL, isModulePath, MODEL_ROLES } from '../../shared/protocol/models.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

/** One run. Its key is a hash of all that decides its result. */
export interface Job {
  readonly key: string;
  readonly scenario: PackedScenario;
  readonly settings: Settings;
}

/** A scenario as JSON, and the hash of that text. */
export interface PackedScenario {
  readonly id: string;
  readonly text: string;
}

export const resultSchema = z.object({
  stateHash: z.string(),
  measures: measuresSchema,
  /** By zone: requests made there less rides that end there, per measured hour. */
  imbalance: z.array(z.number()),
  seconds: z.number(),
  /** Of unknown keys in the models' decisions. */
  warnings: z.array(z.string()).optional(),
});
export const outcomeSchema = z.union([z.object({ result: resultSchema }), z.object({ error: z.string() })]);

export type Result = z.infer<typeof resultSchema>;
export type Outcome = z.infer<typeof outcomeSchema>;

export interface Batch {
  /** Stays the same when a sweep is started again. */
  readonly sweep: string;
  readonly jobs: readonly Job[];
  readonly signal: AbortSignal;
  /** Called once for each job. When it returns, the outcome is safe. */
  onOutcome(job: Job, outcome: Outcome): void;
}

/** Gets a batch of runs done, here or elsewhere. */
export type Executor = (batch: Batch) => Promise<void>;

/** Undefined if the JSON cannot be read, or does not fit the schema. */
export function readIfValid<S extends z.ZodType>(schema: S, read: () => string): z.output<S> | undefined {
  try {
    return schema.parse(JSON.parse(read()));
  } catch {
    return undefined;
  }
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}

/** A sweep's runs need nothing from outside, and neither a file nor a queue may name code to load. */
export function requireSelfContained(settings: Settings): void {
  for (const role of MODEL_ROLES) {
    if (isModulePath(settings[role]) || settings[role] === EXTERNAL) {
      throw new InputError(
        `${role} is "${settings[role]}", but a study or a queue names built-in models only. Give a module of your own to the sweep with --module NAME=PATH, and use that name.`,
      );
    }
  }
  if (settings.pace !== null || settings.paused || settings.liveInput || settings.demand === 'live') {
    throw new InputError('A sweep has no clock and no live input. Leave out pace, paused, liveInput and live demand.');
  }
}
