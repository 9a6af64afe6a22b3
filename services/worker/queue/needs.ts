// What the queue needs of streams that an operator made. A sweep queues again what a server loses, so memory storage will do.
import { type ConsumerConfig, RetentionPolicy, type StreamConfig } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { commonFlaws, flaw, inSeconds, refuseFlaws } from '../../../shared/bus/stream-needs.ts';

const JOB = "serve a sweep's queue";
const LEAST_AGE = nanos(3_600_000);

interface ShelfNeeds {
  readonly subject: string;
  readonly retention: RetentionPolicy;
  readonly messageBytes: number;
}

export function requireFitShelf(config: StreamConfig, { subject, retention, messageBytes }: ShelfNeeds): void {
  const harms =
    retention === RetentionPolicy.Workqueue
      ? config.retention !== retention && 'a run that a worker has given up may still seem to be queued'
      : config.retention === RetentionPolicy.Interest && 'its messages are dropped as they arrive';
  refuseFlaws(`stream ${config.name}`, JOB, [
    ...commonFlaws(config),
    harms && flaw(config, 'retention', retention, harms),
    !config.subjects?.includes(subject) && flaw(config, 'subjects', [subject], "the sweep's messages may miss it"),
    config.subject_transform && flaw(config, 'subject_transform', undefined, 'its messages cannot be found again'),
    config.max_age > 0 &&
      config.max_age < LEAST_AGE && {
        setting: 'max_age',
        is: inSeconds(config.max_age),
        wanted: `0, or to ${inSeconds(LEAST_AGE)} or more`,
        harm: 'messages can expire before a worker is done with them',
      },
    config.max_msg_size > 0 &&
      config.max_msg_size < messageBytes &&
      flaw(config, 'max_msg_size', messageBytes, "some of a sweep's messages do not fit"),
  ]);
}

export function requireFitConsumer(stream: string, config: ConsumerConfig): void {
  refuseFlaws(`consumer ${config.durable_name} of the stream ${stream}`, JOB, [
    (config.max_deliver ?? -1) > 0 && flaw(config, 'max_deliver', -1, "a dead worker's run may never go to another"),
    Boolean(config.deliver_subject) && flaw(config, 'deliver_subject', undefined, 'workers cannot ask it for runs'),
  ]);
}
