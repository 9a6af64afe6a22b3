import type { Bus } from '../../shared/bus/bus.ts';
import { type Patience, untilAnswered } from '../../shared/bus/calls.ts';
import type { Mail } from '../../shared/bus/inbox.ts';
import { inboxOf } from '../../shared/bus/inbox-of.ts';
import { checkInputs } from '../../shared/domain/check-input.ts';
import type { City } from '../../shared/domain/city.ts';
import type { Input, Rejection } from '../../shared/domain/events.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Receipt } from '../../shared/protocol/inputs.ts';
import type { InputIndex } from '../../shared/store/input-index.ts';
import { byDeadline } from './clock.ts';

/** The input of one step. */
export interface Delivery {
  readonly inputs: Input[];
  readonly rejected: Rejection[];
  readonly duplicates: string[];
}

/** Reads a run's inbox. A message leaves it only after the log has its inputs, and ids weed out what comes again. */
export class Intake {
  readonly #bus: Bus;
  readonly #run: string;
  readonly #index: InputIndex;
  readonly #onWait: (why: string | null) => void;
  #isNewRun: boolean;
  #opened = false;
  #inUse = false;
  #drained = false;
  #refusal: InputError | undefined;
  #reading: Promise<Mail | null> | undefined;
  #opening: Promise<unknown> = Promise.resolve();
  #delivered: Mail | null = null;
  #discarding: Promise<unknown> = Promise.resolve();

  constructor(bus: Bus, run: string, index: InputIndex, isNewRun: boolean, onWait: (why: string | null) => void) {
    this.#bus = bus;
    this.#run = run;
    this.#index = index;
    this.#isNewRun = isNewRun;
    this.#onWait = onWait;
  }

  /** Whether the inbox may be acknowledging input, which some step must then take. */
  get inUse(): boolean {
    return this.#inUse;
  }

  /** Starts taking input. If NATS is away, the next reading tries again. */
  async open(): Promise<void> {
    if (this.#opened) return;
    await (await inboxOf(this.#bus, this.#run)).open(this.#isNewRun);
    this.#isNewRun = false;
    this.#inUse = true;
    this.#drained = false;
    this.#opened = true;
  }

  /** For a run that is starting or paused, and reads nothing. Opening again also checks the stream, and adds replicas. */
  async keepOpen(): Promise<void> {
    const wasOpen = this.#opened;
    this.#opened = false;
    this.#opening = this.open().catch((error) => this.#keepRefusal(error));
    if (!wasOpen) await this.#opening;
    if (this.#refusal) throw this.#refusal;
  }

  /** What has arrived. A reading that misses the deadline goes on, and is delivered in a later step. */
  async take(deadlineMs: number, signal: AbortSignal): Promise<readonly unknown[]> {
    this.#reading ??= this.#read().catch((error) => {
      this.#opened = false;
      this.#reading = undefined;
      this.#keepRefusal(error);
      this.#onWait(messageOf(error));
      return null;
    });
    this.#delivered = await byDeadline(this.#reading, deadlineMs, signal);
    if (this.#refusal) throw this.#refusal;
    return this.#delivered?.messages ?? [];
  }

  /** For the last step: closes the inbox and reads all of it, as nothing acknowledged may be left out. */
  takeLast(patience: Patience): Promise<readonly unknown[]> {
    return untilAnswered(() => this.#drain(), patience);
  }

  /** The same for a run that goes on without input. If NATS is away, the next step tries again. */
  async takeRest(): Promise<readonly unknown[]> {
    try {
      const messages = await this.#drain();
      this.#onWait(null);
      return messages;
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.#onWait(messageOf(error));
      return [];
    }
  }

  /** To be called once the step is stored. */
  async done(): Promise<void> {
    if (this.#delivered) {
      this.#discarding = this.#delivered.discard().catch(() => {}); // They come again, as duplicates.
      [this.#reading, this.#delivered] = [undefined, null];
    }
    if (!this.#drained) return;
    this.#inUse = false;
    this.#drained = false;
    await (await inboxOf(this.#bus, this.#run)).remove().catch(() => {});
  }

  sort(messages: readonly unknown[], repeated: readonly Input[], state: WorldState, city: City): Delivery {
    const delivery: Delivery = { inputs: [], rejected: [], duplicates: [] };
    const seen = new Set<string>();
    const lineup = lineupOf(state);
    const possible = repeated.filter((input) => input.type === 'request' || lineup.has(input.vehicle));
    for (const input of [
      ...possible,
      ...messages.flatMap((message) => checkInputs(message, city, lineup, state.step)),
    ]) {
      if ('reason' in input) delivery.rejected.push(input);
      else if (seen.has(input.id) || this.#index.has(input.id)) delivery.duplicates.push(input.id);
      else {
        seen.add(input.id);
        delivery.inputs.push(input);
      }
    }
    return delivery;
  }

  async #drain(): Promise<readonly unknown[]> {
    await this.#opening;
    await this.#reading;
    await this.#discarding;
    [this.#reading, this.#delivered] = [undefined, null];
    await this.open();
    this.#opened = false;
    const messages = await (await inboxOf(this.#bus, this.#run)).drain();
    this.#drained = true;
    return messages;
  }

  /** Trouble with NATS passes, but a stream that could lose input ends the run. */
  #keepRefusal(error: unknown): void {
    if (error instanceof InputError) this.#refusal = error;
  }

  async #read(): Promise<Mail> {
    await this.#discarding;
    await this.open();
    const mail = await (await inboxOf(this.#bus, this.#run)).peek(LIMITS.requestsPerStep);
    this.#onWait(null);
    return mail;
  }
}

export function receiptsFor({ inputs, rejected, duplicates }: Delivery, firstRequest: number): Receipt[] {
  let request = firstRequest;
  return [
    ...inputs.map(
      ({ id, type }): Receipt => ({ id, outcome: 'taken', ...(type === 'request' && { request: request++ }) }),
    ),
    ...duplicates.map((id): Receipt => ({ id, outcome: 'duplicate' })),
    ...rejected.map(({ id, reason }): Receipt => ({ id, outcome: 'rejected', reason })),
  ];
}
