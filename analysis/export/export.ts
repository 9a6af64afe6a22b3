import type { Database } from 'better-sqlite3';
import type { Logged } from '../../shared/domain/events.ts';
import type { Itinerary } from '../../shared/domain/itinerary.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { OperatingError } from '../../shared/errors.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { parseRow } from '../../shared/store/event-log.ts';
import { foldLog, type Visit } from '../../shared/store/fold-log.ts';
import { firstEvent } from '../../shared/store/queries.ts';
import { openForRescue } from '../../shared/store/run-file.ts';
import { TABLES } from '../../shared/store/tables.ts';
import { Draft } from './draft.ts';
import { pathFeatures, settledBy } from './paths.ts';
import { RowStream } from './row-stream.ts';
import { csvFile, parquetFile } from './table-files.ts';
import type { Format, TableName, Target } from './targets.ts';

export interface Written extends Target {
  /** Rows, events or features. */
  readonly rows: number;
}

/** Takes each event with the state before it, and at the end says how many rows it wrote. */
interface Writer {
  readonly take?: Visit;
  end(state: WorldState): number;
}

/**
 * Writes the files in one pass over the log, which it checks as a replay does. The tables of the run file are not read,
 * so they may lag. No file appears unless all are complete.
 */
export function exportLog(
  path: string,
  choose: (scenario: Scenario) => readonly Target[],
): { state: WorldState; files: Written[] } {
  const database = openForRescue(path);
  const drafts: Draft[] = [];
  try {
    const { scenario } = foldLog(database, { untilStep: 0 });
    const targets = choose(scenario);
    const rows = new RowStream();
    const writers = targets.map(({ what, format, file }) => {
      const draft = new Draft(file);
      drafts.push(draft);
      if (what === 'events') return eventWriter(draft, database);
      if (what === 'paths') return pathWriter(draft, scenario);
      if (what === 'problem') throw new Error('A planning problem is not part of the log.');
      return tableWriter(draft, what, format, rows, scenario);
    });
    const state = visitAll(database, (logged, before, changes) => {
      rows.apply(logged.event, before, changes);
      for (const writer of writers) writer.take?.(logged, before, changes);
    });
    rows.end(state);
    const files = targets.map((target, index) => ({ ...target, rows: writers[index].end(state) }));
    for (const draft of drafts) draft.stage();
    for (const draft of drafts) draft.publish();
    return { state, files };
  } finally {
    for (const draft of drafts) draft.close();
    database.close();
  }
}

/** `foldLog` blames any failure on the run file, which a full disk must not be. */
function visitAll(database: Database, visit: Visit): WorldState {
  let failure: unknown;
  const watched: Visit = (...seen) => {
    try {
      visit(...seen);
    } catch (error) {
      if (error instanceof OperatingError) failure = error;
      throw error;
    }
  };
  try {
    return foldLog(database, { visit: watched });
  } catch (error) {
    throw failure ?? error;
  }
}

function tableWriter(draft: Draft, table: TableName, format: Format, rows: RowStream, scenario: Scenario): Writer {
  const columns = TABLES[table].shape;
  const names = Object.keys(columns);
  const file = format === 'csv' ? csvFile(draft, columns) : parquetFile(draft, columns, scenario);
  let count = 0;
  rows.on(table, (row) => {
    file.add(names.map((name) => row[name as keyof typeof row] ?? null));
    count++;
  });
  return {
    end() {
      file.end();
      return count;
    },
  };
}

function eventWriter(draft: Draft, database: Database): Writer {
  let count = 0;
  const take = (logged: Logged): void => {
    draft.write(`${JSON.stringify(logged)}\n`);
    count++;
  };
  take(parseRow(firstEvent(database)));
  return { take, end: () => count };
}

function pathWriter(draft: Draft, scenario: Scenario): Writer {
  const featuresOf = pathFeatures(scenario);
  const name = JSON.stringify(`${scenario.name}${scenario.synthetic ? ' (synthetic)' : ''}`);
  const credit = scenario.streets?.credit ? `"attribution":${JSON.stringify(scenario.streets.credit)},` : '';
  let count = 0;
  draft.write(`{"type":"FeatureCollection","name":${name},${credit}"features":[`);
  const write = (itineraries: readonly Itinerary[]): void => {
    for (const feature of itineraries.flatMap(featuresOf))
      draft.write(`${count++ > 0 ? ',' : ''}\n${JSON.stringify(feature)}`);
  };
  return {
    take: (_logged, _state, changes) => write(settledBy(changes)),
    end(state) {
      write(state.itineraries.cruises());
      draft.write('\n]}\n');
      return count;
    },
  };
}
