import * as z from 'zod';
import { requireOutFile } from '../analysis/out-file.ts';
import { reportPage } from '../analysis/report/report.ts';
import { readHistories } from '../analysis/report/run-history.ts';
import { type RunResult, resultOf } from '../analysis/run-result.ts';
import { writeFileWhole } from '../shared/files.ts';
import { validate } from '../shared/validate.ts';

export interface ReportResult {
  readonly file: string;
  /** What `replay` returns for each. */
  readonly runs: readonly RunResult[];
}

const optionsSchema = z.strictObject({
  /** The HTML file to write. */
  out: z.string().min(1),
  /** Replace it if it exists. */
  force: z.boolean().optional(),
});

export interface ReportOptions extends Readonly<z.output<typeof optionsSchema>> {}

/** Writes one HTML file that opens offline, and compares each run with the first. */
export async function report(files: readonly string[], options: ReportOptions): Promise<ReportResult> {
  validate(z.array(z.string().min(1)).min(1), files, 'The list of run files');
  const { out, force = false } = validate(optionsSchema, options, 'The options of the report');
  requireOutFile(out, files, force);
  const runs = readHistories(files);
  writeFileWhole(out, reportPage(runs), force);
  return { file: out, runs: runs.map(({ state, measures }, index) => resultOf(files[index], state, measures)) };
}
