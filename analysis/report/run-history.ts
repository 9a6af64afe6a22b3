import { basename } from 'node:path';
import type { WorldEvent } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { hasCheckedWaits } from '../../shared/scenario/check.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { openForRescue } from '../../shared/store/run-file.ts';
import type { StepRow } from '../../shared/store/tables.ts';
import { RowStream } from '../export/row-stream.ts';
import { Imbalance } from '../imbalance.ts';

export interface Incident {
  readonly kind: 'Change' | 'Fork' | 'Restart' | 'Fallback';
  readonly detail: string;
  readonly step: number;
  /** The same fallback in steps that follow each other is one incident. */
  lastStep: number;
}

/** What a report tells of one run. */
export interface RunHistory {
  readonly name: string;
  /** After the last step. */
  readonly state: WorldState;
  readonly firstSettings: Settings;
  readonly measures: Measures;
  readonly waitsAreChecked: boolean;
  readonly steps: readonly StepRow[];
  /** By zone; null before the first measured step. */
  readonly imbalance: readonly number[] | null;
  readonly incidents: readonly Incident[];
}

/** Checks each run file and folds its log, as a replay does. Runs are named after their files. */
export function readHistories(paths: readonly string[]): RunHistory[] {
  const names = paths.map((path) => basename(path).replace(/(?<=.)\.db$/, ''));
  const distinct = new Set(names).size === names.length;
  return paths.map((path, index) => readHistory(path, distinct ? names[index] : `${index + 1}: ${names[index]}`));
}

function readHistory(path: string, name: string): RunHistory {
  const database = openForRescue(path);
  try {
    const { scenario, settings: firstSettings } = foldLog(database, { untilStep: 0 });
    const [rows, zones] = [new RowStream(), new Imbalance(scenario.zones.length)];
    const steps: StepRow[] = [];
    const incidents: Incident[] = [];
    const latestFallbacks = new Map<string, Incident>();
    rows.on('steps', (row) => steps.push(row));
    const state = foldLog(database, {
      visit: ({ event }, before, changes) => {
        rows.apply(event, before, changes);
        zones.apply(event, before, changes);
        const found = incidentOf(event, before);
        if (!found) return;
        const earlier = latestFallbacks.get(found.detail);
        if (earlier?.lastStep === before.step - 1) {
          earlier.lastStep = before.step;
          return;
        }
        const incident = { ...found, step: before.step, lastStep: before.step };
        incidents.push(incident);
        if (found.kind === 'Fallback') latestFallbacks.set(found.detail, incident);
      },
    });
    const imbalance = state.step > state.settings.warmupSteps ? zones.perHour() : null;
    const measures = rows.ledger.measures(state);
    return {
      name,
      state,
      firstSettings,
      measures,
      waitsAreChecked: hasCheckedWaits(scenario),
      steps,
      imbalance,
      incidents,
    };
  } finally {
    database.close();
  }
}

function incidentOf(event: WorldEvent, { settings }: WorldState): Pick<Incident, 'kind' | 'detail'> | undefined {
  if (event.type === 'RunForked') return { kind: 'Fork', detail: `from run ${event.parent}` };
  if (event.type === 'WorldResumed') return { kind: 'Restart', detail: `the world resumed at ${event.at}` };
  if (event.type === 'ServiceReturned') return { kind: 'Restart', detail: `the ${event.service} service came back` };
  if (event.type === 'FallbackUsed') return { kind: 'Fallback', detail: `${event.turn}: ${event.why}` };
  if (event.type !== 'SettingsChanged') return undefined;
  const changes = Object.entries(event.settings).map(
    ([key, to]) => `${key}: ${settings[key as keyof Settings]} → ${to}`,
  );
  return changes.length > 0 ? { kind: 'Change', detail: changes.join('; ') } : undefined;
}
