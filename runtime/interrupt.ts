import { once } from 'node:events';
import { OperatingError } from '../shared/errors.ts';
import { endPlugIns } from '../shared/plug-ins/registry.ts';

/** A signal that aborts on Ctrl-C or a request to terminate, so that the command can clean up before it exits. */
export function interruption(message = 'Interrupted.'): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => controller.abort(new OperatingError(message)));
  }
  // Not every wait for a model heeds the signal, and a stuck model would never end it.
  controller.signal.addEventListener('abort', () => void endPlugIns(controller.signal.reason));
  return controller.signal;
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
