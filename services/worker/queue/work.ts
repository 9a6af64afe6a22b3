import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import { InputError, messageOf, OperatingError } from '../../../shared/errors.ts';
import { settingsSchema } from '../../../shared/scenario/settings.ts';
import { validate } from '../../../shared/validate.ts';
import { type Outcome, type PackedScenario, readIfValid, requireSelfContained } from '../job.ts';
import { inLanes, type Runner, withRunners } from '../runner.ts';
import { SILENCE_MS, type SweepStreams, type Ticket, ticketSchema } from './streams.ts';

const WAIT_MS = 1000;
const MOST_DELIVERIES = 10;

interface WorkOptions {
  /** The script of a runner's process. */
  readonly program: string;
  readonly processes: number;
  readonly version: string;
  readonly signal: AbortSignal;
  note(line: string): void;
}

/** Takes the runs of any sweep from the queue until the signal aborts. Unfinished runs then go back. */
export async function work(
  streams: SweepStreams,
  options: WorkOptions,
): Promise<{ performed: number; failed: number }> {
  const { version, note } = options;
  const counts = { performed: 0, failed: 0 };
  let scenario: PackedScenario | undefined;

  /** Undefined if the sweep has taken its scenario away. One that still wants the run queues it again. */
  async function perform(ticket: Ticket, runner: Runner, signal: AbortSignal): Promise<Outcome | undefined> {
    const own = scenario?.id === ticket.scenario.id ? scenario : await streams.scenarioOf(ticket);
    if (!own) return undefined;
    scenario = own;
    try {
      const settings = validate(settingsSchema, ticket.settings, 'The worker cannot use these settings');
      requireSelfContained(settings);
      note(`Run ${ticket.key} started.`);
      return await runner.run(own, settings, signal);
    } catch (error) {
      if (error instanceof InputError) return { error: error.message };
      throw error;
    }
  }

  async function take(message: JsMsg, runner: Runner, signal: AbortSignal): Promise<void> {
    const ticket = readIfValid(ticketSchema, () => Buffer.from(message.data).toString());
    if (!ticket) return message.ack();
    if (ticket.version !== version) {
      // A sweep that is still running queues it again, for a worker of its own version.
      message.ack();
      return note(
        `Skipping the runs of a sweep of mixfleet ${ticket.version}, as this worker is ${version}. If that sweep is still running, install the same version on both.`,
      );
    }
    // The run is in another process, so this one is always free to say that it lives.
    const heartbeat = setInterval(() => message.working(), SILENCE_MS / 8);
    try {
      const outcome =
        message.info.deliveryCount > MOST_DELIVERIES
          ? { error: `Workers took it ${MOST_DELIVERIES} times, and none finished it.` }
          : await perform(ticket, runner, signal);
      if (outcome) await streams.put('results', ticket.sweep, ticket.key, JSON.stringify(outcome));
      message.ack();
      if (!outcome) return;
      counts['result' in outcome ? 'performed' : 'failed']++;
      const how = 'result' in outcome ? `took ${outcome.result.seconds.toFixed(1)} s.` : `failed: ${outcome.error}`;
      note(`Run ${ticket.key} ${how}`);
    } catch (error) {
      message.nak();
      throw error;
    } finally {
      clearInterval(heartbeat);
    }
  }

  const lane = async (runner: Runner, signal: AbortSignal): Promise<void> => {
    let consumer: Consumer | undefined;
    while (!signal.aborted) {
      try {
        consumer ??= await streams.create();
        // A node that dies never says that the wait has expired.
        const overdue = sleep(SILENCE_MS, null, { ref: false });
        const message = await Promise.race([consumer.next({ expires: WAIT_MS }), overdue]);
        if (message) await take(message, runner, signal);
      } catch (error) {
        if (signal.aborted) return;
        if (error instanceof OperatingError) throw error;
        note(`Waiting for NATS: ${messageOf(error)}`);
        consumer = undefined;
        await sleep(WAIT_MS);
      }
    }
  };
  await withRunners(options.program, options.processes, (runners) => inLanes(runners, options.signal, lane));
  return counts;
}
