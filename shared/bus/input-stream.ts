// What a run's input stream is called, and what it must be like for no acknowledged input to be lost.
import { PersistMode, RetentionPolicy, StorageType, type StreamInfo } from '@nats-io/jetstream';
import { type NatsConnection, nanos } from '@nats-io/transport-node';
import { INPUT_TOPIC, subjectOf } from '../protocol/endpoints.ts';
import { LEAST_WINDOW } from './message-ids.ts';
import { commonFlaws, flaw, inSeconds, isBounded, refuseFlaws } from './stream-needs.ts';
import { isOurs } from './streams.ts';

/** The consumer of a world that died while reading expires after this long. */
export const READER_IDLE = nanos(10_000);

export interface InputStream {
  readonly name: string;
  readonly subject: string;
  /** A stream needs some subject. It has this one while it takes no input. */
  readonly closedSubject: string;
}

export function inputStreamOf(run: string): InputStream {
  const subject = subjectOf(run, INPUT_TOPIC);
  return { name: `mixfleet-input-${run}`, subject, closedSubject: `${subject}.sealed` };
}

/** Before 2.9.18, a node of a cluster that restarts replays any purge as one of every message that the stream then had. */
export function purgesTooMuch({ info }: NatsConnection): boolean {
  return Boolean(info?.cluster) && /^2\.([0-8]\.|9\.(\d|1[0-7])\b)/.test(info?.version ?? '');
}

/** From 2.10, a replicated stream that is full keeps the id of a message that it refuses, and takes a retry for a duplicate. */
export function remembersRefusedIds({ info }: NatsConnection): boolean {
  return Boolean(info?.cluster) && !/^2\.\d\./.test(info?.version ?? '');
}

/** Limits that refuse new messages lose none, so they pass. So does any number of replicas. */
export function requireFit(connection: NatsConnection, stream: InputStream, info: StreamInfo): void {
  const { config, state } = info;
  const canFillUp = isBounded(config) || config.max_msgs_per_subject > 0;
  const { name, subject, closedSubject } = stream;
  const idle = config.consumer_limits?.inactive_threshold ?? 0;
  refuseFlaws(`stream ${name}`, 'hold live input safely', [
    ...commonFlaws(config),
    config.retention !== RetentionPolicy.Limits &&
      flaw(config, 'retention', RetentionPolicy.Limits, 'consumers decide when input is dropped, and not the run'),
    config.storage !== StorageType.File &&
      flaw(config, 'storage', StorageType.File, 'input is lost when the server restarts'),
    config.persist_mode === PersistMode.Async &&
      flaw(config, 'persist_mode', PersistMode.Default, 'input is acknowledged before it is written'),
    config.max_age > 0 && {
      ...flaw(config, 'max_age', 0, 'input expires while the run is paused or down'),
      is: inSeconds(config.max_age),
    },
    config.max_msgs_per_subject > 0 &&
      !config.discard_new_per_subject &&
      flaw(config, 'max_msgs_per_subject', -1, 'new input pushes out input that is still unread'),
    // One that an earlier release made has the usual window, and its run must still resume.
    canFillUp &&
      config.num_replicas > 1 &&
      remembersRefusedIds(connection) &&
      !isOurs(info) &&
      config.duplicate_window > LEAST_WINDOW && {
        setting: 'duplicate_window',
        is: inSeconds(config.duplicate_window),
        wanted: inSeconds(LEAST_WINDOW),
        harm: 'input that it refused while full is acknowledged and dropped when it is sent again',
      },
    config.allow_rollup_hdrs && flaw(config, 'allow_rollup_hdrs', false, 'one message can erase all that is waiting'),
    config.allow_msg_ttl && flaw(config, 'allow_msg_ttl', false, 'input can expire before it is read'),
    // A stream that was made without subjects has its name for one.
    config.subjects?.some((each) => ![subject, closedSubject, name].includes(each)) &&
      flaw(config, 'subjects', [subject], 'other messages would be read as input and removed'),
    Boolean(config.sources?.length) && flaw(config, 'sources', undefined, 'input can arrive after the last step'),
    config.republish &&
      !['', '>'].includes(config.republish.src ?? '') && {
        ...flaw(config, 'republish', undefined, 'the stream cannot be closed for the last step'),
        wanted: 'nothing, or give it the src ">"',
      },
    config.deny_delete &&
      purgesTooMuch(connection) &&
      flaw(config, 'deny_delete', false, 'this version of the server cannot safely remove input that has been read'),
    config.max_consumers > 0 &&
      state.consumer_count >= config.max_consumers &&
      flaw(config, 'max_consumers', -1, 'its other consumers leave the run no room to read'),
    idle > 0 &&
      idle < READER_IDLE && {
        setting: 'consumer_limits.inactive_threshold',
        is: inSeconds(idle),
        wanted: `${inSeconds(READER_IDLE)} or more`,
        harm: "the run's consumer is refused",
      },
  ]);
}
