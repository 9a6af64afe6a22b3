import { availableParallelism } from 'node:os';
import { ENGINE, RUNNER_PROGRAM } from '../runtime/sweep/engine.ts';
import { SweepStreams } from '../services/worker/queue/streams.ts';
import { work } from '../services/worker/queue/work.ts';
import { connectNats } from '../shared/bus/nats-bus.ts';

export interface WorkerOptions {
  readonly nats: string;
  /** Runs at a time. The default is one for each core. */
  readonly jobs?: number;
  readonly signal: AbortSignal;
  onNote?(line: string): void;
}

/** Performs the runs that sweeps queue until the signal aborts, and then says how many it did. */
export async function worker(options: WorkerOptions): Promise<{ performed: number; failed: number }> {
  const { nats, jobs: processes = availableParallelism(), signal } = options;

  let lastLine = '';
  const note = (line: string): void => {
    if (line !== lastLine) options.onNote?.(line);
    lastLine = line;
  };
  const bus = await connectNats(nats, { signal, onWait: (why) => note(`${why} Waiting for it.`) });
  try {
    const streams = await SweepStreams.open(bus);
    note(`Ready for runs, ${processes} at a time.`);
    return await work(streams, { program: RUNNER_PROGRAM, processes, version: ENGINE.version, signal, note });
  } finally {
    await bus.close();
  }
}
