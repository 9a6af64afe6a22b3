import { type RunResult, resultOf } from '../analysis/run-result.ts';
import { snapshotOf, type ZoneSnapshot } from '../analysis/snapshot.ts';
import { rebuildTables, replayLog } from '../services/projector/replay.ts';
import { stepsSoFar } from '../shared/domain/open-end.ts';
import { InputError } from '../shared/errors.ts';

export interface ReplayOptions {
  /** Also rewrite the file's tables from its events. */
  readonly rebuild?: boolean;
  /** Stop when this many steps are done, and also give the state then. */
  readonly to?: number;
}

export interface ReplayResult extends RunResult {
  readonly zones?: readonly ZoneSnapshot[];
}

/** Checks every step of a run file against its hash, and returns the run's measures. It needs no solver or service. */
export async function replay(file: string, { rebuild, to }: ReplayOptions = {}): Promise<ReplayResult> {
  if (rebuild && to !== undefined) {
    throw new InputError(
      '--rebuild checks and rewrites the whole run, so it cannot stop at --to. Drop one of the two.',
    );
  }
  const { state, measures } = replayLog(file, to);
  if (to !== undefined && state.step !== to) {
    throw new InputError(`${file} has ${state.step} steps. Give --to a step from 0 to ${state.step}, not ${to}.`);
  }
  if (rebuild) await rebuildTables(file);
  const result = resultOf(file, state, measures);
  if (to !== undefined) return { ...result, zones: snapshotOf(state) };
  if (state.ended) return result;
  const unfinished = `The run is unfinished: this is ${stepsSoFar(state.step, state.settings)}. If it was stopped, carry on with mixfleet resume. If it was copied while it ran, its latest steps are in the original's -wal file: copy it again once the run has finished or stopped.`;
  return { ...result, warnings: [unfinished, ...result.warnings] };
}
