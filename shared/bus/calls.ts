import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import { perObject } from '../collections.ts';
import { InputError, messageOf, OperatingError } from '../errors.ts';
import { type Endpoint, errorReply, type Failure, subjectOf, type Topic } from '../protocol/endpoints.ts';
import { unknownKeyWarnings } from '../protocol/unknown-keys.ts';
import { check, explain, validate } from '../validate.ts';
import { type Bus, NoAnswer, type Unsubscribe } from './bus.ts';
import { compact, expand, isCompact } from './compact.ts';

const TIMEOUT_MS = 1500;
const RETRY_PAUSE_MS = 50;

/** Several services ask for the same scenario. */
const compactOnce = perObject((reply: object) => compact(reply));

/** A reply that does not fit its endpoint's schema. */
export class InvalidReply extends OperatingError {}

/**
 * Asks once and checks the reply. Rejects with `NoAnswer` if it is worth asking again. A turn's reply gains `warnings`
 * if it has unknown keys.
 */
export async function call<Q extends z.ZodType, A extends z.ZodType>(
  bus: Bus,
  run: string,
  endpoint: Endpoint<Q, A>,
  request: z.input<Q>,
  timeoutMs = TIMEOUT_MS,
): Promise<z.output<A>> {
  const sent = await bus.request(subjectOf(run, endpoint), endpoint.compact ? compact(request) : request, timeoutMs);
  const body = endpoint.compact && isCompact(sent) ? expand(sent) : sent;
  if (typeof body === 'object' && body !== null && 'error' in body) {
    throw errorFrom(validate(errorReply, body, `The error from ${endpoint.name}`).error);
  }
  if (endpoint.trusted) return body as z.output<A>;
  const reply = check(endpoint.reply, body, endpoint.decision !== undefined);
  if (reply.success) {
    const warnings = unknownKeyWarnings(endpoint, body);
    return warnings.length === 0 ? reply.data : Object.assign(reply.data as z.output<A> & object, { warnings });
  }
  const { stream, seq } = (body ?? {}) as { stream?: unknown; seq?: unknown };
  if (typeof stream === 'string' && typeof seq === 'number') {
    throw new InputError(
      `The stream ${stream} stores the questions on ${subjectOf(run, endpoint)}, and its acknowledgements take the place of the answers. Narrow its subjects, such as to mixfleet.v1.*.events.`,
    );
  }
  const problems = explain(endpoint.reply, body, reply.error).join(' ');
  throw new InvalidReply(`The reply to ${endpoint.name} is not valid: ${problems}`);
}

export interface Patience {
  readonly signal?: Pick<AbortSignal, 'aborted' | 'throwIfAborted'>;
  /** Hears why an attempt got no answer. */
  readonly onWait?: (why: string) => void;
}

/** Repeats an attempt until it is answered, fails for good, or the signal aborts. */
export async function untilAnswered<T>(attempt: () => Promise<T>, { signal, onWait }: Patience = {}): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      onWait?.(error.message);
      if (!error.timedOut) await sleep(RETRY_PAUSE_MS);
    }
  }
}

/** Answers an endpoint for one run, or for all with `*`. A bad request or a thrown error becomes an error reply. */
export function answer<Q extends z.ZodType, A extends z.ZodType>(
  bus: Bus,
  run: string,
  endpoint: Endpoint<Q, A>,
  handle: (request: z.output<Q>) => z.input<A> | undefined | Promise<z.input<A> | undefined>,
  group?: string,
): Unsubscribe {
  const reply = async (body: unknown): Promise<unknown> => {
    try {
      const request = isCompact(body) ? expand(body) : body;
      const answered = await handle(
        endpoint.trusted
          ? (request as z.output<Q>)
          : validate(endpoint.request, request, `The request to ${endpoint.name}`),
      );
      return answered !== undefined && isCompact(body) ? compactOnce(answered as object) : answered;
    } catch (error) {
      return { error: failureFrom(error) };
    }
  };
  return bus.serve(subjectOf(run, endpoint), reply, group);
}

export function announce<M extends z.ZodType>(bus: Bus, run: string, topic: Topic<M>, message: z.input<M>): void {
  bus.publish(subjectOf(run, topic), message);
}

/** Hears a topic's valid messages. */
export function listen<M extends z.ZodType>(
  bus: Bus,
  run: string,
  topic: Topic<M>,
  receive: (message: z.output<M>) => void,
): Unsubscribe {
  return bus.subscribe(subjectOf(run, topic), (body) => {
    if (topic.trusted) return receive(body as z.output<M>);
    const message = check(topic.message, body, true);
    if (message.success) receive(message.data);
  });
}

export function failureFrom(error: unknown): Failure {
  const kind = error instanceof NoAnswer ? 'unavailable' : error instanceof InputError ? 'input' : 'failure';
  return { kind, message: messageOf(error) };
}

export function errorFrom({ kind, message }: Failure): Error {
  if (kind === 'unavailable') return new NoAnswer(message);
  return kind === 'input' ? new InputError(message) : new OperatingError(message);
}
