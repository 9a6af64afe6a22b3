// What a validation depends on. The tables are exhaustive, so a new setting or key must be given its place here.
import type { Scenario } from './schema.ts';
import { FIXED_PRICES, type Settings } from './settings.ts';
import type { Streets } from './streets-schema.ts';

/** Why a setting leaves the run with no AVs as it was checked. */
type Aside =
  /** It concerns AVs or their controller, which are what is tried against that run. */
  | 'avs'
  /** It picks the draws or the stretch of time that is played, and no rule. */
  | 'sample'
  /** It steers the process. */
  | 'timing';

const ALWAYS = (): boolean => true;
const withPricer = ({ pricer }: Settings): boolean => pricer !== FIXED_PRICES;
/** The surge pricer looks at the present alone. */
const withPlannedPrices = (settings: Settings): boolean => withPricer(settings) && settings.pricer !== 'surge';
const withOtherPrices = (settings: Settings): boolean => withPricer(settings) || settings.priceMultiplier !== 1;
const withDriversWhoWeighWaits = ({ drivers }: Settings): boolean => !['strategic', 'individual'].includes(drivers);

/** A condition says when the setting decides that run. It may read only settings that always do. */
const SETTINGS: Record<keyof Settings, Aside | ((settings: Settings) => boolean)> = {
  fleet: ALWAYS,
  avShare: 'avs',
  addedAvs: 'avs',
  driverShare: ALWAYS,
  seed: 'sample',
  steps: 'sample',
  warmupSteps: 'sample',
  demand: 'sample',
  demandScale: ALWAYS,
  forecast: withPlannedPrices,
  forecastUnitRequests: withPlannedPrices,
  patienceMinutes: ALWAYS,
  stayProbability: ALWAYS,
  longestWaitMinutes: ALWAYS,
  priceElasticity: withOtherPrices,
  avRefusalShare: 'avs',
  pricer: ALWAYS,
  priceMultiplier: ALWAYS,
  maxPriceMultiplier: withPricer,
  bonusBudgetPerHour: 'avs',
  maxPickupMinutes: ALWAYS,
  maxPickupKm: ALWAYS,
  instantSameZonePickup: ALWAYS,
  nearestPickup: ALWAYS,
  travelTimeNoise: ALWAYS,
  costPerKm: ALWAYS,
  waitCostPerMinute: (settings) => withDriversWhoWeighWaits(settings) || withPlannedPrices(settings),
  payShare: ALWAYS,
  avCostPerHour: 'avs',
  avPrice: 'avs',
  avLifeYears: 'avs',
  avCostPerDay: 'avs',
  avCostPerKm: 'avs',
  avServiceArea: 'avs',
  avTravelTimeFactor: 'avs',
  contractorShare: 'avs',
  contractorPayPerHour: 'avs',
  batteryKwh: 'avs',
  kwhPerKm: 'avs',
  startCharge: 'avs',
  charging: 'avs',
  chargeThreshold: 'avs',
  depotPlugs: 'avs',
  drivers: ALWAYS,
  driverRatePerMinute: ALWAYS,
  driverChoiceScale: ALWAYS,
  driverRateSpread: ALWAYS,
  driverLearningRate: ALWAYS,
  controller: 'avs',
  objective: 'avs',
  horizonSteps: withPlannedPrices,
  followerWeight: 'avs',
  assumedDriverRatePerMinute: withPlannedPrices,
  solver: 'avs',
  gap: 'avs',
  exactNodes: 'avs',
  pace: 'timing',
  paused: 'timing',
  liveInput: 'timing',
};

/** The settings that decide what the run with no AVs does, chance aside. */
export function decidingSettings(settings: Settings): Partial<Settings> {
  const deciding = Object.entries(SETTINGS).filter(([, role]) => typeof role === 'function' && role(settings));
  return Object.fromEntries(deciding.map(([key]) => [key, settings[key as keyof Settings]]));
}

/**
 * The part of the fingerprint that covers each key, or null if the key does not decide that run. Stored fingerprints must
 * stay true, so a released part never changes its keys or their order, and a new key goes into a new part.
 */
const SCENARIO_KEYS: Record<keyof Scenario, 0 | 1 | null> = {
  clock: 0,
  zones: 0,
  travel: 0,
  demand: 0,
  roster: 0,
  habits: 0,
  streets: 1,
  // These are compared one by one, as a run resolves them.
  settings: null,
  depots: null,
  $schema: null,
  version: null,
  name: null,
  description: null,
  synthetic: null,
  currency: null,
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
