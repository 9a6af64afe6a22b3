import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { JetStreamApiError, type JetStreamClient, type JetStreamManager, type StreamConfig } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';

/** The shortest window that a server allows. */
const LEAST_WINDOW_MS = 100;
export const LEAST_WINDOW = nanos(LEAST_WINDOW_MS);
const MOST_PROBES = 50;

/**
 * A stream acknowledges and drops a message whose `Nats-Msg-Id` it has lately seen, even after a purge. This makes it
 * forget them, by shortening its window for a moment. It leaves up to two `filler` messages on the stream's first subject.
 */
export async function forgetMessageIds(
  client: JetStreamClient,
  { streams }: JetStreamManager,
  { name, subjects, duplicate_window }: StreamConfig,
  filler: string,
): Promise<void> {
  // Ids expire oldest first, so all the others are gone once this one is. A full stream refuses it, and tells us nothing.
  const msgID = randomUUID();
  const isRemembered = (): Promise<boolean> =>
    client.publish(subjects[0], filler, { msgID }).then(
      ({ duplicate }) => duplicate,
      (error) => (error instanceof JetStreamApiError ? false : Promise.reject(error)),
    );
  await isRemembered();
  try {
    await streams.update(name, { duplicate_window: LEAST_WINDOW });
    for (let probes = 0; probes < MOST_PROBES; probes++) {
      await sleep(2 * LEAST_WINDOW_MS);
      if (!(await isRemembered())) return;
    }
    throw new Error("the stream still has an earlier run's message ids");
  } finally {
    await streams.update(name, { duplicate_window });
  }
}
