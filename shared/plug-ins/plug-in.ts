import { basename } from 'node:path';
import { NoAnswer } from '../bus/bus.ts';
import type { City } from '../domain/city.ts';
import { InputError, OperatingError } from '../errors.ts';
import { notify } from '../notify.ts';
import type { ModelRole } from '../protocol/models.ts';
import type { Failure, Greeting } from './messages.ts';
import { ModelProcess } from './model-process.ts';

/** A model is stuck once it has spent this long on a question, and the run has gone on without the answer. */
const STUCK_MS = 5000;
/** A wait that has no deadline is reported after this long, and again each time that it has doubled. */
const REPORT_MS = 10_000;

/** What a turn says about itself. One that does not come from a run's world has only its step. */
export interface Occasion {
  readonly run?: string;
  readonly step?: number;
  readonly dueInMs?: number;
}

export interface Question {
  readonly method: string;
  readonly turn?: object;
  readonly city: City;
}

/** With no question, a task only loads the file. */
interface Task {
  readonly question?: Question;
  readonly occasion: Occasion;
  readonly dueMs: number;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

interface Work {
  readonly task: Task;
  sinceMs: number;
  isLoading: boolean;
  isOvertaken: boolean;
  /** Reports a long wait or, once the task is overtaken, restarts the process. */
  timer?: NodeJS.Timeout;
}

/**
 * A model in a file. It runs in a process of its own, so that it can neither block mixfleet nor print into its result.
 * Questions wait here, where those that have expired can be dropped, and the process gets one at a time.
 */
export class PlugIn {
  readonly role: ModelRole;
  readonly #path: string;
  #process: ModelProcess | undefined;
  #loaded: Promise<Greeting> | undefined;
  #greeting: Greeting | undefined;
  #loadMs = 0;
  #stuckMs = STUCK_MS;
  #waiting: Task[] = [];
  #work: Work | undefined;

  constructor(role: ModelRole, path: string) {
    this.role = role;
    this.#path = path;
  }

  load(): Promise<Greeting> {
    this.#loaded ??= this.#enqueue(undefined, {}).catch((error) => {
      this.#loaded = undefined;
      throw error;
    }) as Promise<Greeting>;
    return this.#loaded;
  }

  ask(question: Question, occasion: Occasion): Promise<unknown> {
    return this.#enqueue(question, occasion);
  }

  /** The run no longer waits for the questions that it has asked so far. */
  overtake(run: string): void {
    this.#drop((task) => task.occasion.run === run, expired);
    const work = this.#work;
    if (!work || work.isOvertaken) return;
    // A check belongs to no run, but the run's questions wait behind it.
    if (work.task.occasion.run !== run && work.task.question?.method !== 'check') return;
    work.isOvertaken = true;
    clearTimeout(work.timer);
    const allowedMs = this.#stuckMs + (work.isLoading ? 2 * this.#loadMs : 0);
    work.timer = setTimeout(() => this.#restart(work), Math.max(0, work.sinceMs + allowedMs - performance.now()));
  }

  /** Gives up the questions of one run, or of all with `*`. */
  abandon(run: string): void {
    const isOfRun = ({ occasion }: Task): boolean => occasion.run === run || (run === '*' && 'run' in occasion);
    this.#drop(isOfRun, expired);
    if (this.#work && isOfRun(this.#work.task)) this.#cutShort(this.#work, expired());
    // The file may be edited before the next run.
    if (this.#process?.hasEnded) this.#loaded = undefined;
  }

  /** A world asks again whoever takes this process's place, so only other callers hear the reason. */
  async end(reason: Error): Promise<void> {
    const errorFor = ({ occasion }: Task): Error => (occasion.run ? new NoAnswer('it is stopping') : reason);
    this.#drop(() => true, errorFor);
    this.#work?.task.reject(errorFor(this.#work.task));
    await this.#process?.stop();
  }

  #enqueue(question: Question | undefined, occasion: Occasion): Promise<unknown> {
    const dueMs = performance.now() + (occasion.dueInMs ?? Number.POSITIVE_INFINITY);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ question, occasion, dueMs, resolve, reject });
      if (!this.#work) void this.#workThrough();
    });
  }

  async #workThrough(): Promise<void> {
    for (let task = this.#waiting.shift(); task; task = this.#waiting.shift()) {
      const work: Work = { task, sinceMs: performance.now(), isLoading: false, isOvertaken: false };
      this.#work = work;
      if (!Number.isFinite(task.dueMs)) this.#reportAfter(work, REPORT_MS);
      await this.#perform(work).then(task.resolve, task.reject);
      clearTimeout(work.timer);
    }
    this.#work = undefined;
  }

  async #perform(work: Work): Promise<unknown> {
    const { question, dueMs } = work.task;
    const running = this.#process?.hasEnded === false ? this.#process : await this.#start(work);
    if (!question) return this.#greeting;
    if (work.isOvertaken || performance.now() > dueMs) throw expired();
    const reply = await running.call(question.method, question.turn, question.city);
    if ('error' in reply) {
      const text = `"${this.#greeting?.name}" failed ${this.#activity(work)}: ${this.#explain(reply)}`;
      throw reply.isInput ? new InputError(text) : new OperatingError(text);
    }
    if (!work.isOvertaken) this.#stuckMs = STUCK_MS;
    return reply.value;
  }

  async #start(work: Work): Promise<ModelProcess> {
    const running = new ModelProcess(this.role, this.#path, () => clearTimeout(this.#work?.timer));
    this.#process = running;
    work.isLoading = true;
    const reply = await running.next();
    if ('error' in reply) {
      void running.stop();
      throw new InputError(`Cannot load ${this.#path}: ${reply.error}${reply.place ? ` (${reply.place})` : ''}`);
    }
    this.#greeting = reply.value as Greeting;
    this.#loadMs = performance.now() - work.sinceMs;
    work.sinceMs = performance.now();
    work.isLoading = false;
    return running;
  }

  /** The allowance doubles until an answer comes in time, so that a model with a long first turn gets through it. */
  #restart(work: Work): void {
    notify(`${this.#path} has been stuck ${this.#activity(work)} for ${secondsOf(work)} s. Restarting it.`);
    this.#stuckMs *= 2;
    this.#cutShort(work, new NoAnswer('it was stuck, and is being restarted'));
  }

  #reportAfter(work: Work, delayMs: number): void {
    work.timer = setTimeout(() => {
      const who = `${this.#path} (process ${this.#process?.pid})`;
      notify(`Waiting for ${who}, which has been ${this.#activity(work)} for ${secondsOf(work)} s.`);
      this.#reportAfter(work, performance.now() - work.sinceMs);
    }, delayMs);
  }

  #cutShort({ task }: Work, error: Error): void {
    task.reject(error);
    void this.#process?.stop();
  }

  #drop(isUnwanted: (task: Task) => boolean, errorFor: (task: Task) => Error): void {
    for (const task of this.#waiting.filter(isUnwanted)) task.reject(errorFor(task));
    this.#waiting = this.#waiting.filter((task) => !isUnwanted(task));
  }

  #activity({ task: { question, occasion }, isLoading }: Work): string {
    if (isLoading || !question) return 'loading';
    return `in ${question.method}${occasion.step === undefined ? '' : ` at step ${occasion.step}`}`;
  }

  #explain({ error, place }: Failure): string {
    return `${error.replace(/\.$/, '')} (${place ?? basename(this.#path)})`;
  }
}

function expired(): NoAnswer {
  return new NoAnswer('the run has moved on');
}

function secondsOf({ sinceMs }: Work): number {
  return Math.round((performance.now() - sinceMs) / 1000);
}
