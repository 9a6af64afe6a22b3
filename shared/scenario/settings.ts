import * as z from 'zod';
import { LIMITS } from '../limits.ts';

const share = z.number().min(0).max(1);
const money = z.number().min(0).max(1e9);
const modelName = z.string().min(1).max(1000);

export const multiplierSchema = z.number().min(0.1).max(10);

/** The pricer that the world plays itself, so that it needs no service. */
export const FIXED_PRICES = 'fixed';

export const OBJECTIVES = ['system-earnings', 'operator-profit'] as const;

/** Everything about a run that is not the city itself. Money is in the scenario's currency. */
export const settingsSchema = z.strictObject({
  fleet: z
    .int()
    .min(1)
    .max(LIMITS.fleet)
    .describe('Vehicles, automated and human-driven together. It scales a roster.'),
  avShare: share.describe('Share of the fleet that is automated. Each such AV takes the place and hours of a driver.'),
  addedAvs: z
    .int()
    .min(0)
    .max(LIMITS.fleet)
    .describe('AVs on top of the fleet, which work at all hours. If a run starts with it, avShare is 0 by default.'),
  driverShare: share.describe('Share of the drivers who still work: those who ask the least pay for an hour.'),
  seed: z.int().min(0).max(0xffffffff).describe('Decides every random outcome.'),
  steps: z.int().min(1).max(LIMITS.steps).describe("Steps to run. The default covers the scenario's duration."),
  warmupSteps: z.int().min(0).max(LIMITS.steps).describe('First steps, left out of the measures.'),

  demand: z
    .enum(['recorded', 'poisson', 'live'])
    .describe(
      "Replay the scenario's recorded requests (the default where it has them, unless the run has no end), draw from its mean rates, or have live input alone.",
    ),
  demandScale: z.number().min(0).max(1000).describe('Multiplies demand, recorded or mean.'),
  forecast: z.enum(['perfect', 'mean']).describe('What the controller is told of future requests.'),
  forecastUnitRequests: z
    .number()
    .min(0)
    .max(100)
    .describe('The mean forecast is thinned to whole multiples of this many requests. 0 keeps it dense.'),
  patienceMinutes: z.number().min(0).max(LIMITS.travelMinutes).describe('Every passenger waits this long for a match.'),
  stayProbability: share.describe('After that, the chance that an unserved passenger waits one more step.'),
  longestWaitMinutes: z
    .number()
    .positive()
    .max(LIMITS.travelMinutes)
    .nullable()
    .describe('The mean of the longest wait for a pickup that passengers accept. With null they accept any.'),
  priceElasticity: z
    .number()
    .min(0)
    .max(5)
    .describe('The percentage of passengers lost for each 1% on top of the usual fare. With 0 they pay any price.'),
  avRefusalShare: share.describe('Share of passengers who will not ride in an AV.'),

  pricer: modelName.describe('What sets the prices.'),
  priceMultiplier: multiplierSchema.describe(
    "Multiplies fares and pay: the fixed pricer's level, and the surge pricer's floor.",
  ),
  maxPriceMultiplier: multiplierSchema.describe('The surge and planned pricers go no higher.'),
  bonusBudgetPerHour: money
    .nullable()
    .describe('Funds for bonuses build up at this rate, and no more is paid. With null there is no limit.'),

  maxPickupMinutes: z.number().min(0).describe('Longest drive to a passenger, or without coordinates to another zone.'),
  maxPickupKm: z.number().min(0).describe('Farthest such drive.'),
  instantSameZonePickup: z.boolean().describe('Pickups inside a zone take no time and no distance.'),
  nearestPickup: z
    .boolean()
    .describe(
      "Without coordinates, a pickup inside a zone is shorter by the square root of its fleet's idle vehicles.",
    ),
  travelTimeNoise: share.describe('Standard deviation of a travel time, as a share of its expected value.'),

  costPerKm: money.describe('Cost of driving any vehicle.'),
  waitCostPerMinute: money.describe("Cost of a passenger's waiting, for a match and for pickup."),
  payShare: share.describe("The driver's share of a fare, where a request does not give the pay."),
  avCostPerHour: money.describe(
    'Cost of an AV for each hour at work. This and the next four come off operator profit.',
  ),
  avPrice: money.describe('What an AV costs to buy, spread evenly over all the hours of its life.'),
  avLifeYears: z.number().min(0.1).max(100).describe('How long an AV lasts.'),
  avCostPerDay: money.describe('Cost of keeping an AV for 24 hours, such as insurance, cleaning and remote help.'),
  avCostPerKm: money.describe("An AV's cost for each km on top of costPerKm. Controllers do not weigh it."),

  avServiceArea: z
    .array(z.union([z.string(), z.int()]))
    .min(1)
    .max(LIMITS.zones)
    .nullable()
    .describe('The ids of the zones that AVs are confined to. With null they go anywhere.'),
  avTravelTimeFactor: z.number().min(0.1).max(10).describe("An AV's travel time, as a multiple of a driver's."),
  contractorShare: share.describe('Share of the AVs that are in fact contractors: drivers who obey as AVs do.'),
  contractorPayPerHour: money
    .nullable()
    .describe("A contractor's pay, on top of driving costs. With null it is what a driver expects to earn."),

  batteryKwh: z.number().min(0.1).max(10_000).nullable().describe("An AV's battery. With null, AVs are not electric."),
  kwhPerKm: z.number().min(0.001).max(100).describe('What an electric AV uses in driving.'),
  startCharge: share.describe('How full a battery is when its AV joins the fleet.'),
  charging: z
    .enum(['planned', 'threshold'])
    .describe('Whether the built-in controllers charge AVs when demand is slack, or leave them until they are low.'),
  chargeThreshold: share.describe('A free AV with less than this share of its battery goes to charge by itself.'),
  depotPlugs: z
    .int()
    .min(1)
    .max(LIMITS.fleet)
    .nullable()
    .describe("All plugs, shared among the depots in proportion to their own. With null they are the scenario's."),

  drivers: modelName.describe('The model of human drivers.'),
  driverRatePerMinute: money.describe('What a driver expects to earn.'),
  driverChoiceScale: money.positive().describe('The gain that makes a driver e times likelier to move to a zone.'),
  driverRateSpread: z
    .number()
    .min(0)
    .max(10)
    .describe('Standard deviation of what individual drivers expect to earn, as a share of the mean.'),
  driverLearningRate: share.describe("How far one stay in a zone moves an individual driver's value of it."),

  controller: modelName.describe('The controller of the automated vehicles.'),
  objective: z.enum(OBJECTIVES).describe('What the built-in controllers maximise.'),
  horizonSteps: z.int().min(1).max(LIMITS.horizonSteps).describe('Steps that the controller plans ahead.'),
  followerWeight: z.number().min(0).max(1000).describe("Weight of the drivers' gain in the Stackelberg plan."),
  assumedDriverRatePerMinute: money
    .nullable()
    .describe('What the controller believes drivers expect to earn. With null it knows the true rate.'),
  solver: z.enum(['auto', 'fast', 'highs']).describe('What solves the planning problem.'),
  gap: share.describe(
    'The fast solver and the exact controller stop once a plan is proved within this share of the optimum.',
  ),
  exactNodes: z.int().min(1).max(1e9).describe('The exact controller also stops after searching this many nodes.'),

  pace: z
    .number()
    .min(0.001)
    .max(1e6)
    .nullable()
    .describe('Simulated minutes for each real one. With null, steps follow at once.'),
  paused: z.boolean().describe('No step starts unless it is asked for.'),
  liveInput: z
    .boolean()
    .describe('Take requests and telemetry from outside, and publish AV orders. On if the run starts with a pace.'),
});

export type Settings = Readonly<z.infer<typeof settingsSchema>>;

/** The rates are those of the paper, in Singapore dollars. `steps` and `demand` follow from the scenario. */
export const DEFAULT_SETTINGS: Omit<Settings, 'steps' | 'demand'> = {
  fleet: 100,
  avShare: 0.4,
  addedAvs: 0,
  driverShare: 1,
  seed: 1,
  warmupSteps: 0,
  demandScale: 1,
  forecast: 'perfect',
  forecastUnitRequests: 1,
  patienceMinutes: 0,
  stayProbability: 0,
  longestWaitMinutes: null,
  priceElasticity: 0,
  avRefusalShare: 0,
  pricer: FIXED_PRICES,
  priceMultiplier: 1,
  maxPriceMultiplier: 3,
  bonusBudgetPerHour: null,
  maxPickupMinutes: 8,
  maxPickupKm: 10,
  instantSameZonePickup: false,
  nearestPickup: false,
  travelTimeNoise: 0,
  costPerKm: 0.15,
  waitCostPerMinute: 0.45,
  payShare: 0.8,
  avCostPerHour: 0,
  avPrice: 0,
  avLifeYears: 5,
  avCostPerDay: 0,
  avCostPerKm: 0,
  avServiceArea: null,
  avTravelTimeFactor: 1,
  contractorShare: 0,
  contractorPayPerHour: null,
  batteryKwh: null,
  kwhPerKm: 0.18,
  startCharge: 0.8,
  charging: 'planned',
  chargeThreshold: 0.2,
  depotPlugs: null,
  drivers: 'strategic',
  driverRatePerMinute: 0.25,
  driverChoiceScale: 1,
  driverRateSpread: 0.3,
  driverLearningRate: 0.3,
  controller: 'stackelberg',
  objective: 'system-earnings',
  horizonSteps: 15,
  followerWeight: 6,
  assumedDriverRatePerMinute: null,
  solver: 'auto',
  gap: 0.002,
  exactNodes: 20,
  pace: null,
  paused: false,
  liveInput: false,
};

/** These steer a run's timing, and change no decision. */
export const TIMING_SETTINGS: readonly string[] = ['pace', 'paused', 'liveInput', 'steps'];

/** Those of the wanted settings that differ from the present ones. */
export function differingSettings(present: Settings, wanted: Partial<Settings>): Partial<Settings> {
  const differs = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && JSON.stringify(value) !== JSON.stringify(present[key as keyof Settings]);
  return Object.fromEntries(Object.entries(wanted).filter(differs));
}
