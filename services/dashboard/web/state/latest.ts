import { batch, computed, effect, type ReadonlySignal, signal } from '@preact/signals';
import { connection, RETRY_MS, Refusal } from './server.ts';

export interface Latest<Question, Answer> {
  /** The last answer that came, which may be to an earlier question. */
  readonly result: ReadonlySignal<{ readonly question: Question; readonly answer: Answer } | null>;
  readonly error: ReadonlySignal<string | null>;
}

/**
 * Keeps the answer to a question that changes. One request is under way at a time, and questions that were overtaken
 * meanwhile are never asked. It asks again after a failure, and after the server has been away.
 */
export function latest<Question, Answer>(
  ask: () => Question | null,
  load: (question: Question) => Promise<Answer>,
): Latest<Question, Answer> {
  const result = signal<{ question: Question; answer: Answer } | null>(null);
  const error = signal<string | null>(null);
  const wanted = computed(() => JSON.stringify(connection.value === 'open' ? ask() : null));
  const busy = signal(false);
  let settled: string | null = null;

  async function fetchAnswer(key: string): Promise<void> {
    const question: Question = JSON.parse(key);
    try {
      const answer = await load(question);
      settled = key;
      batch(() => {
        result.value = { question, answer };
        error.value = null;
      });
    } catch (failure) {
      error.value = (failure as Error).message;
      settled = failure instanceof Refusal ? key : null;
      if (settled === null) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    busy.value = false;
  }

  effect(() => {
    const key = wanted.value;
    if (key === 'null') {
      settled = null;
      error.value = null;
    } else if (!busy.value && key !== settled) {
      busy.value = true;
      queueMicrotask(() => fetchAnswer(key));
    }
  });
  return { result, error };
}
