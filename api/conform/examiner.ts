import { setTimeout as sleep } from 'node:timers/promises';
import { type Bus, NoAnswer } from '../../shared/bus/bus.ts';
import type { AcceptDecision } from '../../shared/protocol/decisions.ts';
import { type Endpoint, errorReply, subjectOf } from '../../shared/protocol/endpoints.ts';
import { inLane, type Lane } from '../../shared/protocol/lanes.ts';
import { unknownKeyWarnings } from '../../shared/protocol/unknown-keys.ts';
import { explain } from '../../shared/validate.ts';
import type { Check, Findings } from './findings.ts';

export type Question = Readonly<Record<string, unknown>> & { readonly run: string; readonly step: number };
export type Reply = Question & {
  readonly by: string;
  readonly assignments?: readonly unknown[];
  readonly nextRides?: readonly unknown[];
  readonly offers?: readonly unknown[];
  readonly holds?: readonly unknown[];
  readonly moves?: readonly unknown[];
  readonly multipliers?: readonly number[];
  readonly strategic?: AcceptDecision['strategic'];
  readonly hvMoves?: readonly { from: number; to: number; probability: number }[];
};

/** A question of the play, and its valid answer. */
export interface Exchange {
  readonly endpoint: Endpoint;
  readonly question: Question;
  readonly reply: Reply;
  /** Of the unknown keys that it came with. */
  readonly warnings: readonly string[];
  readonly tookMs: number;
}

export interface Patience {
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  /** Resolves with how the author's program ended, if it does. */
  readonly ended?: Promise<string>;
}

/** Why a question got no usable answer. */
export interface Fault {
  readonly check: Check;
  readonly text: string;
}

const RETRY_PAUSE_MS = 50;

/** Puts questions to the service under test. */
export class Examiner {
  readonly findings: Findings;
  readonly #bus: Bus;
  readonly #patience: Patience;
  readonly #lane: Lane | undefined;
  readonly #cutShort: Promise<string>;

  constructor(bus: Bus, findings: Findings, patience: Patience, lane?: Lane) {
    this.findings = findings;
    this.#bus = bus;
    this.#lane = lane;
    this.#patience = patience;
    const interrupted = new Promise<string>((resolve) => patience.signal.addEventListener('abort', () => resolve('')));
    this.#cutShort = Promise.race([interrupted, patience.ended ?? interrupted]);
  }

  async ask(endpoint: Endpoint, question: Question): Promise<Exchange | Fault> {
    const { timeoutMs, signal } = this.#patience;
    const subject = subjectOf(question.run, this.#lane ? inLane(endpoint, this.#lane) : endpoint);
    const where = placeOf({ endpoint, question });
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const started = performance.now();
      const asking = this.#bus.request(subject, question, Math.max(1000, deadline - started));
      const outcome = await Promise.race([asking.then((body) => ({ body })).catch(unanswered), this.#cutShort]);
      signal.throwIfAborted();
      if (typeof outcome === 'string') return { check: 'answers', text: `${where}: ${outcome}` };
      const failure = 'body' in outcome ? errorReply.safeParse(outcome.body).data?.error : undefined;
      if ('body' in outcome && !failure) return judge(endpoint, question, outcome.body, performance.now() - started);
      if (failure && failure.kind !== 'unavailable') {
        return { check: 'answers', text: `${where}: it answered with the error "${failure.message.slice(0, 500)}".` };
      }
      if (performance.now() + RETRY_PAUSE_MS >= deadline) {
        const why = outcome instanceof NoAnswer ? silence(outcome, endpoint) : `It says "${failure?.message}".`;
        return { check: 'answers', text: `${where}: no answer in ${timeoutMs / 1000} s. ${why}` };
      }
      await sleep(RETRY_PAUSE_MS);
    }
  }
}

export function placeOf({ endpoint, question }: Pick<Exchange, 'endpoint' | 'question'>): string {
  return `${endpoint.name}, step ${question.step}`;
}

function unanswered(error: unknown): NoAnswer {
  if (error instanceof NoAnswer) return error;
  throw error;
}

function silence({ timedOut, message }: NoAnswer, endpoint: Endpoint): string {
  if (timedOut) return "It is subscribed, but published nothing to the message's reply subject.";
  if (!message.includes('not running')) return `The reply could not be fetched: ${message}.`;
  return `Nothing is subscribed to ${subjectOf('*', endpoint)}.`;
}

function judge(endpoint: Endpoint, question: Question, body: unknown, tookMs: number): Exchange | Fault {
  const where = placeOf({ endpoint, question });
  if (typeof body === 'string') {
    const hint = /\b(NaN|Infinity)\b/.test(body) ? ' JSON has no NaN or Infinity.' : '';
    return { check: 'valid', text: `${where}: the reply is not a JSON object: ${body.slice(0, 80)}${hint}` };
  }
  const schema = typeof body === 'object' && body !== null && 'error' in body ? errorReply : endpoint.reply;
  const parsed = schema.safeParse(body);
  if (!parsed.success) return { check: 'valid', text: `${where}: ${explain(schema, body, parsed.error).join(' ')}` };
  const reply = parsed.data as Reply;
  const wrong = (['run', 'step'] as const).find((key) => reply[key] !== question[key]);
  if (!wrong) return { endpoint, question, reply, warnings: unknownKeyWarnings(endpoint, body), tookMs };
  const [found, wanted] = [reply[wrong], question[wrong]].map((value) => JSON.stringify(value));
  const text = `${where}: ${wrong} is ${found} in the reply, but ${wanted} in the request. The world ignores such a reply.`;
  return { check: 'echo', text };
}
