import { rebuildTables, replayLog } from '../../services/projector/replay.ts';
import { type RunResult, resultOf } from './result.ts';

export interface ReplayOptions {
  /** Also rewrite the file's tables from its events. */
  readonly rebuild?: boolean;
}

/** Checks every step of a run file against its hash, and returns the run's measures. It needs no solver or service. */
export async function replay(file: string, options: ReplayOptions = {}): Promise<RunResult> {
  const { state, measures } = replayLog(file);
  if (options.rebuild) await rebuildTables(file);
  return resultOf(file, state, measures);
}
