// Writes a fork's script from its parent's log.
import type { Database } from 'better-sqlite3';
import type { Logged, TurnName } from '../../shared/domain/events.ts';
import { emptyEntry, entriesFrom, type ScriptEntry } from '../../shared/domain/script.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { differingSettings, type Settings, TIMING_SETTINGS } from '../../shared/scenario/settings.ts';
import { DamagedRun, foldLog } from '../../shared/store/fold-log.ts';
import { changesFleet } from './fleet-changes.ts';

/** The setting that names who decides each turn. */
const DECIDERS: Record<TurnName, keyof Settings> = {
  reposition: 'drivers',
  demand: 'demand',
  price: 'pricer',
  control: 'controller',
  accept: 'drivers',
};

export interface Future {
  /** All that reached the parent from outside, at or after the fork's step. */
  readonly entries: readonly ScriptEntry[];
  /** The parent's last state. */
  readonly final: WorldState;
}

/** Reads the parent on from a step. Damage after that step is no obstacle. */
export function readFuture(parent: Database, atStep: number): Future {
  try {
    return readUntil(parent, atStep, undefined);
  } catch (error) {
    if (!(error instanceof DamagedRun) || error.goodSteps < atStep) throw error;
    return readUntil(parent, atStep, error.goodSteps);
  }
}

function readUntil(parent: Database, atStep: number, untilStep: number | undefined): Future {
  const entries: ScriptEntry[] = [];
  const visit = ({ step, event }: Logged): void => {
    if (step < atStep) return;
    if (event.type === 'InputsTaken') entries.push({ ...emptyEntry(step), inputs: event.inputs });
    else if (event.type === 'FallbackUsed') {
      entries.push({ ...emptyEntry(step), fallbacks: [event.turn], ...(event.owed && { owed: event.owed }) });
    } else if (event.type === 'SettingsChanged') {
      // A change of the fleet was a renumbering, unless a lineup follows it.
      const { settings } = event;
      entries.push({ ...emptyEntry(step), settings, ...(changesFleet(settings) && { renumber: true }) });
    } else if (event.type === 'FleetChanged' && event.lineup) delete entries.at(-1)?.renumber;
  };
  const final = foldLog(parent, { visit, untilStep });
  // A parent that is itself a fork may not have got to the end of its own script.
  return { entries: final.ended ? entries : [...entries, ...entriesFrom(final.script, final.step)], final };
}

/**
 * What a fork repeats. The settings that it is given win over the parent's later swaps, and it has its own pace, length
 * and warm-up. Where the parent's service missed a turn, so does the fork's, unless the fork has chosen another.
 */
export function scriptOf({ entries }: Future, settings: Settings, changes: Partial<Settings>): ScriptEntry[] {
  const ownKeys = [...Object.keys(changes), ...TIMING_SETTINGS, 'warmupSteps'];
  let inParent = settings;
  return entries.flatMap((entry) => {
    inParent = { ...inParent, ...entry.settings };
    const differing = differingSettings(inParent, changes);
    const fallbacks = entry.fallbacks.filter((turn) => !(DECIDERS[turn] in differing));
    const kept = Object.entries(entry.settings).filter(([key]) => !ownKeys.includes(key));
    if (kept.length + entry.inputs.length + fallbacks.length === 0) return [];
    return { ...entry, settings: Object.fromEntries(kept), fallbacks };
  });
}
