import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HTTPException } from 'hono/http-exception';
import { plannedSteps } from '../../shared/domain/open-end.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { ForkRequest, RunInfo } from './api.ts';
import { type Reach, Twin } from './twin.ts';

/** Runs a fork of a run file into another, and resolves at its end. */
export type StartFork = (parent: string, out: string, request: ForkRequest) => Promise<void>;

const MOST_RUNNING_FORKS = 4;
const FORK_NAME = /^(.*)\.fork-[0-9a-f]{6}$/;
const LIST_KEPT_MS = 100;
const LOOK_AHEAD_STEPS = 120;

/** The runs that a server offers: its files, and the forks that were made from them on a dashboard. */
export class Twins {
  readonly #twins = new Map<string, Twin>();
  readonly #reach: Reach;
  readonly #startFork: StartFork;
  #runningForks = 0;
  #list: { runs: RunInfo[]; atMs: number } | undefined;

  constructor(files: readonly string[], reach: Reach, startFork: StartFork) {
    this.#reach = reach;
    this.#startFork = startFork;
    for (const file of files) this.#add(file);
    for (const twin of [...this.#twins.values()]) this.#addEarlierForks(twin);
  }

  named(run: string): Twin {
    const twin = this.#twins.get(run);
    if (twin) return twin;
    throw new HTTPException(404, {
      message: `There is no run "${run}" here. There are: ${[...this.#twins.keys()].join(', ')}.`,
    });
  }

  /** However many browsers ask, the files are read a few times a second. */
  list(): RunInfo[] {
    if (!this.#list || performance.now() - this.#list.atMs > LIST_KEPT_MS) {
      this.#list = { runs: [...this.#twins.values()].map((twin) => twin.info()), atMs: performance.now() };
    }
    return this.#list.runs;
  }

  /** Resolves once the fork's file exists. It lies beside its parent's. */
  async fork(parent: Twin, request: ForkRequest): Promise<Twin> {
    if (this.#runningForks >= MOST_RUNNING_FORKS) {
      throw new HTTPException(429, { message: `${MOST_RUNNING_FORKS} forks are running. Wait for one to finish.` });
    }
    const { dir, name } = parse(parent.record.file);
    const out = join(dir, `${name.match(FORK_NAME)?.[1] ?? name}.fork-${randomBytes(3).toString('hex')}.db`);
    const ending = withAnEnd(parent, request);
    this.#runningForks++;
    const running = this.#startFork(parent.record.file, out, ending).finally(() => this.#runningForks--);
    do await Promise.race([running, sleep(50)]);
    while (!existsSync(out));
    const twin = this.#add(out);
    twin.forking = true;
    void running
      .catch((error) => {
        twin.failure = messageOf(error);
      })
      .finally(() => {
        twin.forking = false;
      });
    return twin;
  }

  close(): void {
    for (const twin of this.#twins.values()) twin.close();
  }

  #add(file: string): Twin {
    const twin = new Twin(file, this.#reach);
    const same = this.#twins.get(twin.record.run);
    if (same)
      throw new InputError(`${same.record.file} and ${file} are the same run, ${twin.record.run}. Serve one of them.`);
    this.#twins.set(twin.record.run, twin);
    this.#list = undefined;
    twin.info();
    return twin;
  }

  #addEarlierForks({ record }: Twin): void {
    const { dir, name } = parse(record.file);
    const isFork = (other: string): boolean =>
      other.endsWith('.db') && parse(other).name.match(FORK_NAME)?.[1] === name;
    for (const other of readdirSync(dir || '.').filter(isFork)) {
      try {
        this.#add(join(dir, other));
      } catch {
        // It was named too, or cannot be read. Either way the named runs are still worth serving.
      }
    }
  }
}

/**
 * Nobody can steer or stop a fork that the server starts, so it must end by itself. One of an open-ended twin runs ahead
 * of the present, unless its only demand is yet to be sent.
 */
function withAnEnd({ record }: Twin, request: ForkRequest): ForkRequest {
  const { steps: asked, ...changes } = request.settings ?? {};
  if (changes.paused) {
    throw new InputError(
      'A paused fork would never go on, as nothing can steer it here. Leave out paused, or use "mixfleet fork".',
    );
  }
  const [then, now] = [record.refresh().cityAt(request.at).settings, record.cityAt().settings];
  // An open-ended twin's `steps` stands for "no end", and a form that shows it sends it back.
  const repeatsNoEnd = asked === then.steps && plannedSteps(then) === null;
  if (asked !== undefined && !repeatsNoEnd) return request;
  if (plannedSteps(now) !== null || (changes.demand ?? then.demand) === 'live')
    return { ...request, settings: changes };
  const steps = Math.min(record.loggedSteps + LOOK_AHEAD_STEPS, LIMITS.steps);
  return { ...request, settings: { ...changes, steps } };
}
