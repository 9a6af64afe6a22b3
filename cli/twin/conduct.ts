import { call, untilAnswered } from '../../shared/bus/calls.ts';
import { PROJECTOR_MEASURES, type RunStatus } from '../../shared/protocol/endpoints.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { settle } from '../../shared/store/run-file.ts';
import { spawnService } from './service-process.ts';
import { SERVICE_NAMES, type ServiceName, type ServiceSetup, type Stoppable, startService } from './services.ts';
import type { Transport } from './transport.ts';
import { watchRun } from './watch.ts';

export interface ConductOptions {
  /** Stops the run. The steps done so far stay in its file. */
  readonly signal?: AbortSignal;
  /** Hears of each step, and of a service that keeps the run waiting. */
  readonly onProgress?: (status: RunStatus) => void;
}

/** Starts the services for a run file, waits for the run's end, and stops them all, whatever happens. */
export async function conduct(
  { bus, url }: Transport,
  setup: ServiceSetup & { readonly file: string },
  options: ConductOptions,
): Promise<{ status: RunStatus; measures: Measures }> {
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])]);
  const started: Stoppable[] = [];
  const start = async (name: ServiceName): Promise<void> => {
    // A model given as an object cannot move to another process, so its service stays in this one.
    const staysHere = (name === 'controller' || name === 'drivers') && setup[name];
    if (url === null || staysHere) {
      started.push(await startService(name, bus, setup));
      return bus.flush();
    }
    const child = spawnService(name, url, setup, (error) => failed.abort(error));
    started.push(child);
    return child.ready;
  };
  try {
    const others = SERVICE_NAMES.filter((name) => name !== 'world').map(start);
    await Promise.allSettled(others);
    await Promise.all(others);
    signal.throwIfAborted();
    await start('world');
    const status = await watchRun(bus, setup.run, signal, options.onProgress);
    const ask = (): Promise<{ measures: Measures }> =>
      call(bus, setup.run, PROJECTOR_MEASURES, { throughSeq: status.lastSeq });
    return { status, measures: (await untilAnswered(ask, { signal })).measures };
  } finally {
    await Promise.all(started.reverse().map((service) => service.stop()));
    settle(setup.file);
  }
}
