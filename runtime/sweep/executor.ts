import { availableParallelism } from 'node:os';
import { JobMaker } from '../../analysis/study/jobs.ts';
import type { Executor } from '../../services/worker/job.ts';
import { onQueue } from '../../services/worker/queue/dispatch.ts';
import { SweepStreams } from '../../services/worker/queue/streams.ts';
import { onThisMachine, withRunners } from '../../services/worker/runner.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { InputError } from '../../shared/errors.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { ENGINE, RUNNER_PROGRAM } from './engine.ts';
import { ownModules } from './own-modules.ts';

/** Where the runs of a sweep or a search are performed. */
export interface Workforce {
  /** Runs at once on this machine. The default is one for each core. */
  readonly jobs?: number;
  /** A NATS server, whose workers perform the runs. */
  readonly nats?: string;
}

/** `pairs` are `NAME=PATH`. Modules may also be named as settings. */
export function jobMaker(
  { nats, jobs }: Workforce,
  settings: Partial<Settings>,
  pairs: readonly string[] = [],
): JobMaker {
  if (nats !== undefined && jobs !== undefined) {
    throw new InputError('With --nats, workers perform the runs. Give --jobs to mixfleet worker.');
  }
  const modules = ownModules(pairs, settings);
  if (modules.size > 0 && nats !== undefined) {
    throw new InputError('Workers never load a module. Leave out --nats to run the sweep on this machine.');
  }
  return new JobMaker(ENGINE, modules);
}

/** `onProgress` hears the count of finished runs that `work` last gave to `onDone`, and what holds the rest up. */
export async function withExecutor<T>(
  { nats, jobs = availableParallelism() }: Workforce,
  onProgress: ((done: number, waiting?: string) => void) | undefined,
  work: (execute: Executor, onDone: (count: number) => void) => Promise<T>,
): Promise<T> {
  let done = 0;
  const onDone = (count: number): void => {
    done = count;
    onProgress?.(done);
  };
  if (nats === undefined) return withRunners(RUNNER_PROGRAM, jobs, (runners) => work(onThisMachine(runners), onDone));
  const onWait = (why: string | null): void => onProgress?.(done, why ?? undefined);
  const bus = await connectNats(nats);
  try {
    return await work(onQueue(await SweepStreams.open(bus), ENGINE.version, onWait), onDone);
  } finally {
    await bus.close();
  }
}
