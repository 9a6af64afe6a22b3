import { type Bus, NoAnswer } from '../shared/bus/bus.ts';
import { call, errorFrom, listen } from '../shared/bus/calls.ts';
import { type RunStatus, STATUS_TOPIC, WORLD_STATUS } from '../shared/protocol/endpoints.ts';

const POLL_MS = 500;

/** Follows a run to its end, and returns its last status. Rejects if the run fails or the signal aborts. */
export function watchRun(
  bus: Bus,
  run: string,
  signal: AbortSignal,
  onStatus?: (status: RunStatus) => void,
): Promise<RunStatus> {
  signal.throwIfAborted();
  let finish = (): void => {};
  return new Promise<RunStatus>((resolve, reject) => {
    let latest: RunStatus | undefined;
    const hear = (status: RunStatus): void => {
      if (latest && (status.lastSeq < latest.lastSeq || JSON.stringify(status) === JSON.stringify(latest))) return;
      latest = status;
      try {
        onStatus?.(status);
      } catch (error) {
        reject(error);
      }
      if (status.failure) reject(errorFrom(status.failure));
      else if (status.phase === 'finished') resolve(status);
    };
    // Announcements can be lost, so the world is also asked. If it is away, the next poll tries again.
    const unheard = (error: unknown): void => (error instanceof NoAnswer ? undefined : reject(error));
    const poll = (): void => void call(bus, run, WORLD_STATUS, {}).then(hear, unheard);
    const timer = setInterval(poll, POLL_MS);
    const unsubscribe = listen(bus, run, STATUS_TOPIC, hear);
    const onAbort = (): void => reject(signal.reason);
    signal.addEventListener('abort', onAbort);
    finish = () => {
      clearInterval(timer);
      unsubscribe();
      signal.removeEventListener('abort', onAbort);
    };
    poll();
  }).finally(() => finish());
}
