import { DiscardPolicy, type StreamConfig } from '@nats-io/jetstream';
import { millis } from '@nats-io/transport-node';
import { InputError } from '../errors.ts';

/** A setting of JetStream's that stands in the way, by the name that the server's API gives it. */
export interface Flaw {
  readonly setting: string;
  /** Both as they are to be shown. */
  readonly is: string;
  readonly wanted: string;
  readonly harm: string;
}

/** One entry for each need: its flaw, or something falsy where the need is met. */
export type Flaws = readonly (Flaw | false | undefined)[];

/** A stream that somebody made or changed, and that cannot do its job. Waiting does not help. */
export class UnfitStream extends InputError {}

export function flaw<C>(config: C, setting: keyof C & string, wanted: unknown, harm: string): Flaw {
  return { setting, is: JSON.stringify(config[setting]), wanted: JSON.stringify(wanted) ?? 'nothing', harm };
}

export function inSeconds(nanoseconds: number): string {
  return `${millis(nanoseconds) / 1000} s`;
}

export function isBounded({ max_msgs, max_bytes }: StreamConfig): boolean {
  return max_msgs > 0 || max_bytes > 0;
}

/** What any of our streams needs: it takes a message and says so, keeps it when full, and lets it be removed. */
export function commonFlaws(config: StreamConfig): Flaws {
  return [
    config.sealed && flaw(config, 'sealed', false, 'it takes no messages'),
    config.mirror && flaw(config, 'mirror', undefined, 'it takes no messages of its own'),
    config.no_ack && flaw(config, 'no_ack', false, 'a sender never learns that a message is stored'),
    config.deny_purge && flaw(config, 'deny_purge', false, 'messages that have been read cannot be removed'),
    isBounded(config) &&
      config.discard !== DiscardPolicy.New &&
      flaw(config, 'discard', DiscardPolicy.New, 'unread messages are dropped at max_msgs or max_bytes'),
  ];
}

/** Names every flaw at once. `what` is such as "stream NAME", and `job` such as "hold live input". */
export function refuseFlaws(what: string, job: string, flaws: Flaws): void {
  const lines = flaws.flatMap((each) =>
    each ? [`Its ${each.setting} is ${each.is}, so ${each.harm}. Set it to ${each.wanted}.`] : [],
  );
  if (lines.length === 0) return;
  const otherwise = 'If the server does not allow the change, delete it. mixfleet makes its own when there is none.';
  throw new UnfitStream([`The ${what} cannot ${job}.`, ...lines, otherwise].join(' '));
}
