import { type Bus, NOT_RUNNING, NoAnswer, type Unsubscribe } from './bus.ts';

interface Listener<F> {
  readonly tokens: readonly string[];
  readonly handle: F;
}

/**
 * A bus inside one process. It hands values over as they are: a receiver that must have a copy gets it from its schema
 * check. Nothing is lost here, so a request waits for its answer however long that takes.
 */
export class MemoryBus implements Bus {
  readonly isInProcess = true;
  readonly #responders = new Set<Listener<(body: unknown) => Promise<unknown>>>();
  readonly #subscribers = new Set<Listener<(body: unknown) => void>>();

  async request(subject: string, body: unknown): Promise<unknown> {
    const [responder] = matching(this.#responders, subject);
    if (!responder) throw new NoAnswer(NOT_RUNNING);
    return responder.handle(body);
  }

  serve(subject: string, answer: (body: unknown) => Promise<unknown>): Unsubscribe {
    return listen(this.#responders, subject, answer);
  }

  publish(subject: string, body: unknown): void {
    for (const subscriber of matching(this.#subscribers, subject)) queueMicrotask(() => subscriber.handle(body));
  }

  subscribe(subject: string, receive: (body: unknown) => void): Unsubscribe {
    return listen(this.#subscribers, subject, receive);
  }

  async flush(): Promise<void> {}

  async close(): Promise<void> {
    this.#responders.clear();
    this.#subscribers.clear();
  }
}

function listen<F>(listeners: Set<Listener<F>>, subject: string, handle: F): Unsubscribe {
  const listener = { tokens: subject.split('.'), handle };
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function matching<F>(listeners: Set<Listener<F>>, subject: string): Listener<F>[] {
  const wanted = subject.split('.');
  return [...listeners].filter(
    ({ tokens }) =>
      tokens.length === wanted.length && tokens.every((token, at) => token === '*' || token === wanted[at]),
  );
}
