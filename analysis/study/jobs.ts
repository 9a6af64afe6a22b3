import { hashOf, type Job, type PackedScenario, requireSelfContained } from '../../services/worker/job.ts';
import { perObject } from '../../shared/collections.ts';
import { InputError } from '../../shared/errors.ts';
import { MODEL_ROLES } from '../../shared/protocol/models.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { defaultsOf, type Settings, settingsWith } from '../../shared/scenario/settings.ts';

/** What only the other services know. */
export interface Engine {
  /** Results of one version are not taken for another's. */
  readonly version: string;
  /** Refuses the name of a controller or driver model that does not exist. */
  requireModels(scenario: Scenario, settings: Settings): Promise<void>;
  /** Whether anything is planned: for a vehicle that takes orders, for bonuses or for prices. */
  isControlled(settings: Settings): boolean;
}

/** A user's model, which a study knows by a name. */
export interface OwnModule {
  readonly path: string;
  /** Of the file, so that an edited model is run again. */
  readonly hash: string;
}

const packed = perObject((scenario: Scenario): PackedScenario => {
  const text = JSON.stringify(scenario);
  return { id: hashOf(text), text };
});

/** Names a set of days. Refuses days whose results cannot be averaged. */
export function idOfDays(days: readonly Scenario[]): string {
  const ids = days.map((day) => packed(day).id);
  const twice = days.find((_, at) => ids.indexOf(ids[at]) < at);
  if (twice) throw new InputError(`The scenario "${twice.name}" is given twice. Give each day once.`);
  const currencies = new Set(days.map((day) => day.currency));
  if (currencies.size > 1) {
    throw new InputError(`The scenarios are in ${[...currencies].join(' and ')}. Give days of one city.`);
  }
  return ids.length === 1 ? ids[0] : hashOf(ids.toSorted().join());
}

/** Turns runs into jobs. Runs that cannot differ get one key. */
export class JobMaker {
  readonly engine: Engine;
  readonly #modules: ReadonlyMap<string, OwnModule>;

  constructor(engine: Engine, modules: ReadonlyMap<string, OwnModule> = new Map()) {
    this.engine = engine;
    this.#modules = modules;
  }

  /** A run's settings. Refuses a run that could not start. */
  async checked(scenario: Scenario, given: Partial<Settings>): Promise<Settings> {
    const settings = resolveSettings(scenario, given);
    requireSelfContained(this.#withModules(settings, 'hash'));
    await this.engine.requireModels(scenario, this.#withModules(settings, 'path'));
    return settings;
  }

  job(scenario: Scenario, settings: Settings): Job {
    // A user's model may read any setting.
    const isOwn = MODEL_ROLES.some((role) => this.#modules.has(settings[role]));
    const simple = isOwn ? settings : simplest(settings, this.engine);
    const decisive = [
      this.engine.version,
      packed(scenario).id,
      Object.entries(this.#withModules(simple, 'hash')).sort(),
    ];
    return {
      key: hashOf(JSON.stringify(decisive)),
      scenario: packed(scenario),
      settings: this.#withModules(simple, 'path'),
    };
  }

  #withModules(settings: Settings, as: keyof OwnModule): Settings {
    const named = MODEL_ROLES.map((role) => [role, this.#modules.get(settings[role])?.[as] ?? settings[role]]);
    return { ...settings, ...Object.fromEntries(named) };
  }
}

/** One spelling for all settings that must give the same run. */
function simplest(settings: Settings, engine: Engine): Settings {
  if (!engine.isControlled(settings)) {
    return { ...settings, ...defaultsOf(settingsWith('planning')), controller: 'greedy', horizonSteps: 1 };
  }
  const knowsRate = settings.assumedDriverRatePerMinute === settings.driverRatePerMinute;
  const isBaseline =
    settings.controller === 'baseline' || (settings.controller === 'stackelberg' && settings.followerWeight === 0);
  return {
    ...settings,
    ...(knowsRate && { assumedDriverRatePerMinute: null }),
    ...(isBaseline && { controller: 'baseline', followerWeight: 0 }),
    ...(['greedy', 'dispatch'].includes(settings.controller) && { followerWeight: 0 }),
    ...(settings.controller !== 'dispatch' && defaultsOf(['avPreferenceMinutes'])),
  };
}
