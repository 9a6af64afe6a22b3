import type { Executor, Job, Result } from '../../services/worker/job.ts';
import { getOrInsert } from '../../shared/collections.ts';
import { OperatingError } from '../../shared/errors.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { SweepFolder } from '../study/folder.ts';
import type { JobMaker } from '../study/jobs.ts';

export interface RunsOptions {
  readonly maker: JobMaker;
  readonly folder: SweepFolder;
  readonly execute: Executor;
  readonly signal: AbortSignal;
  onProgress(performed: number): void;
}

/** Performs runs as a search asks for them: once each, never one that the folder holds, and together where it can. */
export class Runs {
  performed = 0;
  skipped = 0;
  /** Of unknown keys in the models' decisions. */
  readonly warnings = new Set<string>();

  readonly #options: RunsOptions;
  readonly #asked = new Map<string, Promise<Measures>>();
  #waiting = new Map<Job, { resolve(measures: Measures): void; reject(error: unknown): void }>();
  #batches: Promise<void> = Promise.resolve();
  readonly #failed = new AbortController();

  constructor(options: RunsOptions) {
    this.#options = options;
  }

  async measures(day: Scenario, given: Partial<Settings>): Promise<Measures> {
    const { maker } = this.#options;
    const job = maker.job(day, await maker.checked(day, given));
    return getOrInsert(this.#asked, job.key, () => this.#answer(job));
  }

  async #answer(job: Job): Promise<Measures> {
    const kept = this.#options.folder.result(job.key);
    if (kept) {
      this.skipped++;
      return this.#take(kept);
    }
    return new Promise((resolve, reject) => {
      if (this.#waiting.size === 0) this.#batches = this.#batches.then(() => this.#performWaiting());
      this.#waiting.set(job, { resolve, reject });
    });
  }

  #take({ measures, warnings = [] }: Result): Measures {
    for (const warning of warnings) this.warnings.add(warning);
    return measures;
  }

  /** A search cannot do without any of its runs, so one failure stops the others. */
  async #performWaiting(): Promise<void> {
    await new Promise(setImmediate);
    const { folder, execute, onProgress } = this.#options;
    const signal = AbortSignal.any([this.#options.signal, this.#failed.signal]);
    const batch = this.#waiting;
    this.#waiting = new Map();
    try {
      signal.throwIfAborted();
      await execute({
        sweep: folder.id,
        jobs: [...batch.keys()],
        signal,
        onOutcome: (job, outcome) => {
          if ('error' in outcome) {
            const cure = 'The finished runs are kept, and the same command carries on.';
            return this.#failed.abort(new OperatingError(`A run failed. ${outcome.error} ${cure}`));
          }
          folder.keep(job, outcome.result);
          onProgress(++this.performed);
          batch.get(job)?.resolve(this.#take(outcome.result));
        },
      });
      signal.throwIfAborted();
    } catch (error) {
      for (const { reject } of batch.values()) reject(error);
    }
  }

  /** Resolves once no run is under way. */
  idle(): Promise<void> {
    return this.#batches;
  }
}
