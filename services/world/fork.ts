import type { Database } from 'better-sqlite3';
import type { Logged, WorldEvent } from '../../shared/domain/events.ts';
import { plannedSteps } from '../../shared/domain/open-end.ts';
import { type ScriptEntry, scriptFrom, stepsWithRecordedDemand } from '../../shared/domain/script.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import { defaultSettings, resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { differingSettings, type Settings } from '../../shared/scenario/settings.ts';
import type { EventLog } from '../../shared/store/event-log.ts';
import { foldLog } from '../../shared/store/fold-log.ts';
import { changeSettings } from './changes.ts';
import { type Future, readFuture, scriptOf } from './fork-script.ts';
import { openingEvents } from './start.ts';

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
): { scenario: Scenario; settings: Settings; script: ScriptEntry[]; warnings?: string[]; fill(log: EventLog): void } {
  const future = readFuture(parent, atStep);
  const steps = changes.steps ?? stepsOf(future.final);
  requireStepsToPlay(parent.name, future.final.step, atStep, steps);

  const state = foldLog(parent, { untilStep: atStep });
  const { scenario } = state;
  const wanted = { ...UNPACED, steps, ...warmUpOf(state, future, changes, steps), ...changes };
  const entries = scriptOf(future, state.settings, changes);
  const script = scriptFrom(entries);
  const forked: WorldEvent = { type: 'RunForked', parent: state.run, script: entries };
  const recordedSteps = stepsWithRecordedDemand(script, atStep);

  if (atStep === 0) {
    // This is a new run with the parent's options and the fork's, so a default that depends on them is chosen afresh.
    const given = givenSettingsOf(state);
    const settings = resolveSettings(scenario, { ...given, ...demandOf(state, changes), ...wanted }, recordedSteps);
    const opening = openingEvents(run, scenario, settings, new Date(), Object.keys({ ...given, ...changes }));
    const lostShare = !('avShare' in changes) && settings.avShare !== state.settings.avShare;
    const cure = `To keep them, also give --av-share ${state.settings.avShare}.`;
    const warnings = lostShare
      ? [`As in a new run, addedAvs turns off the default AVs that the parent had. ${cure}`]
      : [];
    return { scenario, settings, script: entries, warnings, fill: (log) => log.append(0, [...opening, forked]) };
  }

  const changeEvents = changeSettings({ ...state, script }, wanted);
  const fill = (log: EventLog): void => {
    const copy = ({ step, event }: Logged, before: WorldState): void => {
      const isFirst = event.type === 'FleetPlaced';
      log.append(
        step,
        isFirst ? [openingEvents(run, scenario, before.settings, new Date(), before.given)[0], event] : [event],
      );
    };
    foldLog(parent, { untilStep: atStep, visit: copy });
    log.append(atStep, [forked, ...changeEvents]);
  };
  return { scenario, settings: { ...state.settings, ...wanted }, script: entries, fill };
}

/** A fork ends where its parent does, or where an open-ended one has got to. */
function stepsOf({ settings, ended, step }: WorldState): number {
  return plannedSteps(settings) === null && !ended ? step : settings.steps;
}

function requireStepsToPlay(file: string, parentSteps: number, atStep: number, steps: number): void {
  if (atStep <= parentSteps && atStep < steps) return;
  const latest = Math.max(0, Math.min(parentSteps, steps - 1));
  const cure = atStep > parentSteps ? `Give --at a step from 0 to ${latest}.` : 'Fork earlier, or pass more --steps.';
  throw new InputError(`${file} has ${parentSteps} steps, which leaves nothing to run from step ${atStep}. ${cure}`);
}

/**
 * The warm-up that the parent came to have, which goes with the fork's length. Stopping a run within its warm-up cuts
 * that short, so a fork that ends with such a parent does the same, and a longer one does not.
 */
function warmUpOf(
  state: WorldState,
  { entries }: Future,
  changes: Partial<Settings>,
  steps: number,
): Partial<Settings> {
  const swapped = entries.findLast(({ step, settings }) => 'warmupSteps' in settings && settings.steps !== step + 1);
  const meant = swapped?.settings.warmupSteps ?? state.settings.warmupSteps;
  if (changes.steps === undefined) return { warmupSteps: Math.min(meant, steps - 1) };
  return differingSettings(state.settings, { warmupSteps: meant });
}

/** What the parent's user set at its start. Where the file does not say, it is what differs from a run with no options. */
function givenSettingsOf({ scenario, settings, given }: WorldState): Partial<Settings> {
  if (given) return Object.fromEntries(Object.entries(settings).filter(([key]) => given.includes(key)));
  const differing = differingSettings(defaultSettings(scenario, {}), settings);
  // Added AVs turn the default share off, so beside them it is a choice.
  return 'addedAvs' in differing ? { ...differing, avShare: settings.avShare } : differing;
}

/** An open end makes demand random by default. A fork meets its parent's passengers, though it ends sooner. */
function demandOf({ settings }: WorldState, changes: Partial<Settings>): Partial<Settings> {
  const hasNoEnd = changes.steps !== undefined && plannedSteps({ steps: changes.steps }) === null;
  return settings.demand === 'recorded' && hasNoEnd ? {} : { demand: settings.demand };
}
