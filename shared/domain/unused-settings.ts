// Settings that others leave without effect, so that nobody takes a run for a test of them.
import type { Scenario } from '../scenario/schema.ts';
import { DEFAULT_SETTINGS, differingSettings, FIXED_PRICES, type Settings } from '../scenario/settings.ts';
import { ownAvsOf } from './av-cost.ts';
import { avCountOf, contractorCountOf, hasAvs } from './av-fleet.ts';
import { hasPositions } from './driving.ts';
import { paysByLength } from './pay.ts';

interface Rule {
  readonly keys: readonly (keyof Settings)[];
  /** A user's own model may read any setting, so a rule about models names the built-in ones. */
  applies(settings: Settings, scenario?: Scenario): boolean;
  /** The cause and the cure, to follow "has no effect". */
  readonly why: string;
  /** An import writes these for other runs of its scenario to use, so only a user's change of them is warned of. */
  readonly isImported?: true;
}

const BATTERY_KEYS = ['kwhPerKm', 'startCharge', 'charging', 'chargeThreshold', 'depotPlugs'] as const;
const AV_COST_KEYS = ['avCostPerHour', 'avPrice', 'avLifeYears', 'avCostPerDay', 'avCostPerKm'] as const;
const CONTROLLERS = ['dispatch', 'stackelberg', 'anticipating', 'incentives', 'baseline', 'greedy', 'exact'];

/** Whether the controller is a built-in one, and none of those that read a setting. */
function builtInExcept(...readers: string[]): Rule['applies'] {
  return ({ controller }) => CONTROLLERS.includes(controller) && !readers.includes(controller);
}

const RULES: readonly Rule[] = [
  {
    keys: BATTERY_KEYS,
    applies: ({ batteryKwh }) => batteryKwh === null,
    why: 'while the AVs are not electric. Set batteryKwh, such as 60.',
  },
  {
    keys: [
      'batteryKwh',
      ...BATTERY_KEYS,
      ...AV_COST_KEYS,
      'avServiceArea',
      'avTravelTimeFactor',
      'avKerbMinutes',
      'avRefusalShare',
      'avMaxPickupMinutes',
      'avPreferenceMinutes',
    ],
    applies: (settings) => !hasAvs(settings),
    why: 'while there are no AVs. Set avShare or addedAvs.',
  },
  {
    keys: ['batteryKwh', ...BATTERY_KEYS, 'avCostPerHour', 'avPrice', 'avLifeYears', 'avCostPerDay'],
    applies: (settings) => ownAvsOf(settings) === 0,
    why: "while every AV is a contractor's car. Lower contractorShare.",
  },
  {
    keys: ['avLifeYears'],
    applies: ({ avPrice }) => avPrice === 0,
    why: 'while AVs cost nothing to buy. Set avPrice.',
  },
  {
    keys: ['contractorShare'],
    applies: (settings) => avCountOf(settings) === 0,
    why: 'while no AVs replace drivers, as added AVs are never contractors. Set avShare.',
  },
  {
    keys: ['contractorPayPerHour'],
    applies: (settings) => contractorCountOf(settings) === 0,
    why: 'while there are no contractors. Set contractorShare.',
  },
  {
    keys: ['drivers', 'driverShare', 'nextRideMinutes'],
    applies: (settings) => avCountOf(settings) === settings.fleet,
    why: 'while there are no drivers. Lower avShare.',
  },
  {
    keys: ['driverRateSpread', 'driverLearningRate'],
    applies: ({ drivers }) => ['strategic', 'compliant'].includes(drivers),
    why: 'on this driver model. Set drivers=individual.',
  },
  {
    keys: ['maxPriceMultiplier'],
    applies: ({ pricer }) => pricer === FIXED_PRICES,
    why: 'on fixed prices, which follow priceMultiplier alone. Set pricer=surge or pricer=planned.',
  },
  {
    keys: ['priceMultiplier'],
    applies: ({ pricer }) => pricer === 'planned',
    why: 'on planned prices. Set pricer=fixed or pricer=surge.',
  },
  {
    keys: ['bonusBudgetPerHour'],
    applies: builtInExcept('incentives'),
    why: 'under a controller that offers no bonuses. Set controller=incentives.',
  },
  {
    keys: ['followerWeight'],
    applies: builtInExcept('stackelberg', 'exact'),
    why: 'on this controller. Set controller=stackelberg.',
  },
  {
    keys: ['exactNodes'],
    applies: builtInExcept('exact'),
    why: 'on this controller. Set controller=exact.',
  },
  {
    keys: ['avPreferenceMinutes'],
    applies: builtInExcept('dispatch'),
    why: 'on this controller. Set controller=dispatch.',
  },
  {
    keys: ['solver', 'gap'],
    applies: ({ controller, pricer }) => controller === 'dispatch' && [FIXED_PRICES, 'surge'].includes(pricer),
    why: 'on the dispatch controller, which needs only a rough plan. Choose another controller.',
  },
  {
    keys: ['solver', 'gap', 'assumedDriverRatePerMinute'],
    applies: ({ controller, pricer }) => controller === 'greedy' && [FIXED_PRICES, 'surge'].includes(pricer),
    why: 'on the greedy controller, which makes no plan. Choose another controller.',
  },
  {
    keys: ['forecast', 'forecastUnitRequests', 'horizonSteps'],
    applies: ({ controller, pricer, batteryKwh, drivers }) =>
      controller === 'greedy' &&
      [FIXED_PRICES, 'surge'].includes(pricer) &&
      batteryKwh === null &&
      drivers === 'strategic',
    why: 'on the greedy controller, which does not look ahead. Choose another controller.',
  },
  {
    keys: ['forecastUnitRequests'],
    applies: ({ forecast }) => forecast === 'perfect',
    why: 'on a perfect forecast. Set forecast=mean.',
  },
  {
    keys: ['nearestPickup'],
    applies: (_, scenario) => scenario !== undefined && hasPositions(scenario),
    why: 'in a scenario with coordinates, where a pickup starts from wherever the vehicle is. Leave it out.',
  },
  {
    keys: ['nextRideMinutes'],
    applies: (_, scenario) => scenario !== undefined && !hasPositions(scenario),
    why: 'in a scenario without coordinates, where only idle drivers are offered rides. Leave it out.',
  },
  {
    keys: ['payShare'],
    applies: paysByLength,
    why: "while pay follows a ride's length. Set payPerTrip, payPerKm and payPerMinute to 0.",
    isImported: true,
  },
  {
    keys: ['payShare', 'payPerTrip', 'payPerKm', 'payPerMinute'],
    applies: ({ demand, liveInput }, scenario) =>
      demand === 'recorded' && !liveInput && scenario?.demand.recorded?.every(({ pay }) => pay !== undefined) === true,
    why: 'on what rides pay, only on what is expected of them, as every record has its own pay. Set demand=poisson.',
    isImported: true,
  },
];

/** A warning for each group of settings that can have no effect on any of these runs. */
export function unusedSettingsIn(runs: readonly { readonly day: Scenario; readonly settings: Settings }[]): string[] {
  const rules = RULES.filter((rule) => runs.every(({ day, settings }) => rule.applies(settings, day)));
  return warnings(rules, (key, rule) => runs.some(({ day, settings }) => isChosen(key, rule, day, settings)));
}

/** The same for the settings that a user has just given. */
export function unusedSettingsAmong(given: Partial<Settings>, settings: Settings): string[] {
  const rules = RULES.filter((rule) => rule.applies(settings));
  return warnings(rules, (key) => key in given);
}

/** A scenario's own value does not count where the user has turned its feature off, as `batteryKwh=null` does. */
function isChosen(key: keyof Settings, rule: Rule, scenario: Scenario, settings: Settings): boolean {
  const defaults = { ...settings, ...DEFAULT_SETTINGS };
  const own = { ...defaults, ...scenario.settings } as Settings;
  const differsFrom = (others: Settings): boolean => key in differingSettings(others, settings);
  if (rule.isImported) return differsFrom(own);
  return differsFrom(defaults) && (differsFrom(own) || rule.applies(own, scenario));
}

/** Names each setting once, under the first rule that applies to it. */
function warnings(rules: readonly Rule[], isWanted: (key: keyof Settings, rule: Rule) => boolean): string[] {
  const named = new Set<string>();
  return rules.flatMap((rule) => {
    const keys = rule.keys.filter((key) => !named.has(key) && isWanted(key, rule));
    for (const key of keys) named.add(key);
    if (keys.length === 0) return [];
    return `${new Intl.ListFormat('en-GB').format(keys)} ${keys.length > 1 ? 'have' : 'has'} no effect ${rule.why}`;
  });
}
