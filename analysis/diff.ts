import type { Database } from 'better-sqlite3';
import type { WorldEvent } from '../shared/domain/events.ts';
import { parseRow } from '../shared/store/event-log.ts';
import { allRows, tables } from '../shared/store/queries.ts';
import { readRunFile } from '../shared/store/run-file.ts';

export interface Divergence {
  /** The first step that ends on different states. */
  readonly step: number;
  /** The first event of that step that differs, or FleetPlaced if the two runs start differently. */
  readonly event: string;
  /** Who decided that event in each run, where someone did. */
  readonly by: readonly [string | null, string | null];
}

/** These record who decided and why, and leave the state alone. */
const ASIDE = [
  'RunStarted',
  'RunForked',
  'WorldResumed',
  'ServiceReturned',
  'SettingsChanged',
  'FallbackUsed',
  'DecisionsRefused',
  'InputsTaken',
];

/** Where two checked run files part, or null if they agree in all the steps that both have. */
export function firstDivergence(paths: readonly [string, string]): Divergence | null {
  const stepEnds = tables.selectFrom('events').select('data').where('type', '=', 'StepEnded').orderBy('seq');
  const [left, right] = paths.map((path) => readRunFile(path, (database) => allRows(database, stepEnds)));
  const step = left.findIndex(({ data }, index) => index < right.length && data !== right[index].data);
  if (step < 0) return null;
  const [ours, theirs] = paths.map((path) => readRunFile(path, (database) => eventsAt(database, step)));
  const at = ours.findIndex((event, index) => effectOf(event) !== effectOf(theirs[index]));
  const [a, b] = [ours[at], theirs[at]];
  // Where one run has an event that the other lacks, that event is the difference.
  const event = a.type === b.type || !theirs.some(({ type }) => type === a.type) ? a.type : b.type;
  return { step, event, by: [deciderOf(a), deciderOf(b)] };
}

function eventsAt(database: Database, step: number): WorldEvent[] {
  const rows = allRows(database, tables.selectFrom('events').selectAll().where('step', '=', step).orderBy('seq'));
  return rows.filter(({ type }) => !ASIDE.includes(type)).map((row) => parseRow(row).event);
}

function effectOf(event: WorldEvent): string {
  return JSON.stringify({ ...event, by: undefined, memo: undefined, solve: undefined });
}

function deciderOf(event: WorldEvent): string | null {
  return 'by' in event ? event.by : null;
}
