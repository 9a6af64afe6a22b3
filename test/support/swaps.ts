import type { RunOptions, Settings } from '../../index.ts';
import { pausedTwin } from './live.ts';
import type { KeptRun } from './run-file.ts';

/** Plays a live twin to its end, and gives it each swap while it is paused before the step that the swap names. */
export async function runWithSwaps(options: RunOptions, swaps: [step: number, Partial<Settings>][]): Promise<KeptRun> {
  const twin = await pausedTwin({ ...options, settings: { ...options.settings, liveInput: false } });
  let step = 0;
  for (const [at, settings] of swaps.toSorted(([a], [b]) => a - b)) {
    for (; step < at; step++) await twin.step();
    await twin.control({ settings });
  }
  await twin.control({ settings: { paused: false } });
  return twin.result as Promise<KeptRun>;
}
