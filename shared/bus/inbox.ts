import { perObject, RecentCache } from '../collections.ts';
import { type Bus, NoAnswer } from './bus.ts';
import type { NatsBus } from './nats-bus.ts';

export interface Mail {
  /** Oldest first. Each is JSON, or the text that was not. */
  readonly messages: readonly unknown[];
  /** Removes these messages. Until it has succeeded, they may be read again. */
  discard(): Promise<void>;
}

/** Where a run's input from outside waits for the world. Any method may reject with `NoAnswer`. */
export interface Inbox {
  /** Starts taking messages, and keeps any that are already there. */
  open(): Promise<void>;
  /** Resolves once the message is stored. */
  push(message: unknown): Promise<void>;
  /** Reads the oldest messages, about as many as hold the given number of inputs, without removing them. */
  peek(mostInputs: number): Promise<Mail>;
  /** Takes no more messages. */
  seal(): Promise<void>;
  remove(): Promise<void>;
}

export const NOT_OPEN = 'the run takes no input: it has ended, has not begun, or was started without --pace';

const inMemory = perObject((_: Bus) => new RecentCache<string, Inbox>(100));

/** A JetStream stream on NATS. In one process, a list that lasts as long as the bus. */
export async function inboxOf(bus: Bus, run: string): Promise<Inbox> {
  if (!('connection' in bus)) return inMemory(bus).get(run, () => new MemoryInbox());
  const { JetStreamInbox } = await import('./jetstream-inbox.ts');
  return new JetStreamInbox((bus as NatsBus).connection, run);
}

export function inputCount(message: unknown): number {
  return Array.isArray(message) ? Math.max(1, message.length) : 1;
}

const MOST_MESSAGES = 200_000;

class MemoryInbox implements Inbox {
  readonly #messages: unknown[] = [];
  #open = false;

  async open(): Promise<void> {
    this.#open = true;
  }

  async push(message: unknown): Promise<void> {
    if (!this.#open) throw new NoAnswer(NOT_OPEN);
    if (this.#messages.length >= MOST_MESSAGES) throw new NoAnswer('the inbox is full');
    this.#messages.push(message);
  }

  async peek(mostInputs: number): Promise<Mail> {
    let count = 0;
    for (let inputs = 0; count < this.#messages.length && inputs < mostInputs; count++) {
      inputs += inputCount(this.#messages[count]);
    }
    return { messages: this.#messages.slice(0, count), discard: async () => void this.#messages.splice(0, count) };
  }

  async seal(): Promise<void> {
    this.#open = false;
  }

  async remove(): Promise<void> {
    this.#messages.length = 0;
  }
}
