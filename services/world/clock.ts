import type { Settings } from '../../shared/scenario/settings.ts';

/** Longer waits are made in parts, so that a paused world looks after its inbox. */
const LONGEST_SLEEP_MS = 5000;
/** Added to the deadlines of a world's first step, in which the services start, fetch the scenario and warm up. */
const START_MS = 10_000;

/** When, by `performance.now()`, a share of the step's time has passed. Infinite without a pace. */
export type Deadline = (share: number) => number;

/** Decides when each step may start. Steps keep to a fixed beat, so one that is late does not delay the rest. */
export class Clock {
  readonly #stepMinutes: number;
  #dueMs: number | undefined;
  #pace: number | null = null;
  #owed = 0;
  #begun = 0;
  #wake = (): void => {};

  constructor(stepMinutes: number) {
    this.#stepMinutes = stepMinutes;
  }

  /** Lets one step start at once, paused or not. */
  advance(): void {
    this.#owed++;
    this.wake();
  }

  /** Ends a wait early. */
  wake(): void {
    this.#wake();
  }

  /** The deadlines of a step that is due now. If none is, it waits until one may be, or until woken, and gives null. */
  async next({ pace, paused }: Settings): Promise<Deadline | null> {
    const now = performance.now();
    if (paused || pace !== this.#pace || this.#owed > 0) this.#dueMs = undefined;
    // The beat starts once the first step is over.
    if (this.#begun === 1 && this.#dueMs !== undefined) this.#dueMs = Math.max(this.#dueMs, now);
    this.#pace = pace;
    const waitMs = paused && this.#owed === 0 ? LONGEST_SLEEP_MS : (this.#dueMs ?? now) - now;
    if (waitMs > 0) return this.#sleep(Math.min(waitMs, LONGEST_SLEEP_MS));
    this.#owed = Math.max(0, this.#owed - 1);
    const graceMs = this.#begun++ === 0 ? START_MS : 0;
    if (pace === null) return () => Number.POSITIVE_INFINITY;
    const stepMs = (this.#stepMinutes * 60_000) / pace;
    this.#dueMs = (this.#dueMs ?? now) + stepMs;
    return (share) => now + graceMs + share * stepMs;
  }

  #sleep(ms: number): Promise<null> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(null), Math.ceil(ms));
      this.#wake = () => {
        clearTimeout(timer);
        resolve(null);
      };
    });
  }
}

/** Settles as the work does, unless the deadline passes or the signal aborts first. A missed deadline gives null. */
export function byDeadline<T>(work: Promise<T>, deadlineMs: number, signal: AbortSignal): Promise<T | null> {
  let finish = (): void => {};
  return new Promise<T | null>((resolve, reject) => {
    work.then(resolve, reject);
    signal.throwIfAborted();
    const waitMs = Math.min(Math.max(0, deadlineMs - performance.now()), 2 ** 31 - 1);
    // Answers that have already arrived are read before the deadline counts.
    const timer = Number.isFinite(deadlineMs) ? setTimeout(() => setImmediate(resolve, null), waitMs) : undefined;
    const onAbort = (): void => reject(signal.reason);
    signal.addEventListener('abort', onAbort);
    finish = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', onAbort);
    };
  }).finally(() => finish());
}
