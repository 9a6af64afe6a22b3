import { sum } from '../collections.ts';
import { demandAt, lowestMultiplierOf } from '../domain/passengers.ts';
import { didYouMean, InputError } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { validate } from '../validate.ts';
import { requireDepot } from './depots.ts';
import type { Scenario } from './schema.ts';
import { DEFAULT_SETTINGS, SETTING_KEYS, type Settings, settingsSchema, settingsWith } from './settings.ts';

/**
 * A run's settings: the defaults, then the scenario's, then the user's. Refuses a combination that cannot run.
 * `recordedSteps` is for a run that is known to stop replaying recorded requests before it ends.
 */
export function resolveSettings(
  scenario: Scenario,
  overrides: Partial<Settings> = {},
  recordedSteps = Number.POSITIVE_INFINITY,
): Settings {
  const settings = validate(
    settingsSchema,
    { ...defaultSettings(scenario, overrides), ...withoutUndefined(overrides) },
    'Settings',
  );
  if (settings.warmupSteps >= settings.steps) {
    throw new InputError(
      `warmupSteps is ${settings.warmupSteps}, which leaves none of the ${settings.steps} steps to measure. Lower it, or run more steps.`,
    );
  }
  if (settings.fleet + settings.addedAvs > LIMITS.fleet) {
    throw new InputError(`fleet and addedAvs come to more than the limit of ${LIMITS.fleet} vehicles. Lower either.`);
  }
  if (settings.demand === 'recorded' && !scenario.demand.recorded) {
    throw new InputError(`Scenario "${scenario.name}" has no recorded requests. Set demand=poisson.`);
  }
  const scenarioSteps = stepsOf(scenario);
  if (settings.demand === 'recorded' && Math.min(settings.steps, recordedSteps) > scenarioSteps) {
    throw new InputError(
      `${isOpenEnded(scenario, overrides) ? 'The run has no end' : `steps is ${settings.steps}`}, but the recorded requests cover ${scenarioSteps} steps. Import a longer window, or set demand to poisson or live.`,
    );
  }
  const ids = scenario.zones.map((zone) => zone.id);
  const stranger = settings.avServiceArea?.map(String).find((id) => !ids.includes(id));
  if (stranger !== undefined) {
    throw new InputError(`avServiceArea names "${stranger}", which is no zone's id. ${didYouMean(stranger, ids)}`);
  }
  requireDepot(scenario, settings);
  requirePeakWithinLimit(scenario, settings);
  return settings;
}

function requirePeakWithinLimit(scenario: Scenario, settings: Settings): void {
  const attraction = Math.max(1, demandAt(lowestMultiplierOf(settings) ?? 1, settings.priceElasticity));
  const peak = peakRequestsPerStep(scenario, settings) * attraction;
  if (peak <= LIMITS.requestsPerStep) return;
  const cure =
    attraction > 1
      ? `Low prices multiply it by ${attraction.toFixed(1)}. Raise priceMultiplier, lower priceElasticity or demandScale`
      : 'Lower demandScale';
  throw new InputError(
    `Demand peaks at ${Math.round(peak)} requests a step, and the limit is ${LIMITS.requestsPerStep}. ${cure}, or use shorter steps.`,
  );
}

/** The settings that a run has where the user gives none. A few of them depend on what the user does give. */
export function defaultSettings(scenario: Scenario, overrides: Partial<Settings>): Settings {
  // A trial run that ends within the scenario's own warm-up is measured whole.
  const isBrief = overrides.steps !== undefined && overrides.steps <= (scenario.settings?.warmupSteps ?? 0);
  const namesAddedAvs = (overrides.addedAvs ?? scenario.settings?.addedAvs) !== undefined;
  return {
    ...DEFAULT_SETTINGS,
    ...(namesAddedAvs && { avShare: 0 }),
    steps: stepsOf(scenario),
    demand: scenario.demand.recorded && !isOpenEnded(scenario, overrides) ? 'recorded' : 'poisson',
    ...withoutUndefined(scenario.settings ?? {}),
    ...(isBrief && { warmupSteps: 0 }),
  };
}

function stepsOf({ clock }: Scenario): number {
  return Math.ceil(clock.durationMinutes / clock.stepMinutes - 1e-9);
}

function isOpenEnded(scenario: Scenario, { steps }: Partial<Settings>): boolean {
  return steps === LIMITS.steps && stepsOf(scenario) < LIMITS.steps;
}

function withoutUndefined(settings: Partial<Settings>): Partial<Settings> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

function peakRequestsPerStep({ demand, clock }: Scenario, settings: Settings): number {
  const perHour = Math.max(...demand.mean.map((period) => sum(period.requestsPerHour.map(sum))));
  const factor = Math.max(...(demand.profile?.map((period) => period.factor) ?? [1]));
  let peak = (perHour * factor * clock.stepMinutes) / 60;
  const counts = new Map<number, number>();
  for (const { atMinute } of settings.demand === 'recorded' ? (demand.recorded ?? []) : []) {
    const step = Math.floor(atMinute / clock.stepMinutes);
    const count = (counts.get(step) ?? 0) + 1;
    counts.set(step, count);
    peak = Math.max(peak, count);
  }
  return peak * settings.demandScale;
}

/** Reads `KEY=VALUE` texts. A value is JSON where it can be, such as `0.4`, `true` or `null`, and otherwise text. */
export function parseSettingTexts(texts: readonly string[]): Partial<Settings> {
  const entries = texts.map((text) => {
    const [name, ...rest] = text.split('=').map((part) => part.trim());
    const key = SETTING_KEYS.find((each) => each === name);
    if (!key) throw new InputError(`Unknown setting "${name}". ${didYouMean(name, SETTING_KEYS)}`);
    if (rest.length === 0) throw new InputError(`The setting ${key} needs a value. Write it as ${key}=VALUE.`);
    const given = rest.join('=');
    const value = parseValue(given);
    const isBareList = settingsWith('list').includes(key) && value !== null && !Array.isArray(value);
    return [key, isBareList ? given.split(',').map((id) => id.trim()) : value];
  });
  return validate(settingsSchema.partial(), Object.fromEntries(entries), 'Settings');
}

function parseValue(text: string): unknown {
  if (text !== '' && Number.isFinite(Number(text))) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
