import type { Database } from 'better-sqlite3';
import { BETWEEN_STEPS, type Logged } from '../domain/events.ts';
import { evolve } from '../domain/evolve.ts';
import { initialState, type WorldState } from '../domain/state.ts';
import { hashState } from '../domain/state-hash.ts';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { checksumOf, EventLog, parseRow } from './event-log.ts';
import { isSalvaged } from './salvaged-log.ts';

/** A run file whose log cannot be trusted past some step. */
export class DamagedRun extends InputError {
  /** How many steps from the start are intact. */
  readonly goodSteps: number;

  /** `state` is as far as the log could be read. */
  constructor(path: string, problem: string, state: WorldState | undefined) {
    const goodSteps = state?.step ?? 0;
    const at = Math.min(goodSteps, (state?.settings.steps ?? 0) - 1);
    const rest =
      goodSteps > 0
        ? `The last good step is ${goodSteps - 1}. Use another copy, or carry on from there with: mixfleet fork ${path} --at ${at} --out NEW.db`
        : 'No step is intact. Use another copy of the file if you have one.';
    super(`${path} ${problem}. ${rest}`);
    this.goodSteps = goodSteps;
  }
}

export interface FoldOptions {
  /** Sees each event after `RunStarted`, with the state before it. */
  readonly visit?: (logged: Logged, state: WorldState) => void;
  /** Stops once this many steps are done. What follows is not read, so it may be damaged. */
  readonly untilStep?: number;
}

/** Rebuilds the world's state from a run file, checking every row's checksum and every step's hash. */
export function foldLog(database: Database, { visit, untilStep }: FoldOptions = {}): WorldState {
  let state: WorldState | undefined;
  const cut = isSalvaged(database);
  const damaged = (problem: string): DamagedRun =>
    new DamagedRun(database.name, cut ? 'is cut short or damaged' : problem, state);
  // The tables follow the log, so they are counted first.
  const stepsInTables = cut ? 0 : countSteps(database);
  let last = { seq: 0, checksum: '', type: '' };
  try {
    for (const row of new EventLog(database).rows()) {
      if (row.seq !== last.seq + 1) throw damaged(`was altered: event ${last.seq + 1} is missing`);
      if (row.checksum !== checksumOf(last.checksum, row)) {
        throw damaged(`was altered: event ${row.seq} (${row.type}) does not match its checksum`);
      }
      last = row;
      const logged = parseRow(row);
      const { event } = logged;
      if (!state) {
        if (event.type !== 'RunStarted') throw damaged('was altered: it does not begin with RunStarted');
        state = initialState(event);
        continue;
      }
      if (event.type === 'StepEnded' && event.stateHash !== hashState(state)) {
        throw damaged(`was altered: the events of step ${state.step} do not give its recorded hash`);
      }
      visit?.(logged, state);
      evolve(state, event);
      if (state.step === untilStep) return state;
    }
  } catch (error) {
    if (error instanceof DamagedRun) throw error;
    throw damaged(
      `${codeOf(error) === 'SQLITE_CORRUPT' ? 'is cut short or damaged' : 'was altered'}: ${messageOf(error)}`,
    );
  }
  if (cut || !state || !BETWEEN_STEPS.includes(last.type)) {
    throw damaged('is cut short: its log ends inside a step');
  }
  if (stepsInTables > state.step)
    throw damaged(`is cut short: its tables have ${stepsInTables} steps, and its log fewer`);
  return state;
}

function countSteps(database: Database): number {
  try {
    return database.prepare('SELECT coalesce(max(step) + 1, 0) FROM steps').pluck().get() as number;
  } catch {
    return 0; // The log can do without the tables.
  }
}
