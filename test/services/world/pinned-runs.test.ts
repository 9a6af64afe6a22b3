// Holds the results of newly played runs, so that a change to the code cannot alter them unnoticed.
// If a change is meant to alter them, rewrite the record with: npx vitest run pinned-runs --update
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { query, runKept, tablesOf } from '../../support/run-file.ts';
import { STAGE_LEVERS, staged } from '../../support/staged-town.ts';

const SPACES = {
  zones: zoneTown,
  points: pointTown,
  streets: streetTown,
  'zones with stages': () => staged(zoneTown()),
  'points with stages': () => staged(pointTown()),
  'streets with stages': () => staged(streetTown()),
};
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
  ['points', 'stages from settings alone', { ...STAGE_LEVERS, travelTimeNoise: 0.3, drivers: 'individual' }],
  ['zones with stages', 'anticipating', { ...STAGE_LEVERS, controller: 'anticipating', nearestPickup: true }],
  ['points with stages', 'all levers', { ...ALL_LEVERS, ...STAGE_LEVERS }],
  ['streets with stages', 'drivers alone', { ...STAGE_LEVERS, avShare: 0, demandScale: 2, steps: 30 }],
];

/** Leaves out the run's id and wall-clock times, and the order of keys. */
function digestOf(value) {
  const steady = (key, part) => {
    if (['solveMs', 'solve_ms'].includes(key)) return undefined;
    return part?.constructor === Object
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part;
  };
  return createHash('sha256').update(JSON.stringify(value, steady)).digest('hex').slice(0, 16);
}

test.each(RUNS)('on %s: %s', async (space, _, settings) => {
  const result = await runKept({ scenario: SPACES[space](), settings: { warmupSteps: 0, ...settings } });
  const { stateHash, requests, served, systemEarnings, operatorProfit, driverEarningsPerHour, totalKm } = result;
  const figures = { requests, served, systemEarnings, operatorProfit, driverEarningsPerHour, totalKm };
  const rounded = Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(6))]);
  const stored = query(result.file, 'SELECT step, type, data FROM events WHERE seq > 1');
  const events = digestOf(stored.map(({ data, ...row }) => ({ ...row, ...JSON.parse(data) })));
  const tables = digestOf(tablesOf(result.file));
  expect({ stateHash, events, tables, ...Object.fromEntries(rounded) }).toMatchSnapshot();
});
