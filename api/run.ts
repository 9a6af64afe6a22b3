import * as z from 'zod';
import type { RunResult } from '../analysis/run-result.ts';
import { PLAY_OPTIONS, type PlayOptions, playRun } from '../runtime/play-run.ts';
import { type NewRun, prepareRun } from '../runtime/prepare-run.ts';
import { withScratchRun } from '../runtime/scratch-run.ts';
import { requireWritable } from '../shared/files.ts';
import { validate } from '../shared/validate.ts';

export interface RunOptions extends NewRun, PlayOptions {
  /** The run file to write. Without it the log is discarded at the end. */
  readonly out?: string;
}

const optionsSchema = z.strictObject({
  ...PLAY_OPTIONS,
  scenario: z.unknown().nonoptional(),
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
  runId: z.string().optional(),
} satisfies Record<keyof RunOptions, z.ZodType>);

/** Runs a scenario to its end and returns the measures. */
export async function run(options: RunOptions): Promise<RunResult> {
  validate(optionsSchema, options, 'Options of run');
  if (options.out !== undefined) requireWritable(options.out, options.force ?? false);
  const prepared = await prepareRun(options);
  if (options.out !== undefined) return playRun(options.out, prepared, options);
  return { ...(await withScratchRun((file) => playRun(file, prepared, options))), file: null };
}
