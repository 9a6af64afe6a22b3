import { once } from 'node:events';
import { OperatingError } from '../shared/errors.ts';

/** A signal that aborts on Ctrl-C or a request to terminate, so that the command can clean up before it exits. */
export function interruption(message = 'Interrupted.'): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => controller.abort(new OperatingError(message)));
  }
  return controller.signal;
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
