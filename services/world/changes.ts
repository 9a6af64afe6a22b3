import { movesBookingAcross } from '../../shared/domain/booked-rides.ts';
import type { EventOf, WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { type Swap, stepsWithRecordedDemand } from '../../shared/domain/script.ts';
import { copyState, type WorldState } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import { differingSettings, type Settings } from '../../shared/scenario/settings.ts';
import { changeFleet, changesFleet } from './fleet-changes.ts';

/** The events that change a run's settings between two steps. Refuses a change that the run cannot take. */
export function changeSettings(state: WorldState, wanted: Partial<Settings>): WorldEvent[] {
  const changed = differingSettings(state.settings, wanted);
  if (Object.keys(changed).length === 0) return [];
  return withFleetChanges(state, { type: 'SettingsChanged', settings: changed }, false);
}

/**
 * In a fork: the events that repeat the swaps that its parent had before the coming step, one after the other. What the
 * fork's own changes have made impossible is left out, and the event says why.
 */
export function repeatSwaps(before: WorldState): WorldEvent[] {
  const swaps = before.script.get(before.step)?.swaps ?? [];
  if (swaps.length === 0) return [];
  const state = copyState(before);
  return swaps.flatMap((swap) => {
    const events = withFleetChanges(state, repetitionOf(state, swap), swap.renumber && !state.lineup);
    for (const event of events) evolve(state, event);
    return events;
  });
}

function repetitionOf(state: WorldState, swap: Swap): EventOf<'SettingsChanged'> {
  const wanted = differingSettings(state.settings, swap.settings);
  const why = refusalOf(state, wanted);
  if (why === undefined) return { type: 'SettingsChanged', settings: wanted, repeated: true };
  let settings: Partial<Settings> = {};
  // One setting may need another, such as a demand that suits a longer run, so each gets a second try.
  for (const [key, value] of [...Object.entries(wanted), ...Object.entries(wanted)]) {
    const more = { ...settings, [key]: value };
    if (refusalOf(state, more) === undefined) settings = more;
  }
  const leftOut = differingSettings({ ...state.settings, ...settings }, wanted);
  return { type: 'SettingsChanged', settings, repeated: true, leftOut: { settings: leftOut, why } };
}

function refusalOf(state: WorldState, changed: Partial<Settings>): string | undefined {
  try {
    settingsAfter(state, changed);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function withFleetChanges(state: WorldState, change: EventOf<'SettingsChanged'>, renumber: boolean): WorldEvent[] {
  const settings = settingsAfter(state, change.settings);
  return changesFleet(change.settings) ? [change, ...changeFleet(state, settings, renumber)] : [change];
}

function settingsAfter(state: WorldState, changed: Partial<Settings>): Settings {
  const { step, settings: old } = state;
  const recordedSteps = stepsWithRecordedDemand(state.script, step);
  const settings = resolveSettings(state.scenario, { ...old, ...changed }, recordedSteps);
  if (settings.steps <= step) {
    throw new InputError(`The run is at step ${step}, so steps must be above that, not ${settings.steps}.`);
  }
  if (Math.min(old.warmupSteps, step) !== Math.min(settings.warmupSteps, step)) {
    throw new InputError(
      `warmupSteps cannot change for the ${step} steps already played. Fork at step 0 to change it.`,
    );
  }
  const mayBook = 'warmupSteps' in changed && settings.demand === 'recorded';
  if (mayBook && movesBookingAcross(step, state.scenario, [old.warmupSteps, settings.warmupSteps])) {
    throw new InputError(
      `warmupSteps cannot change to ${settings.warmupSteps} now, as a booked ride would be offered twice or never. Fork at step 0 to change it.`,
    );
  }
  if (state.energy && 'batteryKwh' in changed) {
    throw new InputError('batteryKwh cannot change once the AVs have their batteries. Fork at step 0 to change it.');
  }
  return settings;
}
