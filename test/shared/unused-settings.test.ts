import { expect, test } from 'vitest';
import { run } from '../../index.ts';
import { BUILT_IN_SCENARIOS } from '../../shared/scenario/built-in.ts';
import { pointTown, zoneTown } from '../support/lever-town.ts';
import { lineCity, request } from '../support/line-city.ts';

const play = (settings, scenario = zoneTown()) =>
  run({ scenario, settings: { steps: 8, controller: 'greedy', ...settings } });
const outcome = ({ hasStages, run, settings, warnings, avsAreFree, ...measures }) => measures;

test.for([
  [{}, { kwhPerKm: 2, startCharge: 0.1, charging: 'threshold', chargeThreshold: 0.9, depotPlugs: 1 }],
  [{ avShare: 0 }, { batteryKwh: 1, avCostPerHour: 9, avPrice: 9e5, avCostPerDay: 9, avCostPerKm: 9 }],
  [{ avShare: 0 }, { avServiceArea: ['z0'], avTravelTimeFactor: 3, avRefusalShare: 0.5 }],
  [{ contractorShare: 1 }, { batteryKwh: 1, avCostPerHour: 9, avPrice: 9e5, avCostPerDay: 9 }],
  [{}, { forecast: 'mean', horizonSteps: 1 }],
  [{}, { avLifeYears: 1 }],
  [{ avShare: 0, addedAvs: 4 }, { contractorShare: 0.5 }],
  [{}, { contractorPayPerHour: 99 }],
  [{ avShare: 1 }, { driverShare: 0.2, drivers: 'individual' }],
  [{}, { driverRateSpread: 2, driverLearningRate: 0.9 }],
  [{ priceMultiplier: 5, priceElasticity: 0.2 }, { maxPriceMultiplier: 2 }],
  [{ pricer: 'planned', priceElasticity: 1, objective: 'operator-profit' }, { priceMultiplier: 2 }],
  [{ controller: 'stackelberg' }, { bonusBudgetPerHour: 1 }],
  [{ controller: 'anticipating' }, { followerWeight: 100 }],
  [{ controller: 'incentives' }, { followerWeight: 100 }],
  [{ controller: 'baseline' }, { exactNodes: 1 }],
  [{ controller: 'baseline' }, { avPreferenceMinutes: 9 }],
  [{ controller: 'dispatch' }, { followerWeight: 100 }],
  [{ controller: 'dispatch' }, { bonusBudgetPerHour: 1 }],
  [{ controller: 'dispatch' }, { exactNodes: 1 }],
  [{ controller: 'dispatch' }, { solver: 'highs', gap: 0.9 }],
  [
    { controller: 'dispatch', avShare: 0 },
    { avPreferenceMinutes: 9, avMaxPickupMinutes: 1 },
  ],
  [{}, { solver: 'highs', gap: 0.9, assumedDriverRatePerMinute: 5 }],
  [{ controller: 'baseline' }, { forecastUnitRequests: 50 }],
  [{ controller: 'stackelberg' }, { nearestPickup: true }, pointTown()],
  [{ avShare: 0, travelTimeNoise: 0.3 }, { avKerbMinutes: 3 }],
  [{ travelTimeNoise: 0.3 }, { nextRideMinutes: 3 }],
  [{ avShare: 1 }, { nextRideMinutes: 3 }, pointTown()],
  [{ payPerKm: 3 }, { payShare: 0.1 }],
])('beside %j, the settings %j change nothing, and the run says so', async ([others, unused, scenario]) => {
  const [plain, result] = [await play(others, scenario), await play({ ...others, ...unused }, scenario)];
  expect(outcome(result)).toEqual(outcome(plain));
  expect(plain.warnings).toEqual([]);
  expect(result.warnings).toEqual([expect.stringMatching(/ no effect /)]);
  for (const key of Object.keys(unused)) expect(result.warnings[0]).toContain(key);
});

test("a scenario's own setting gets a warning only if the scenario itself leaves it without effect", async () => {
  const townWith = (settings) => ({ ...zoneTown(), settings: { ...zoneTown().settings, ...settings } });
  expect((await play({}, townWith({ depotPlugs: 2 }))).warnings).toEqual([expect.stringContaining('Set batteryKwh')]);
  expect((await play({ batteryKwh: null }, townWith({ depotPlugs: 2, batteryKwh: 40 }))).warnings).toEqual([]);
});

test('rates of pay get a warning where every record has its own pay, unless the scenario brought them', async () => {
  const recorded = [{ ...request(0, 0, 1), pay: 7 }];
  const town = lineCity({ recorded, settings: { payShare: 0.7, payPerKm: 2 } });
  const warningsOf = async (settings, scenario = town) => (await play(settings, scenario)).warnings;
  expect(await warningsOf({ payPerKm: 3 })).toEqual([
    expect.stringMatching(/^payPerKm has no effect on what rides pay/),
  ]);
  expect(await warningsOf({})).toEqual([]);
  expect(await warningsOf({ payPerKm: 3, demand: 'poisson' })).toEqual([]);
  expect(await warningsOf({ payPerKm: 3 }, lineCity({ recorded: [...recorded, request(1, 0, 1)] }))).toEqual([]);
});

test('a floor above the cap of surge prices gets a warning', async () => {
  const { warnings } = await play({ pricer: 'surge', priceElasticity: 1, priceMultiplier: 5, maxPriceMultiplier: 2 });
  expect(warnings).toEqual([expect.stringMatching(/cannot surge.*stay at 2 times/)]);
});

test.for(BUILT_IN_SCENARIOS)('%s runs with no warning, though some requests have no vehicle near', async (scenario) => {
  const result = await run({ scenario, settings: { steps: 2, warmupSteps: 0, fleet: 5, controller: 'greedy' } });
  expect([result.noVehicleNear > 0, result.warnings]).toEqual([true, []]);
});
