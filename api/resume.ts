import * as z from 'zod';
import type { RunResult } from '../analysis/run-result.ts';
import { type ModelOptions, requireModels, splitModels, storedModules } from '../runtime/models.ts';
import { PLAY_OPTIONS, type PlayOptions, playRun } from '../runtime/play-run.ts';
import { withInputIfPaced } from '../runtime/prepare-run.ts';
import { changeSettings, repeatSwaps } from '../services/world/changes.ts';
import { evolve } from '../shared/domain/evolve.ts';
import { entriesFrom } from '../shared/domain/script.ts';
import { InputError } from '../shared/errors.ts';
import { differingSettings } from '../shared/scenario/settings.ts';
import { requireTables } from '../shared/store/derived-tables.ts';
import { EventLog } from '../shared/store/event-log.ts';
import { foldLog } from '../shared/store/fold-log.ts';
import { openForWriting, readRunFile, writeFailure } from '../shared/store/run-file.ts';
import { lockRun } from '../shared/store/run-lock.ts';
import { validate } from '../shared/validate.ts';

export interface ResumeOptions extends ModelOptions, PlayOptions {}

/** Carries a stopped run on from its last stored step. Settings that are given change from there. */
export async function resume(file: string, options: ResumeOptions = {}): Promise<RunResult> {
  validate(z.strictObject(PLAY_OPTIONS), options, 'Options of resume');
  const state = readRunFile(file, foldLog);
  readRunFile(file, requireTables);
  const { settings: given, own } = splitModels(options);
  if (state.ended && Object.keys(differingSettings(state.settings, given)).length > 0) {
    throw new InputError(`${file} has finished, so its settings cannot change. Use "mixfleet fork" to branch from it.`);
  }
  const wanted = state.ended ? {} : { paused: false, ...withInputIfPaced(given) };
  // What the user gives now comes after a swap that a fork has yet to repeat, and so wins over it.
  const repeated = state.ended ? [] : repeatSwaps(state);
  for (const event of repeated) evolve(state, event);
  const changes = [...repeated, ...changeSettings(state, wanted)];
  const settings = { ...state.settings, ...wanted };
  if (!state.ended) {
    const swaps = entriesFrom(state.script, state.step).map((later) => later.settings);
    for (const path of storedModules([settings, ...swaps], given)) options.onModule?.(path);
    await requireModels(state.scenario, settings, own);
  }

  const write = async (): Promise<void> => {
    const unlock = lockRun(file);
    try {
      const database = await openForWriting(file);
      try {
        const resumed = { type: 'WorldResumed', at: new Date().toISOString() } as const;
        // The run may have gone on since it was read, so the step is read again under the lock.
        if (changes.length > 0) new EventLog(database).append(foldLog(database).step, [resumed, ...changes]);
      } catch (error) {
        throw writeFailure(file, error);
      } finally {
        database.close();
      }
    } finally {
      unlock();
    }
  };
  return playRun(file, { run: state.run, scenario: state.scenario, settings, own, resumed: state, write }, options);
}
