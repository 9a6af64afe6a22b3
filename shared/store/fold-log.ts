import type { Database } from 'better-sqlite3';
import type { Changes } from '../domain/changes-of.ts';
import { BETWEEN_STEPS, type Logged } from '../domain/events.ts';
import { foldEvent } from '../domain/evolve.ts';
import { plannedSteps } from '../domain/open-end.ts';
import type { WorldState } from '../domain/state.ts';
import { hashState } from '../domain/state-hash.ts';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { stepsInTables } from './derived-tables.ts';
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
    // A fork is unpaced, and ends where an open-ended parent does, unless it is told otherwise.
    const open = state && plannedSteps(state.settings) === null ? ' --open-end' : '';
    const pace = state?.settings.pace ? ` --pace ${state.settings.pace}` : '';
    const rest =
      goodSteps > 0
        ? `The last good step is ${goodSteps - 1}. Use another copy, or carry on from there with: mixfleet fork ${path} --at ${at} --out NEW.db${open}${pace}`
        : 'No step is intact. Use another copy of the file if you have one.';
    super(`${path} ${problem}. ${rest}`);
    this.goodSteps = goodSteps;
  }
}

/** Sees each event after `RunStarted`, with the state before it. */
export type Visit = (logged: Logged, state: WorldState, changes: Changes) => void;

export interface FoldOptions {
  readonly visit?: Visit;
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
  const tableSteps = cut ? 0 : countSteps(database);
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
      if (state && event.type === 'StepEnded' && event.stateHash !== hashState(state)) {
        throw damaged(`was altered: the events of step ${state.step} do not give its recorded hash`);
      }
      state = foldEvent(state, event, visit && ((_, before, changes) => visit(logged, before, changes)));
      if (state.step === untilStep && event.type !== 'RunStarted') return state;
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
  if (tableSteps > state.step) throw damaged(`is cut short: its tables have ${tableSteps} steps, and its log fewer`);
  if (state.step >= state.settings.steps && !state.ended) throw damaged('is cut short: its log lacks RunEnded');
  return state;
}

/** Checks the checksums alone, which is many times faster than a fold. Only a file that fails is folded, to say why. */
export function requireUnaltered(database: Database): void {
  if (!looksWhole(database)) foldLog(database);
}

function looksWhole(database: Database): boolean {
  const tableSteps = countSteps(database);
  let [checksum, steps] = ['', 0];
  try {
    for (const row of new EventLog(database).rows()) {
      checksum = checksumOf(checksum, row);
      if (row.checksum !== checksum) return false;
      if (row.type === 'StepEnded') steps++;
    }
  } catch {
    return false;
  }
  return checksum !== '' && steps >= tableSteps;
}

function countSteps(database: Database): number {
  try {
    return stepsInTables(database);
  } catch {
    return 0; // The log can do without the tables.
  }
}
