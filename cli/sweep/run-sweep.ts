import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { paperChapters } from '../../services/worker/paper/chapters.ts';
import { PAPER, PAPER_SCENARIO, paperStudy } from '../../services/worker/paper/study.ts';
import { type Plan, planStudy, withSettings } from '../../services/worker/plan.ts';
import { onQueue } from '../../services/worker/queue/dispatch.ts';
import { SweepStreams } from '../../services/worker/queue/streams.ts';
import { gridChapters } from '../../services/worker/report/grid-chapters.ts';
import { onThisMachine } from '../../services/worker/runner.ts';
import { readStudy } from '../../services/worker/study.ts';
import { type SweepSummary, sweep } from '../../services/worker/sweep.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { didYouMean, InputError } from '../../shared/errors.ts';
import { loadScenario } from '../../shared/scenario/built-in.ts';
import { parseSettingTexts } from '../../shared/scenario/resolve-settings.ts';
import { interruption } from '../interrupt.ts';
import { ProgressBar } from '../progress.ts';
import { ENGINE, RUNNER_PROGRAM } from './engine.ts';
import { ownModules } from './own-modules.ts';

export interface SweepFlags {
  readonly out: string;
  readonly scenario?: string;
  readonly quick?: boolean;
  readonly set?: string[];
  readonly module?: string[];
  readonly jobs?: number;
  readonly nats?: string;
  readonly force?: boolean;
}

/** Runs the built-in study or the one in a file, with a progress bar. */
export async function runSweep(study: string, flags: SweepFlags): Promise<SweepSummary> {
  if (flags.nats !== undefined && flags.jobs !== undefined) {
    throw new InputError('With --nats, workers perform the runs. Give --jobs to mixfleet worker.');
  }
  const plan = await planOf(study, flags);
  const bus = flags.nats === undefined ? undefined : await connectNats(flags.nats);
  const bar = new ProgressBar('runs');
  let done = 0;
  try {
    const onWait = (why: string | null): void => bar.update(done, plan.jobs.length, why ?? '');
    return await sweep(plan, {
      out: flags.out,
      force: flags.force ?? false,
      execute: bus
        ? onQueue(await SweepStreams.open(bus.connection), ENGINE.version, onWait)
        : onThisMachine(RUNNER_PROGRAM, flags.jobs ?? availableParallelism()),
      chapters: study === PAPER ? paperChapters : gridChapters,
      signal: interruption(`Interrupted. The finished runs are in ${flags.out}, and the same command carries on.`),
      onProgress: (count, total) => {
        done = count;
        bar.update(count, total);
      },
    });
  } finally {
    bar.close();
    await bus?.close();
  }
}

function planOf(name: string, flags: SweepFlags): Promise<Plan> {
  const given = parseSettingTexts(flags.set ?? []);
  const modules = ownModules(flags.module ?? [], given);
  if (modules.size > 0 && flags.nats !== undefined) {
    throw new InputError('Workers never load a module. Leave out --nats to run the sweep on this machine.');
  }
  if (name === PAPER) {
    const scenario = loadScenario(flags.scenario ?? PAPER_SCENARIO);
    return planStudy(withSettings(paperStudy(scenario, given, flags.quick ?? false), given), scenario, ENGINE, modules);
  }
  if (/^[\w-]*$/.test(name) && !existsSync(name)) {
    const names = [PAPER, ...['yaml', 'yml', 'json'].map((ending) => `${name}.${ending}`).filter(existsSync)];
    throw new InputError(`"${name}" is neither a built-in study nor a file. ${didYouMean(name, names)}`);
  }
  if (flags.quick) throw new InputError('--quick is for the paper study. To shorten yours, try --set steps=30.');
  const file = readStudy(name);
  const scenario = flags.scenario ?? file.scenario;
  if (scenario === undefined) {
    throw new InputError(
      `The study ${name} names no scenario. Add a line such as "scenario: small", or pass --scenario.`,
    );
  }
  return planStudy(withSettings(file.study, given), loadScenario(scenario), ENGINE, modules);
}
