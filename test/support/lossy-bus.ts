import { type Bus, NoAnswer, type Unsubscribe } from '../../shared/bus/bus.ts';
import { MemoryBus } from '../../shared/bus/memory-bus.ts';
import { seeded } from './kills.ts';

/** A bus that drops, delays, duplicates and reorders, and hands out old replies. Its time is virtual, so no one waits. */
export class LossyBus implements Bus {
  readonly faults = { dropped: 0, doubled: 0, overtaken: 0, late: 0, stale: 0 };
  readonly #inner = new MemoryBus();
  readonly #random: () => number;
  readonly #faultChance: number;
  readonly #due: { atMs: number; act: () => void }[] = [];
  readonly #lastReplies = new Map<string, unknown>();
  #nowMs = 0;
  #lastArrivalMs = 0;

  constructor(seed: number) {
    this.#random = seeded(seed);
    this.#faultChance = 0.02 + 0.18 * this.#random();
  }

  request(subject: string, body: unknown, timeoutMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const deadlineMs = this.#nowMs + timeoutMs;
      const hear = (reply: unknown): void => {
        if (this.#nowMs > deadlineMs) this.faults.late++;
        resolve(reply);
      };
      this.#after(timeoutMs, () => reject(new NoAnswer('it has not answered yet', true)));
      if (this.#lastReplies.has(subject) && this.#strikes('stale')) this.#carry(this.#lastReplies.get(subject), hear);
      this.#carry(body, (request) => {
        this.#inner.request(subject, request).then((reply) => {
          this.#lastReplies.set(subject, reply);
          this.#carry(reply, hear);
        }, reject);
      });
    });
  }

  serve(subject: string, answer: (body: unknown) => Promise<unknown>): Unsubscribe {
    return this.#inner.serve(subject, answer);
  }

  publish(subject: string, body: unknown): void {
    this.#carry(body, (message) => this.#inner.publish(subject, message));
  }

  subscribe(subject: string, receive: (body: unknown) => void): Unsubscribe {
    return this.#inner.subscribe(subject, receive);
  }

  async flush(): Promise<void> {}

  close(): Promise<void> {
    return this.#inner.close();
  }

  #carry(body: unknown, deliver: (body: unknown) => void): void {
    if (this.#strikes('dropped')) return;
    const text = JSON.stringify(body);
    for (let copies = this.#strikes('doubled') ? 2 : 1; copies > 0; copies--) {
      const delayMs = this.#random() * (this.#random() < this.#faultChance ? 4000 : 20);
      if (this.#nowMs + delayMs < this.#lastArrivalMs) this.faults.overtaken++;
      this.#lastArrivalMs = this.#nowMs + delayMs;
      this.#after(delayMs, () => deliver(JSON.parse(text)));
    }
  }

  #strikes(fault: keyof LossyBus['faults']): boolean {
    const strikes = this.#random() < this.#faultChance;
    if (strikes) this.faults[fault]++;
    return strikes;
  }

  /** Each turn of the event loop jumps to the next thing that is due. */
  #after(delayMs: number, act: () => void): void {
    this.#due.push({ atMs: this.#nowMs + delayMs, act });
    this.#due.sort((a, b) => a.atMs - b.atMs);
    if (this.#due.length === 1) setImmediate(() => this.#advance());
  }

  #advance(): void {
    const [{ atMs, act }] = this.#due.splice(0, 1);
    if (this.#due.length > 0) setImmediate(() => this.#advance());
    this.#nowMs = atMs;
    act();
  }
}
