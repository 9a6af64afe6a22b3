import { NoAnswer } from './bus.ts';
import { type Inbox, inputCount, type Mail, NOT_OPEN } from './inbox.ts';

const MOST_MESSAGES = 200_000;

export class MemoryInbox implements Inbox {
  readonly #messages: unknown[] = [];
  #open = false;

  async check(): Promise<void> {
    // Nobody else can have made or changed this inbox.
  }

  async open(): Promise<void> {
    this.#open = true;
  }

  async openEmpty(): Promise<void> {
    await this.remove();
    await this.open();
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

  async drain(): Promise<readonly unknown[]> {
    this.#open = false;
    return [...this.#messages];
  }

  async remove(): Promise<void> {
    this.#open = false;
    this.#messages.length = 0;
  }
}
