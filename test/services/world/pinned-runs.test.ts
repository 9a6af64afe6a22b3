// Holds the results of newly played runs, so that a change to the code cannot alter them unnoticed.
// If a change is meant to alter them, rewrite the record with: npx vitest run pinned-runs --update
import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';

const SPACES = { zones: zoneTown, points: pointTown, streets: streetTown };
const ELECTRIC = { batteryKwh: 3, startCharge: 0.5, patienceMinutes: 2 };

const RUNS = [
  ['zones', 'greedy', { controller: 'greedy' }],
  ['zones', 'baseline with noise', { controller: 'baseline', travelTimeNoise: 0.3, stayProbability: 0.5 }],
  ['zones', 'stackelberg with a mean forecast', { forecast: 'mean', nearestPickup: true }],
  ['zones', 'anticipating', { controller: 'anticipating', drivers: 'individual' }],
  ['zones', 'exact', { controller: 'exact', steps: 6, instantSameZonePickup: true }],
  ['zones', 'planned prices', { pricer: 'planned', priceElasticity: 1, objective: 'operator-profit' }],
  ['zones', 'a service area', { avServiceArea: ['z0', 'z1'], avTravelTimeFactor: 1.3 }],
  ['zones', 'batteries', ELECTRIC],
  ['zones', 'all levers', ALL_LEVERS],
  ['points', 'greedy', { controller: 'greedy', drivers: 'compliant' }],
  ['points', 'baseline with noise', { controller: 'baseline', travelTimeNoise: 0.3, stayProbability: 0.5 }],
  ['points', 'stackelberg with mixed drivers', { drivers: 'strategic=0.5,individual=0.5' }],
  ['points', 'added AVs in a service area', { addedAvs: 3, avServiceArea: ['z0', 'z1'], avTravelTimeFactor: 1.3 }],
  ['points', 'batteries', ELECTRIC],
  ['points', 'batteries charged when low', { ...ELECTRIC, charging: 'threshold', chargeThreshold: 0.4 }],
  ['points', 'all levers', ALL_LEVERS],
  ['streets', 'drivers alone', { avShare: 0, steps: 30 }],
  ['streets', 'baseline', { avShare: 0.4, controller: 'baseline', steps: 30 }],
  ['streets', 'batteries', { ...ELECTRIC, avShare: 0.5, steps: 30 }],
  ['streets', 'all levers', { ...ALL_LEVERS, steps: 30 }],
];

test.each(RUNS)('on %s: %s', async (space, _, settings) => {
  const result = await run({ scenario: SPACES[space](), settings: { warmupSteps: 0, ...settings } });
  const { stateHash, requests, served, systemEarnings, operatorProfit, driverEarningsPerHour, totalKm } = result;
  const figures = { requests, served, systemEarnings, operatorProfit, driverEarningsPerHour, totalKm };
  const rounded = Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(6))]);
  expect({ stateHash, ...Object.fromEntries(rounded) }).toMatchSnapshot();
});
