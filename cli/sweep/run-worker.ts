import { availableParallelism } from 'node:os';
import { SweepStreams } from '../../services/worker/queue/streams.ts';
import { work } from '../../services/worker/queue/work.ts';
import { connectNats } from '../../shared/bus/nats-bus.ts';
import { interruption } from '../interrupt.ts';
import { plain, say } from '../output.ts';
import { ENGINE, RUNNER_PROGRAM } from './engine.ts';

/** Works until it is interrupted, and then says how much it did. */
export async function runWorker(
  nats: string,
  processes = availableParallelism(),
): Promise<{ performed: number; failed: number }> {
  const signal = interruption();
  const counts = { performed: 0, failed: 0 };
  let lastLine = '';
  const note = (line: string): void => {
    if (line !== lastLine) say(plain(line));
    lastLine = line;
  };
  const bus = await connectNats(nats, { signal, onWait: (why) => note(`${why} Waiting for it.`) });
  try {
    const streams = await SweepStreams.open(bus.connection);
    note(`Ready for runs, ${processes} at a time.`);
    await work(streams, {
      program: RUNNER_PROGRAM,
      processes,
      version: ENGINE.version,
      signal,
      onStart: (key) => note(`Run ${key} started.`),
      onOutcome: (key, outcome) => {
        counts['result' in outcome ? 'performed' : 'failed']++;
        const how = 'result' in outcome ? `took ${outcome.result.seconds.toFixed(1)} s.` : `failed: ${outcome.error}`;
        note(`Run ${key} ${how}`);
      },
      onTrouble: (why) => note(`Waiting for NATS: ${why}`),
    });
    return counts;
  } finally {
    await bus.close();
  }
}
