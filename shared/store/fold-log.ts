import type { Database } from 'better-sqlite3';
import { BETWEEN_STEPS, type Logged } from '../domain/events.ts';
import { evolve } from '../domain/evolve.ts';
import { initialState, type WorldState } from '../domain/state.ts';
import { hashState } from '../domain/state-hash.ts';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { checksumOf, EventLog, parseRow } from './event-log.ts';

/** A run file whose log cannot be trusted past some step. */
export class DamagedRun extends InputError {
  /** How many steps from the start are intact. */
  readonly goodSteps: number;

  constructor(path: string, problem: string, goodSteps: number) {
    const good = goodSteps > 0 ? `The last good step is ${goodSteps - 1}` : 'No step is intact';
    super(`${path} ${problem}. ${good}. Use another copy of the file if you have one.`);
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
  const damaged = (problem: string): DamagedRun => new DamagedRun(database.name, problem, state?.step ?? 0);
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
      if (state.step === untilStep) break;
    }
  } catch (error) {
    if (error instanceof DamagedRun) throw error;
    throw damaged(
      `${codeOf(error) === 'SQLITE_CORRUPT' ? 'is cut short or damaged' : 'was altered'}: ${messageOf(error)}`,
    );
  }
  if (!state || !BETWEEN_STEPS.includes(last.type)) {
    throw damaged('is cut short: its log ends inside a step');
  }
  return state;
}
