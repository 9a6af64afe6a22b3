import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { call, errorFrom, failureFrom, untilAnswered } from '../shared/bus/calls.ts';
import { connectNats, type NatsBus } from '../shared/bus/nats-bus.ts';
import { InputError, messageOf, OperatingError, RunInUse } from '../shared/errors.ts';
import { WORLD_STATUS } from '../shared/protocol/endpoints.ts';
import { PING_MS, ROLES } from '../shared/protocol/lanes.ts';
import { warmUpSooner } from './engine.ts';
import { interruption, untilAborted } from './interrupt.ts';
import type { Monitor } from './monitor.ts';
import type { ChildReport } from './service-process.ts';
import { readsFile, type SetupOptions, setUp } from './service-setup.ts';
import { inLaneUnlessPlugIn, type ServiceName, type Stoppable, startService } from './start-service.ts';

const POLL_MS = 500;

export interface HostOptions extends SetupOptions {
  readonly nats: string;
  readonly metricsPort?: number;
  readonly stayUp?: boolean;
}

/** Gives this process to one service, until it fails, is told to stop, or the run that started it is gone. */
export async function hostService(name: ServiceName, options: HostOptions): Promise<void> {
  const isChild = process.send !== undefined && process.env.MIXFLEET_CHILD === '1';
  await (isChild ? hostAsChild(name, options) : hostAlone(name, options));
}

/** Says nothing itself: the parent hears of all that matters. */
async function hostAsChild(name: ServiceName, options: HostOptions): Promise<void> {
  const orphaned = new AbortController();
  if (process.connected) process.once('disconnect', () => orphaned.abort());
  else orphaned.abort();
  process.on('uncaughtExceptionMonitor', (error) => void tellParent({ crash: messageOf(error) }));
  const interrupted = interruption();
  interrupted.addEventListener('abort', () => void tellParent({ stopping: true }));
  try {
    await serve(name, options, AbortSignal.any([interrupted, orphaned.signal]));
  } catch (error) {
    await tellParent({ failure: failureFrom(error) });
    process.exitCode = 1;
  }
  if (process.connected) process.disconnect();
}

function tellParent(report: ChildReport): Promise<unknown> {
  return new Promise((resolve) => (process.connected ? process.send?.(report, resolve) : resolve(null)));
}

/** Logs in JSON, and exits on a failure so that whatever supervises it can start it again. */
async function hostAlone(name: ServiceName, options: HostOptions): Promise<void> {
  const signal = interruption();
  const monitor = new (await import('./monitor.ts')).Monitor(name);
  try {
    if (options.metricsPort !== undefined) await monitor.listen(options.host, options.metricsPort);
    await serve(name, options, signal, monitor);
    monitor.log.info('Stopped.');
  } catch (error) {
    monitor.log.error(error instanceof OperatingError ? {} : { err: error }, messageOf(error));
    process.exitCode = error instanceof InputError ? 2 : 1;
    if (options.stayUp && error instanceof InputError && !(error instanceof RunInUse)) {
      monitor.fail(error.message);
      await sleep(2 ** 31 - 1, undefined, { signal }).catch(() => {});
    }
  } finally {
    monitor.close();
  }
}

async function serve(name: ServiceName, options: HostOptions, signal: AbortSignal, monitor?: Monitor): Promise<void> {
  const stopped = untilAborted(signal);
  const setup = await setUp(name, options, (text) => monitor?.log.info(text));
  const bus = await connectNats(options.nats, { signal, onWait: (why) => monitor?.waiting(why) }).catch((error) => {
    if (!signal.aborted) throw error;
  });
  if (!bus) return;
  let service: (Stoppable & { readonly failed?: Promise<unknown> }) | undefined;
  try {
    monitor?.watchBus(bus);
    while (monitor && readsFile(name) && !existsSync(setup.file as string) && !signal.aborted) {
      monitor.waiting(`The run file ${setup.file} does not exist yet.`);
      await sleep(POLL_MS);
    }
    if (signal.aborted) return;
    if (!monitor) bus.denials.onDenied = (why) => void bus.abandon(new OperatingError(why));
    service = await startService(name, bus, inLaneUnlessPlugIn(setup, monitor ? 'stock' : 'own'));
    if (!monitor) warmUpSooner();
    const failures = [
      bus.closed(),
      ...(service.failed ? [service.failed] : []),
      ...(monitor && name === 'world' ? [worldFailure(bus, setup.file as string, monitor)] : []),
    ];
    // A denial comes before the server's answer to the flush, but is handed on a moment later.
    const ready = bus
      .flush()
      .then(() => sleep(0))
      .then(() => (monitor ? monitor.ready() : tellParent({ ready: true })));
    ready.catch(() => {}); // It fails only once the connection is closed.
    await Promise.race([stopped, Promise.race(failures).then((error) => Promise.reject(error))]);
  } finally {
    await service?.stop();
    await bus.close();
    // The world must find the place empty before a program that is started next takes it.
    if (signal.aborted && ROLES.some((role) => role === name) && (monitor || process.connected))
      await sleep(2.5 * PING_MS);
  }
}

/** Passes the world's status to the monitor until the bus closes, and resolves with the reason if the run fails. */
async function worldFailure(bus: NatsBus, file: string, monitor: Monitor): Promise<Error> {
  const run = (await import('../shared/store/run-file.ts')).runIdOf(file);
  for (; ; await sleep(POLL_MS, undefined, { ref: false })) {
    const status = await untilAnswered(() => call(bus, run, WORLD_STATUS, {})).catch((error) => {
      if (bus.connection.isClosed()) throw error;
    });
    if (!status) continue; // The question was denied, which the monitor reports.
    monitor.hear(status);
    if (status.failure) return errorFrom(status.failure);
  }
}
