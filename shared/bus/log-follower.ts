import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Logged } from '../domain/events.ts';
import { EVENTS_TOPIC, WORLD_EVENTS } from '../protocol/endpoints.ts';
import { type Bus, NoAnswer, type Unsubscribe } from './bus.ts';
import { call, listen } from './calls.ts';

const POLL_MS = 1000;
/** Steps that follow each other sooner than this are handed over together, which costs the receiver less. */
const GATHER_MS = 30;

/** Hands over a run's events exactly once and in order, in whole steps, whatever the bus loses or repeats. */
export class LogFollower {
  /** Resolves with what the receiver throws, after which nothing more is handed over. `NoAnswer` only asks it to wait. */
  readonly failed: Promise<unknown>;
  #onFailure = (_: unknown): void => {};
  readonly #bus: Bus;
  readonly #run: string;
  readonly #receive: (events: readonly Logged[]) => void;
  readonly #storedAfter: (seq: number) => readonly Logged[];
  readonly #unsubscribe: Unsubscribe;
  readonly #poll: NodeJS.Timeout;
  #lastSeq: number;
  #gathered: Logged[] = [];
  #gathering: NodeJS.Timeout | undefined;
  #handedOverMs = Number.NEGATIVE_INFINITY;
  #fetching: Promise<void> | null = null;
  #stopped = false;
  #failure: unknown = null;

  /** A follower that can read the log itself gives `storedAfter`, and asks the world only for what that lacks. */
  constructor(
    bus: Bus,
    run: string,
    afterSeq: number,
    receive: (events: readonly Logged[]) => void,
    storedAfter: (seq: number) => readonly Logged[] = () => [],
  ) {
    this.#storedAfter = storedAfter;
    this.failed = new Promise((resolve) => {
      this.#onFailure = resolve;
    });
    this.#bus = bus;
    this.#run = run;
    this.#lastSeq = afterSeq;
    this.#receive = receive;
    this.#unsubscribe = listen(bus, run, { ...EVENTS_TOPIC, trusted: bus.isInProcess }, ({ events }) => {
      this.#gathered = this.#gathered.concat(events);
      if (performance.now() - this.#handedOverMs >= GATHER_MS) this.handOver();
      else this.#gathering ??= setTimeout(() => this.handOver(), GATHER_MS);
    });
    // No later message reveals the loss of the last one, so a quiet spell is checked.
    let seqAtLastPoll = afterSeq;
    this.#poll = setInterval(() => {
      if (seqAtLastPoll === this.#lastSeq) void this.#fetchMissing();
      seqAtLastPoll = this.#lastSeq;
    }, POLL_MS).unref();
  }

  /** Resolves once the event has been handed over. Rejects with `NoAnswer` if that needs another try. */
  async reach(seq: number): Promise<void> {
    this.handOver();
    if (this.#lastSeq < seq) await this.#fetchMissing();
    if (this.#failure) throw this.#failure;
    if (this.#lastSeq < seq) throw new NoAnswer(`it has read the log up to event ${this.#lastSeq} of ${seq}`);
  }

  stop(): void {
    clearTimeout(this.#gathering);
    this.#stopped = true;
    clearInterval(this.#poll);
    this.#unsubscribe();
  }

  /** Hands over the steps that have been gathered, without waiting for more. */
  handOver(): void {
    clearTimeout(this.#gathering);
    this.#gathering = undefined;
    this.#handedOverMs = performance.now();
    if (!this.#take(this.#gathered.splice(0))) void this.#fetchMissing();
  }

  /** Hands over what is new. False if earlier events are missing. */
  #take(events: readonly Logged[]): boolean {
    const fresh = events.filter(({ seq }) => seq > this.#lastSeq);
    if (fresh.length === 0 || this.#stopped) return true;
    if (fresh.some(({ seq }, index) => seq !== this.#lastSeq + 1 + index)) return false;
    try {
      this.#receive(fresh);
      this.#lastSeq += fresh.length;
    } catch (error) {
      if (error instanceof NoAnswer) return false;
      this.#failure = error;
      this.stop();
      this.#onFailure(error);
    }
    return true;
  }

  #fetchMissing(): Promise<void> {
    this.#fetching ??= this.#fetchPages()
      .catch(() => {}) // The world is away. The next message or poll tries again.
      .finally(() => {
        this.#fetching = null;
      });
    return this.#fetching;
  }

  async #fetchPages(): Promise<void> {
    while (!this.#stopped) {
      await yieldToOthers();
      this.handOver();
      if (this.#stopped) return;
      const stored = this.#storedAfter(this.#lastSeq);
      const { events } =
        stored.length > 0
          ? { events: stored }
          : await call(this.#bus, this.#run, WORLD_EVENTS, { afterSeq: this.#lastSeq });
      if (events.length === 0 || !this.#take(events)) return;
    }
  }
}
