import type { Executor, Result } from '../../services/worker/job.ts';
import { SweepFolder } from './folder.ts';
import { nameOfDays, type Plan, warningsOf } from './plan.ts';
import { runsCsv, summaryCsv } from './report/csv-files.ts';
import { Findings } from './report/findings.ts';
import { type Chapters, type Failure, reportPage } from './report/report.ts';

const OUTPUTS = ['report.html', 'runs.csv', 'summary.csv'];

export interface StudyOptions {
  readonly out: string;
  readonly force: boolean;
  readonly execute: Executor;
  readonly chapters: (findings: Findings) => Chapters;
  readonly signal: AbortSignal;
  /** `done` includes the runs that an earlier start finished. */
  onProgress(done: number): void;
}

export interface SweepSummary {
  readonly study: string;
  readonly scenario: string;
  readonly synthetic: boolean;
  /** Whether every day was held against recorded waits. */
  readonly waitsAreChecked: boolean;
  /** Distinct runs. Those skipped, performed and failed add up to it. */
  readonly runs: number;
  readonly skipped: number;
  readonly performed: number;
  readonly failed: readonly Failure[];
  readonly files: readonly string[];
  readonly warnings: readonly string[];
  readonly claims?: Chapters['claims'];
}

/** Performs the runs that the folder does not hold yet, and writes the tables, figures and report. */
export async function performStudy(plan: Plan, options: StudyOptions): Promise<SweepSummary> {
  const folder = new SweepFolder(
    options.out,
    { study: plan.study.name, daysId: plan.daysId, outputs: OUTPUTS },
    options.force,
  );
  const results = new Map<string, Result>();
  for (const { key } of plan.jobs) {
    const result = folder.result(key);
    if (result) results.set(key, result);
  }
  const skipped = results.size;
  const errors = new Map<string, string>();
  const progress = (): void => options.onProgress(results.size + errors.size);
  progress();
  const jobs = plan.jobs.filter(({ key }) => !results.has(key));
  if (jobs.length > 0) {
    await options.execute({
      sweep: folder.id,
      jobs,
      signal: options.signal,
      onOutcome(job, outcome) {
        if ('result' in outcome) {
          folder.keep(job, outcome.result);
          results.set(job.key, outcome.result);
        } else errors.set(job.key, outcome.error);
        progress();
      },
    });
  }

  const findings = new Findings(plan, results);
  const failed = jobs.flatMap(({ key }) => {
    const error = errors.get(key);
    return error === undefined ? [] : [{ settings: findings.settingsOf(key), error }];
  });
  const chapters = options.chapters(findings);
  const files = folder.publish(
    new Map([
      ['report.html', reportPage(findings, chapters, failed)],
      ['runs.csv', runsCsv(findings, errors)],
      ['summary.csv', summaryCsv(findings)],
      ...chapters.figures.map(({ name, svg }): [string, string] => [`${name}.svg`, svg.text]),
    ]),
  );
  return {
    study: plan.study.name,
    scenario: nameOfDays(plan.days),
    synthetic: plan.days.some((day) => day.synthetic),
    waitsAreChecked: findings.waitsAreChecked,
    runs: plan.jobs.length,
    skipped,
    performed: results.size - skipped,
    failed,
    files,
    warnings: [...new Set([...results.values()].flatMap(({ warnings = [] }) => warnings)), ...warningsOf(plan)],
    claims: chapters.claims,
  };
}
