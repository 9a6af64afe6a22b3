import { newRunId, openingEvents } from '../services/world/start.ts';
import { runId } from '../shared/domain/events.ts';
import { InputError } from '../shared/errors.ts';
import { refuseModules } from '../shared/protocol/models.ts';
import { scenarioFrom } from '../shared/scenario/built-in.ts';
import { resolveSettings } from '../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../shared/scenario/schema.ts';
import type { Settings } from '../shared/scenario/settings.ts';
import { createRunFile, startWith } from '../shared/store/run-file.ts';
import { validate } from '../shared/validate.ts';
import { type ModelOptions, type OwnModels, requireModels, splitModels } from './models.ts';

export interface NewRun extends ModelOptions {
  /** A built-in name, the path of a scenario file, or a scenario. */
  readonly scenario: string | Scenario;
  /** The run's id in subjects and routes. The default is a random one. */
  readonly runId?: string;
  /** Replace the run file if it exists. */
  readonly force?: boolean;
}

/** A run that is checked and ready to be written. */
export interface PreparedRun {
  readonly run: string;
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly own: OwnModels;
  /** The stored run that it carries on, as it stood. Input may be waiting for that. */
  readonly resumed?: { readonly ended: boolean; readonly settings: Settings };
  /** What its user should know before it starts. */
  readonly warnings?: readonly string[];
  write(file: string): Promise<void>;
}

export async function prepareRun(options: NewRun): Promise<PreparedRun> {
  const run = chosenRunId(options.runId);
  const scenario = scenarioFrom(options.scenario);
  refuseModules(scenario.settings, 'in a scenario');
  const { settings: given, own } = splitModels(options);
  const settings = resolveSettings(scenario, withInputIfPaced(given));
  if (settings.demand === 'live' && settings.pace === null && !settings.paused) {
    throw new InputError('With live demand and no pace, the run would be over before any request came. Pass --pace.');
  }
  await requireModels(scenario, settings, own);
  const write = (file: string): Promise<void> => {
    const opening = openingEvents(run, scenario, settings, new Date(), Object.keys(given));
    return createRunFile(file, options.force ?? false, startWith(opening));
  };
  return { run, scenario, settings, own, write };
}

/** Writes a run file that a world can start from. */
export async function createRun(options: NewRun & { readonly out: string }): Promise<void> {
  await (await prepareRun(options)).write(options.out);
}

export function chosenRunId(wanted: string | undefined): string {
  return wanted === undefined ? newRunId() : validate(runId, wanted, 'The run id');
}

export function withInputIfPaced(settings: Partial<Settings>): Partial<Settings> {
  return settings.pace || settings.paused ? { liveInput: true, ...settings } : settings;
}
