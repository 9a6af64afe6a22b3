import type { Database } from 'better-sqlite3';
import type { EventOf, Logged, WorldEvent } from '../../shared/domain/events.ts';
import { plannedSteps } from '../../shared/domain/open-end.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { differingSettings, type Settings } from '../../shared/scenario/settings.ts';
import type { EventLog } from '../../shared/store/event-log.ts';
import { DamagedRun, foldLog } from '../../shared/store/fold-log.ts';
import { changeSettings } from './changes.ts';
import { openingEvents } from './start.ts';

type Script = EventOf<'RunForked'>['script'];

/** A fork runs flat out unless it is told otherwise. */
const UNPACED = { pace: null, paused: false, liveInput: false } as const;

export interface ForkPlan {
  /** The new run's id. */
  readonly run: string;
  readonly atStep: number;
  readonly changes: Partial<Settings>;
}

/**
 * Plans the start of a new run: the parent's first steps, then the changes. What reached the parent from outside after
 * that (input, swaps) becomes the fork's script, so that the two differ by the changes alone.
 */
export function planFork(
  parent: Database,
  { run, atStep, changes }: ForkPlan,
): { scenario: Scenario; settings: Settings; script: Script; fill(log: EventLog): void } {
  const { later, final } = readFuture(parent, atStep);
  const openEnded = plannedSteps(final.settings) === null && !final.ended;
  const wanted = { ...UNPACED, steps: openEnded ? final.step : final.settings.steps, ...changes };
  if (atStep > final.step || atStep >= wanted.steps) {
    const latest = Math.min(final.step, wanted.steps - 1);
    const cure =
      atStep > final.step
        ? `Give --at a step from 0 to ${Math.max(0, latest)}.`
        : 'Fork earlier, or pass more --steps.';
    throw new InputError(
      `${parent.name} has ${final.step} steps, which leaves nothing to run from step ${atStep}. ${cure}`,
    );
  }

  const state = foldLog(parent, { untilStep: atStep });
  const { scenario } = state;
  const settings = resolveSettings(scenario, { ...state.settings, ...wanted });
  const unchanged = Object.keys(differingSettings(state.settings, changes)).length === 0;
  const script = scriptOf(later, Object.keys(wanted), unchanged);
  const forked: WorldEvent = { type: 'RunForked', parent: state.run, script };
  const opening = (first: Settings): WorldEvent[] => openingEvents(run, scenario, first, new Date());
  // At step 0 even the seed and the fleet's places may change.
  if (atStep === 0) return { scenario, settings, script, fill: (log) => log.append(0, [...opening(settings), forked]) };

  const changeEvents = changeSettings(state, wanted);
  const fill = (log: EventLog): void => {
    const copy = ({ step, event }: Logged, before: WorldState): void => {
      log.append(step, event.type === 'FleetPlaced' ? [opening(before.settings)[0], event] : [event]);
    };
    foldLog(parent, { untilStep: atStep, visit: copy });
    log.append(atStep, [forked, ...changeEvents]);
  };
  return { scenario, settings, script, fill };
}

/** The parent's events from outside at or after a step, and its last state. Damage after that step is no obstacle. */
function readFuture(parent: Database, atStep: number): { later: Logged[]; final: WorldState } {
  const outside = ['SettingsChanged', 'InputsTaken', 'FallbackUsed'];
  let later: Logged[] = [];
  const visit = (logged: Logged): void => {
    if (logged.step >= atStep && outside.includes(logged.event.type)) later.push(logged);
  };
  try {
    return { final: foldLog(parent, { visit }), later };
  } catch (error) {
    if (!(error instanceof DamagedRun) || error.goodSteps < atStep) throw error;
    later = [];
    return { final: foldLog(parent, { visit, untilStep: error.goodSteps }), later };
  }
}

/** The fork's own settings win over the parent's later swaps. Only an exact copy repeats the parent's fallbacks. */
function scriptOf(later: readonly Logged[], ownKeys: readonly string[], withFallbacks: boolean): Script {
  const steps = new Map<number, Script[number]>();
  for (const { step, event } of later) {
    const entry = steps.get(step) ?? { step, settings: {}, inputs: [], fallbacks: [] };
    steps.set(step, entry);
    if (event.type === 'InputsTaken') entry.inputs = event.inputs;
    else if (event.type === 'FallbackUsed' && withFallbacks) {
      entry.fallbacks.push(event.turn);
      if (event.owed) entry.owed = event.owed;
    } else if (event.type === 'SettingsChanged') {
      const kept = Object.entries(event.settings).filter(([key]) => !ownKeys.includes(key));
      entry.settings = { ...entry.settings, ...Object.fromEntries(kept) };
    }
  }
  return [...steps.values()];
}
