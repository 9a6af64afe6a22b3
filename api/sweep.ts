import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { paperChapters } from '../analysis/study/paper/chapters.ts';
import { PAPER, PAPER_SCENARIO, paperStudy } from '../analysis/study/paper/study.ts';
import { performStudy, type SweepSummary } from '../analysis/study/perform-study.ts';
import { type Plan, planStudy, withSettings } from '../analysis/study/plan.ts';
import { gridChapters } from '../analysis/study/report/grid-chapters.ts';
import { readStudy } from '../analysis/study/study.ts';
import { ENGINE, RUNNER_PROGRAM } from '../runtime/sweep/engine.ts';
import { ownModules } from '../runtime/sweep/own-modules.ts';
import { onQueue } from '../services/worker/queue/dispatch.ts';
import { SweepStreams } from '../services/worker/queue/streams.ts';
import { onThisMachine } from '../services/worker/runner.ts';
import { connectNats } from '../shared/bus/nats-bus.ts';
import { didYouMean, InputError } from '../shared/errors.ts';
import { loadScenario } from '../shared/scenario/built-in.ts';
import { parseSettingTexts } from '../shared/scenario/resolve-settings.ts';

export interface SweepOptions {
  readonly out: string;
  readonly scenario?: string;
  readonly quick?: boolean;
  readonly set?: string[];
  readonly module?: string[];
  readonly jobs?: number;
  readonly nats?: string;
  readonly force?: boolean;
  readonly signal: AbortSignal;
  /** `waiting` says what holds the runs up, if anything does. */
  onProgress(done: number, total: number, waiting?: string): void;
}

/** Runs the built-in study or the one in a file. */
export async function sweep(study: string, options: SweepOptions): Promise<SweepSummary> {
  if (options.nats !== undefined && options.jobs !== undefined) {
    throw new InputError('With --nats, workers perform the runs. Give --jobs to mixfleet worker.');
  }
  const plan = await planOf(study, options);
  const bus = options.nats === undefined ? undefined : await connectNats(options.nats);
  let done = 0;
  try {
    const onWait = (why: string | null): void => options.onProgress(done, plan.jobs.length, why ?? undefined);
    return await performStudy(plan, {
      out: options.out,
      force: options.force ?? false,
      execute: bus
        ? onQueue(await SweepStreams.open(bus), ENGINE.version, onWait)
        : onThisMachine(RUNNER_PROGRAM, options.jobs ?? availableParallelism()),
      chapters: study === PAPER ? paperChapters : gridChapters,
      signal: options.signal,
      onProgress: (count, total) => {
        done = count;
        options.onProgress(count, total);
      },
    });
  } finally {
    await bus?.close();
  }
}

function planOf(name: string, options: SweepOptions): Promise<Plan> {
  const given = parseSettingTexts(options.set ?? []);
  const modules = ownModules(options.module ?? [], given);
  if (modules.size > 0 && options.nats !== undefined) {
    throw new InputError('Workers never load a module. Leave out --nats to run the sweep on this machine.');
  }
  if (name === PAPER) {
    const scenario = loadScenario(options.scenario ?? PAPER_SCENARIO);
    return planStudy(
      withSettings(paperStudy(scenario, given, options.quick ?? false), given),
      scenario,
      ENGINE,
      modules,
    );
  }
  if (/^[\w-]*$/.test(name) && !existsSync(name)) {
    const names = [PAPER, ...['yaml', 'yml', 'json'].map((ending) => `${name}.${ending}`).filter(existsSync)];
    throw new InputError(`"${name}" is neither a built-in study nor a file. ${didYouMean(name, names)}`);
  }
  if (options.quick) throw new InputError('--quick is for the paper study. To shorten yours, try --set steps=30.');
  const file = readStudy(name);
  const scenario = options.scenario ?? file.scenario;
  if (scenario === undefined) {
    throw new InputError(
      `The study ${name} names no scenario. Add a line such as "scenario: small", or pass --scenario.`,
    );
  }
  return planStudy(withSettings(file.study, given), loadScenario(scenario), ENGINE, modules);
}
