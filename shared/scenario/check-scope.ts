// What a validation depends on. The tables are exhaustive, so a new scope or key must be given its place here.
import type { Scenario } from './schema.ts';
import type { Scope } from './setting.ts';
import { FIXED_PRICES, SETTING_KEYS, SETTINGS, type Settings } from './settings.ts';
import type { Streets } from './streets-schema.ts';

const withPricer = ({ pricer }: Settings): boolean => pricer !== FIXED_PRICES;
/** The surge pricer looks at the present alone. */
const withPlannedPrices = (settings: Settings): boolean => withPricer(settings) && settings.pricer !== 'surge';
const withDriversWhoWeighWaits = ({ drivers }: Settings): boolean => !['strategic', 'individual'].includes(drivers);

/** Whether the settings of a scope decide the run with no AVs. A condition may read only settings that always do. */
const DECIDES: Record<Scope, (settings: Settings) => boolean> = {
  always: () => true,
  pricer: withPricer,
  plannedPrices: withPlannedPrices,
  otherPrices: (settings) => withPricer(settings) || settings.priceMultiplier !== 1,
  waitsWeighed: (settings) => withDriversWhoWeighWaits(settings) || withPlannedPrices(settings),
  // They concern AVs or their controller, which are what is tried against that run.
  avs: () => false,
  // They pick the draws or the stretch of time that is played, and no rule.
  sample: () => false,
  // They steer the process.
  timing: () => false,
};

/** The settings that decide what the run with no AVs does, chance aside. */
export function decidingSettings(settings: Settings): Partial<Settings> {
  const deciding = SETTING_KEYS.filter((key) => DECIDES[SETTINGS[key].scope](settings));
  return Object.fromEntries(deciding.map((key) => [key, settings[key]]));
}

/**
 * The part of the fingerprint that covers each key, or null if the key does not decide that run. Stored fingerprints must
 * stay true, so a released part never changes its keys or their order, and a new key goes into a new part.
 */
const SCENARIO_KEYS: Record<keyof Scenario, 0 | 1 | 2 | null> = {
  clock: 0,
  zones: 0,
  travel: 0,
  demand: 0,
  roster: 0,
  habits: 0,
  streets: 1,
  stages: 2,
  // These are compared one by one, as a run resolves them.
  settings: null,
  depots: null,
  $schema: null,
  version: null,
  name: null,
  description: null,
  synthetic: null,
  currency: null,
  fittedTo: null,
  givenMeanWaitMinutes: null,
  measuredStages: null,
  check: null,
};

/** The values that each part of the fingerprint covers. */
export function scenarioParts(scenario: Scenario): unknown[][] {
  const deciding = { ...scenario, streets: scenario.streets && withoutNames(scenario.streets) };
  const parts: unknown[][] = [];
  for (const [key, part] of Object.entries(SCENARIO_KEYS)) {
    if (part !== null) parts[part] = [...(parts[part] ?? []), deciding[key as keyof Scenario]];
  }
  return parts;
}

/** Names and credits are only drawn. Any other key counts. */
function withoutNames(streets: Streets): Streets {
  const edges = { ...streets.edges, name: undefined };
  return { ...streets, edges, names: undefined, labels: undefined, credit: undefined };
}
