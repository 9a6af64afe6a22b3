import { type ChildProcess, fork } from 'node:child_process';
import { messageOf } from '../../shared/errors.ts';
import { parseScenario } from '../../shared/scenario/file.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { Executor, Outcome, PackedScenario, Result } from './job.ts';

type Perform = (scenario: Scenario, settings: Settings) => Promise<Result>;

/** The scenario is left out when it is the last order's. */
interface Order {
  readonly scenario?: string;
  readonly settings: Settings;
}

/** In a roomy young heap a step's objects die before they are copied, which saves a run about a tenth of its work. */
const HEAP_FLAGS = ['--min-semi-space-size=32', '--max-semi-space-size=32', '--initial-old-space-size=256'];

/** Performs runs one by one in a child process, so that a run can neither block nor crash its caller. */
export class Runner {
  readonly #program: string;
  #child: ChildProcess | undefined;
  #scenarioId: string | undefined;

  /** `program` is a script that calls `serveRuns`. */
  constructor(program: string) {
    this.#program = program;
  }

  /** A run whose process dies gets a second try. Rejects only when the signal aborts. */
  async run(scenario: PackedScenario, settings: Settings, signal: AbortSignal): Promise<Outcome> {
    const stop = (): void => this.stop();
    signal.addEventListener('abort', stop);
    try {
      for (let tries = 1; ; tries++) {
        signal.throwIfAborted();
        const outcome = await this.#ask(scenario, settings);
        if (typeof outcome !== 'string') return outcome;
        this.stop();
        signal.throwIfAborted();
        if (tries === 2) return { error: `Its process died twice (${outcome}). If memory ran out, lower --jobs.` };
      }
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }

  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#scenarioId = undefined;
  }

  /** Gives the outcome, or how the process ended. */
  #ask({ id, text }: PackedScenario, settings: Settings): Promise<Outcome | string> {
    this.#child ??= fork(this.#program, { execArgv: HEAP_FLAGS, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
    const child = this.#child;
    const order: Order = { settings, scenario: id === this.#scenarioId ? undefined : text };
    this.#scenarioId = id;
    return new Promise((resolve) => {
      for (const name of ['message', 'exit', 'error']) child.removeAllListeners(name);
      child.on('message', (outcome) => resolve(outcome as Outcome));
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on('error', (error) => resolve(error.message));
      child.send(order);
    });
  }
}

/** The child's side. It ends with its parent, provided that `perform` yields now and then. */
export function serveRuns(perform: Perform): void {
  let text = '';
  let scenario: Scenario | undefined;
  process.on('disconnect', () => process.exit());
  process.on('message', async (order: Order) => {
    if (order.scenario !== undefined) [text, scenario] = [order.scenario, undefined];
    let outcome: Outcome;
    try {
      scenario ??= parseScenario(JSON.parse(text));
      outcome = { result: await perform(scenario, order.settings) };
    } catch (error) {
      outcome = { error: messageOf(error) };
    }
    process.send?.(outcome, () => {});
  });
}

/** Lends runners, whose processes start when first needed and end with the work. */
export async function withRunners<T>(
  program: string,
  count: number,
  work: (runners: readonly Runner[]) => Promise<T>,
): Promise<T> {
  const runners = Array.from({ length: count }, () => new Runner(program));
  try {
    return await work(runners);
  } finally {
    for (const runner of runners) runner.stop();
  }
}

/** Gives each runner to `work`. If one fails, the others are stopped. */
export async function inLanes(
  runners: readonly Runner[],
  outer: AbortSignal,
  work: (runner: Runner, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const failed = new AbortController();
  const lane = (runner: Runner): Promise<void> =>
    work(runner, AbortSignal.any([outer, failed.signal])).catch((error) => failed.abort(error));
  await Promise.all(runners.map(lane));
  failed.signal.throwIfAborted();
}

/** Performs batches on this machine, one at a time. */
export function onThisMachine(runners: readonly Runner[]): Executor {
  return ({ jobs, signal: outer, onOutcome }) => {
    const waiting = jobs.values();
    return inLanes(runners, outer, async (runner, signal) => {
      for (const job of waiting) onOutcome(job, await runner.run(job.scenario, job.settings, signal));
    });
  };
}
