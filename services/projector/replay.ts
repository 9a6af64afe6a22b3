import type { Logged } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { resetTablesSql } from '../../shared/store/derived-tables.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { openForRescue, openForWriting, settle, writeFailure } from '../../shared/store/run-file.ts';
import { lockRun } from '../../shared/store/run-lock.ts';
import { Ledger } from './ledger.ts';
import { Projection } from './projection.ts';

/** Checks a run file and computes its measures from the events alone. The file is not changed. */
export function replayLog(
  path: string,
  untilStep?: number,
  alsoVisit?: (logged: Logged) => void,
): { state: WorldState; measures: Measures } {
  const database = openForRescue(path);
  try {
    const ledger = new Ledger();
    const state = foldLog(database, {
      untilStep,
      visit: (logged, before, changes) => {
        ledger.apply(logged.event, before, changes);
        alsoVisit?.(logged);
      },
    });
    return { state, measures: ledger.measures(state) };
  } finally {
    database.close();
  }
}

/** Empties the derived tables and fills them again from the events, in one transaction. */
export async function rebuildTables(path: string): Promise<void> {
  const unlock = lockRun(path);
  try {
    const database = await openForWriting(path);
    try {
      const log = new EventLog(database);
      const reset = await resetTablesSql(database);
      database.transaction(() => {
        database.exec(reset);
        const projection = new Projection(database);
        for (const page of log.pages()) {
          projection.take(page);
          for (const { step, event } of page) if (event.type === 'InputsTaken') log.inputs.add(step, event);
        }
      })();
    } catch (error) {
      throw writeFailure(path, error);
    } finally {
      database.close();
    }
    await settle(path);
  } finally {
    unlock();
  }
}
