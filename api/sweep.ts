import { existsSync } from 'node:fs';
import { paperChapters } from '../analysis/study/paper/chapters.ts';
import { PAPER, PAPER_SCENARIO, paperStudy } from '../analysis/study/paper/study.ts';
import { performStudy, type SweepSummary } from '../analysis/study/perform-study.ts';
import { type Plan, planStudy, withSettings } from '../analysis/study/plan.ts';
import { gridChapters } from '../analysis/study/report/grid-chapters.ts';
import { readStudy } from '../analysis/study/study.ts';
import { jobMaker, type Workforce, withExecutor } from '../runtime/sweep/executor.ts';
import { didYouMean, InputError } from '../shared/errors.ts';
import { loadScenario } from '../shared/scenario/built-in.ts';
import type { Settings } from '../shared/scenario/settings.ts';

export interface SweepOptions extends Workforce {
  /** The folder for the results. Finished runs that are found there are skipped. */
  readonly out: string;
  /** In place of the study's: a file or built-in name, or one for each day. */
  readonly scenario?: string | readonly string[];
  readonly quick?: boolean;
  /** For every run. */
  readonly settings?: Partial<Settings>;
  /** `NAME=PATH`: your own models, for the study to use by those names. */
  readonly module?: readonly string[];
  readonly force?: boolean;
  readonly signal?: AbortSignal;
  /** `waiting` says what holds the runs up, if anything does. */
  onProgress?(done: number, total: number, waiting?: string): void;
}

/** Runs the built-in study or the one in a file. */
export async function sweep(study: string, options: SweepOptions): Promise<SweepSummary> {
  const { out, force = false, signal = new AbortController().signal, onProgress } = options;
  const plan = await planOf(study, options);
  const chapters = study === PAPER ? paperChapters : gridChapters;
  const report = (done: number, waiting?: string): void => onProgress?.(done, plan.jobs.length, waiting);
  return withExecutor(options, report, (execute, onDone) =>
    performStudy(plan, { out, force, execute, chapters, signal, onProgress: onDone }),
  );
}

function planOf(name: string, options: SweepOptions): Promise<Plan> {
  const { settings = {}, quick = false } = options;
  const maker = jobMaker(options, settings, options.module);
  const given = [options.scenario ?? []].flat();
  if (name === PAPER) {
    const days = (given.length > 0 ? given : [PAPER_SCENARIO]).map((each) => loadScenario(each));
    return planStudy(withSettings(paperStudy(days[0], settings, quick), settings), days, maker);
  }
  if (/^[\w-]*$/.test(name) && !existsSync(name)) {
    const names = [PAPER, ...['yaml', 'yml', 'json'].map((ending) => `${name}.${ending}`).filter(existsSync)];
    throw new InputError(`"${name}" is neither a built-in study nor a file. ${didYouMean(name, names)}`);
  }
  if (quick) throw new InputError('--quick is for the paper study. To shorten yours, try --set steps=30.');
  const file = readStudy(name);
  const days = (given.length > 0 ? given : file.scenarios).map((each) => loadScenario(each));
  if (days.length === 0) {
    throw new InputError(
      `The study ${name} names no scenario. Add a line such as "scenario: small", or pass --scenario.`,
    );
  }
  return planStudy(withSettings(file.study, settings), days, maker);
}
