import * as z from 'zod';
import { LIMITS } from '../limits.ts';
import { type Setting, setting, type Trait } from './setting.ts';

const share = z.number().min(0).max(1);
const money = z.number().min(0).max(1e9);
const modelName = z.string().min(1).max(1000);
const vehicles = z.int().max(LIMITS.fleet);
const minutes = z.number().max(LIMITS.travelMinutes);
const horizon = z.int().min(1).max(LIMITS.horizonSteps);
const zoneId = z.union([z.string(), z.int()]);
const zoneIds = z.array(zoneId).min(1).max(LIMITS.zones);

export const multiplierSchema = z.number().min(0.1).max(10);

/** The pricer that the world plays itself, so that it needs no service. */
export const FIXED_PRICES = 'fixed';

export const OBJECTIVES = ['system-earnings', 'operator-profit'] as const;

/**
 * Everything about a run that is not the city itself: each setting's group, label, schema, default and scope. Money is in
 * the scenario's currency, and the default rates are those of the paper, in Singapore dollars.
 * Stored settings keep this order.
 */
const TABLE = {
  fleet: setting('Fleet', 'Vehicles', vehicles.min(1), 100, 'always', {
    meaning: 'Vehicles, automated and human-driven together. It scales a roster.',
    traits: ['sizesFleet'],
  }),
  avShare: setting('Fleet', 'Share of AVs', share, 0.4, 'avs', {
    meaning: 'Share of the fleet that is automated. Each such AV takes the place and hours of a driver.',
    unit: '%',
    traits: ['sizesFleet'],
  }),
  addedAvs: setting('Fleet', 'Added AVs', vehicles.min(0), 0, 'avs', {
    meaning: 'AVs on top of the fleet, which work at all hours. If a run starts with it, avShare is 0 by default.',
    traits: ['sizesFleet'],
  }),
  driverShare: setting('Drivers', 'Share of drivers who stay', share, 1, 'always', {
    meaning: 'Share of the drivers who still work: those who ask the least pay for an hour.',
    unit: '%',
    traits: ['sizesFleet'],
  }),
  seed: setting('Run', 'Seed', z.int().min(0).max(0xffffffff), 1, 'sample', {
    meaning: 'Decides every random outcome.',
  }),
  steps: setting('Run', 'Steps', z.int().min(1).max(LIMITS.steps), undefined, 'sample', {
    meaning: "Steps to run. The default covers the scenario's duration.",
  }),
  warmupSteps: setting('Run', 'Warm-up steps', z.int().min(0).max(LIMITS.steps), 0, 'sample', {
    meaning: 'First steps, left out of the measures.',
  }),

  demand: setting('Passengers', 'Source of demand', z.enum(['recorded', 'poisson', 'live']), undefined, 'sample', {
    meaning:
      "Replay the scenario's recorded requests (the default where it has them, unless the run has no end), draw from its mean rates, or have live input alone.",
  }),
  demandScale: setting('Passengers', 'Demand, as a multiple', z.number().min(0).max(1000), 1, 'always', {
    meaning: 'Multiplies demand, recorded or mean.',
  }),
  forecast: setting('Controller', 'Forecast', z.enum(['perfect', 'mean']), 'perfect', 'plannedPrices', {
    meaning: 'What the controller is told of future requests.',
    traits: ['planning'],
  }),
  forecastUnitRequests: setting('Controller', 'Grain of the forecast', z.number().min(0).max(100), 1, 'plannedPrices', {
    meaning: 'The mean forecast is thinned to whole multiples of this many requests. 0 keeps it dense.',
    traits: ['planning'],
  }),
  patienceMinutes: setting('Passengers', 'Patience in minutes', minutes.min(0), 0, 'always', {
    meaning: 'Every passenger waits this long for a match.',
  }),
  stayProbability: setting('Passengers', 'Chance of waiting on', share, 0, 'always', {
    meaning: 'After that, the chance that an unserved passenger waits one more step.',
  }),
  longestWaitMinutes: setting(
    'Passengers',
    'Longest accepted wait in minutes',
    minutes.positive().nullable(),
    null,
    'always',
    { meaning: 'The mean of the longest wait for a pickup that passengers accept. With null they accept any.' },
  ),
  cancelAfterMinutes: setting(
    'Passengers',
    'Minutes until passengers cancel',
    minutes.positive().nullable(),
    null,
    'always',
    {
      meaning:
        'The mean time after which a matched passenger cancels, if the vehicle has not come by then. With null nobody does.',
    },
  ),
  priceElasticity: setting('Passengers', 'Price elasticity', z.number().min(0).max(5), 0, 'otherPrices', {
    meaning: 'The percentage of passengers lost for each 1% on top of the usual fare. With 0 they pay any price.',
  }),
  avRefusalShare: setting('Passengers', 'Share who refuse AVs', share, 0, 'avs', {
    meaning: 'Share of passengers who will not ride in an AV.',
    unit: '%',
  }),

  pricer: setting('Prices', 'Pricer', modelName, FIXED_PRICES, 'always', { meaning: 'What sets the prices.' }),
  priceMultiplier: setting('Prices', 'Price multiplier', multiplierSchema, 1, 'always', {
    meaning: "Multiplies fares and pay: the fixed pricer's level, and the surge pricer's floor.",
  }),
  maxPriceMultiplier: setting('Prices', 'Highest price multiplier', multiplierSchema, 3, 'pricer', {
    meaning: 'The surge and planned pricers go no higher.',
  }),
  bonusBudgetPerHour: setting('Prices', 'Budget for bonuses per hour', money.nullable(), null, 'avs', {
    meaning: 'Funds for bonuses build up at this rate, and no more is paid. With null there is no limit.',
  }),

  maxPickupMinutes: setting('Driving', 'Longest pickup in minutes', z.number().min(0), 8, 'always', {
    meaning: 'Longest drive to a passenger, or without coordinates to another zone.',
  }),
  maxPickupKm: setting('Driving', 'Longest pickup in km', z.number().min(0), 10, 'always', {
    meaning: 'Farthest such drive.',
  }),
  instantSameZonePickup: setting('Driving', 'Instant pickups within a zone', z.boolean(), false, 'always', {
    meaning: 'Pickups inside a zone take no time and no distance.',
  }),
  nearestPickup: setting('Driving', 'Shorter pickups in a crowd', z.boolean(), false, 'always', {
    meaning: "Without coordinates, a pickup inside a zone is shorter by the square root of its fleet's idle vehicles.",
  }),
  travelTimeNoise: setting('Driving', 'Noise in travel times', share, 0, 'always', {
    meaning: 'Standard deviation of a travel time, as a share of its expected value.',
  }),

  costPerKm: setting('Driving', 'Cost per km', money, 0.15, 'always', { meaning: 'Cost of driving any vehicle.' }),
  waitCostPerMinute: setting('Passengers', 'Cost of a minute of waiting', money, 0.45, 'waitsWeighed', {
    meaning: "Cost of a passenger's waiting, for a match and for pickup.",
  }),
  payShare: setting('Drivers', "Drivers' share of a fare", share, 0.8, 'always', {
    meaning: "The driver's share of a fare, where a request does not give the pay.",
    unit: '%',
  }),
  payPerTrip: setting('Drivers', 'Pay per trip', money, 0, 'always', {
    meaning: 'If this or one of the next two is above 0, the three together give the pay, in place of payShare.',
  }),
  payPerKm: setting('Drivers', 'Pay per km', money, 0, 'always', { meaning: 'Pay for each km with a passenger.' }),
  payPerMinute: setting('Drivers', 'Pay per minute', money, 0, 'always', {
    meaning: 'Pay for each minute with a passenger.',
  }),
  avCostPerHour: setting('Fleet', 'Cost of an AV per hour', money, 0, 'avs', {
    meaning: 'Cost of an AV for each hour at work. This and the next four come off operator profit.',
  }),
  avPrice: setting('Fleet', 'Price of an AV', money, 0, 'avs', {
    meaning: 'What an AV costs to buy, spread evenly over all the hours of its life.',
  }),
  avLifeYears: setting('Fleet', 'Life of an AV in years', z.number().min(0.1).max(100), 5, 'avs', {
    meaning: 'How long an AV lasts.',
  }),
  avCostPerDay: setting('Fleet', 'Cost of an AV per day', money, 0, 'avs', {
    meaning: 'Cost of keeping an AV for 24 hours, such as insurance, cleaning and remote help.',
  }),
  avCostPerKm: setting('Fleet', 'Extra cost of an AV per km', money, 0, 'avs', {
    meaning: "An AV's cost for each km on top of costPerKm. Controllers do not weigh it.",
  }),

  avServiceArea: setting('Fleet', 'Zones that AVs serve', zoneIds.nullable(), null, 'avs', {
    meaning: 'The ids of the zones that AVs are confined to. With null they go anywhere.',
    traits: ['list'],
  }),
  avTravelTimeFactor: setting('Fleet', "AVs' travel time, as a multiple", z.number().min(0.1).max(10), 1, 'avs', {
    meaning: "An AV's travel time, as a multiple of a driver's.",
  }),
  avMaxPickupMinutes: setting('Fleet', "AVs' longest pickup in minutes", minutes.min(0).nullable(), null, 'avs', {
    meaning:
      "How far an AV may be from a passenger, in minutes of an empty drive, if that is to be less than maxPickupMinutes. A ride's stages come on top.",
  }),
  avKerbMinutes: setting('Fleet', "AVs' minutes at the kerb", minutes.min(0).nullable(), null, 'avs', {
    meaning: "The mean time from an AV's arrival at a passenger until the ride starts. With null it is the drivers'.",
  }),
  contractorShare: setting('Fleet', 'Share of contractors', share, 0, 'avs', {
    meaning: 'Share of the AVs that are in fact contractors: drivers who obey as AVs do.',
    unit: '%',
    traits: ['sizesFleet'],
  }),
  contractorPayPerHour: setting('Fleet', "Contractors' pay per hour", money.nullable(), null, 'avs', {
    meaning: "A contractor's pay, on top of driving costs. With null it is what a driver expects to earn.",
  }),

  batteryKwh: setting('Charging', 'Battery in kWh', z.number().min(0.1).max(10_000).nullable(), null, 'avs', {
    meaning: "An AV's battery. With null, AVs are not electric.",
  }),
  kwhPerKm: setting('Charging', 'Consumption in kWh per km', z.number().min(0.001).max(100), 0.18, 'avs', {
    meaning: 'What an electric AV uses in driving.',
  }),
  startCharge: setting('Charging', 'Charge at the start', share, 0.8, 'avs', {
    meaning: 'How full a battery is when its AV joins the fleet.',
    unit: '%',
  }),
  charging: setting('Charging', 'Charging', z.enum(['planned', 'threshold']), 'planned', 'avs', {
    meaning: 'Whether the built-in controllers charge AVs when demand is slack, or leave them until they are low.',
  }),
  chargeThreshold: setting('Charging', 'Threshold for charging', share, 0.2, 'avs', {
    meaning: 'A free AV with less than this share of its battery goes to charge by itself.',
    unit: '%',
  }),
  depotPlugs: setting('Charging', 'Plugs at depots', vehicles.min(1).nullable(), null, 'avs', {
    meaning: "All plugs, shared among the depots in proportion to their own. With null they are the scenario's.",
  }),

  drivers: setting('Drivers', 'Driver model', modelName, 'strategic', 'always', {
    meaning: 'The model of human drivers.',
    traits: ['decider'],
  }),
  driverRatePerMinute: setting('Drivers', 'Expected pay per minute', money, 0.25, 'always', {
    meaning: 'What a driver expects to earn.',
  }),
  nextRideMinutes: setting('Drivers', 'Next ride offered, minutes ahead', minutes.min(0), 0, 'always', {
    meaning: 'With coordinates, a driver may be given the next ride this long before dropping a passenger off.',
  }),
  driverChoiceScale: setting('Drivers', "Randomness of drivers' moves", money.positive(), 1, 'always', {
    meaning: 'The gain that makes a driver e times likelier to move to a zone.',
  }),
  driverRateSpread: setting('Drivers', 'Spread of expected pay', z.number().min(0).max(10), 0.3, 'always', {
    meaning: 'Standard deviation of what individual drivers expect to earn, as a share of the mean.',
  }),
  driverLearningRate: setting('Drivers', "Drivers' rate of learning", share, 0.3, 'always', {
    meaning: "How far one stay in a zone moves an individual driver's value of it.",
  }),

  controller: setting('Controller', 'Controller', modelName, 'stackelberg', 'avs', {
    meaning: 'The controller of the automated vehicles.',
    traits: ['decider'],
  }),
  objective: setting('Controller', 'Objective', z.enum(OBJECTIVES), 'system-earnings', 'avs', {
    meaning: 'What the built-in controllers maximise.',
    traits: ['planning'],
  }),
  avPreferenceMinutes: setting('Controller', 'Minutes by which AVs are preferred', minutes.min(0), 1, 'avs', {
    meaning:
      'Under dispatch: how much later than the best driver an AV may come, and still get the trip. With 0 the nearest vehicle gets it.',
    traits: ['decider', 'planning'],
  }),
  horizonSteps: setting('Controller', 'Steps planned ahead', horizon, 15, 'plannedPrices', {
    meaning: 'Steps that the controller plans ahead.',
    traits: ['decider'],
  }),
  followerWeight: setting('Controller', "Weight of the drivers' gain", z.number().min(0).max(1000), 6, 'avs', {
    meaning: "Weight of the drivers' gain in the Stackelberg plan.",
    traits: ['decider', 'planning'],
  }),
  assumedDriverRatePerMinute: setting(
    'Controller',
    'Assumed driver pay per minute',
    money.nullable(),
    null,
    'plannedPrices',
    {
      meaning: 'What the controller believes drivers expect to earn. With null it knows the true rate.',
      traits: ['planning'],
    },
  ),
  solver: setting('Controller', 'Solver', z.enum(['auto', 'fast', 'highs']), 'auto', 'avs', {
    meaning: 'What solves the planning problem.',
    traits: ['decider', 'planning'],
  }),
  gap: setting('Controller', 'Allowed gap to the best plan', share, 0.002, 'avs', {
    meaning: 'The fast solver and the exact controller stop once a plan is proved within this share of the optimum.',
    traits: ['decider', 'planning'],
  }),
  exactNodes: setting('Controller', 'Nodes of the exact search', z.int().min(1).max(1e9), 20, 'avs', {
    meaning: 'The exact controller also stops after searching this many nodes.',
  }),

  pace: setting('Run', 'Pace', z.number().min(0.001).max(1e6).nullable(), null, 'timing', {
    meaning: 'Simulated minutes for each real one. With null, steps follow at once.',
  }),
  paused: setting('Run', 'Paused', z.boolean(), false, 'timing', { meaning: 'No step starts unless it is asked for.' }),
  liveInput: setting('Run', 'Live input', z.boolean(), false, 'timing', {
    meaning: 'Take requests and telemetry from outside, and publish AV orders. On if the run starts with a pace.',
  }),
};

type Table = typeof TABLE;

export const SETTINGS: Readonly<Record<keyof Table, Setting>> = TABLE;
export const SETTING_KEYS = Object.keys(TABLE) as readonly (keyof Table)[];

const shape = Object.fromEntries(SETTING_KEYS.map((key) => [key, TABLE[key].schema]));
export const settingsSchema = z.strictObject(shape as { [Key in keyof Table]: Table[Key]['schema'] });

export type Settings = Readonly<z.infer<typeof settingsSchema>>;

export function defaultsOf(keys: readonly (keyof Settings)[]): Partial<Settings> {
  const defaults = keys.map((key) => [key, SETTINGS[key].default]);
  return Object.fromEntries(defaults.filter(([, value]) => value !== undefined));
}

export function settingsWith(trait: Trait): (keyof Settings)[] {
  return SETTING_KEYS.filter((key) => SETTINGS[key].traits.includes(trait));
}

export const DEFAULT_SETTINGS = defaultsOf(SETTING_KEYS) as Omit<Settings, 'steps' | 'demand'>;

/** These steer a run's timing, and change no decision. */
export const TIMING_SETTINGS: readonly string[] = [
  ...SETTING_KEYS.filter((key) => SETTINGS[key].scope === 'timing'),
  'steps',
];

/** Those of the wanted settings that differ from the present ones. */
export function differingSettings(present: Settings, wanted: Partial<Settings>): Partial<Settings> {
  const differs = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && JSON.stringify(value) !== JSON.stringify(present[key as keyof Settings]);
  return Object.fromEntries(Object.entries(wanted).filter(differs));
}
