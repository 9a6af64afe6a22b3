import { fileURLToPath } from 'node:url';
import { loadScenario } from '../../index.ts';
import { times } from '../../shared/collections.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { lineCity } from './line-city.ts';
import { placedTown } from './placed-town.ts';

const PLAN = {
  requestsPerHour: (from, to) => (from === 0 ? 25 : 8) + 5 * to,
  settings: { fleet: 12, avShare: 0.5, steps: 20 },
};
const DEPOTS = [
  { zone: 'z0', plugs: 2, powerKw: 30 },
  { zone: 'z2', plugs: 1, powerKw: 30 },
];

/** A busy town of three zones, with depots. */
export function zoneTown(): Scenario {
  const city = lineCity(PLAN);
  return { ...city, version: 3, zones: city.zones.map(({ id }) => ({ id })), depots: DEPOTS };
}

/** The same town with coordinates, and with a roster in which some drivers start late and some stop early. */
export function pointTown(): Scenario {
  const starts = times(12, (vehicle) => 0.25 + 0.5 * vehicle);
  const town = placedTown(starts, PLAN);
  const shifts = town.roster.shifts.map((shift) => ({
    ...shift,
    fromMinute: shift.vehicle % 4 === 1 ? 5 : 0,
    toMinute: shift.vehicle % 4 === 2 ? 12 : 60,
  }));
  return { ...town, version: 3, roster: { ...town.roster, shifts }, depots: DEPOTS };
}

/** A town with streets, fitted habits and a depot. */
export function streetTown(): Scenario {
  return loadScenario(fileURLToPath(new URL('../fixtures/street-town.json', import.meta.url)));
}

/** Every lever at once. The batteries are so small that AVs charge within twenty steps. */
export const ALL_LEVERS: Partial<Settings> = {
  addedAvs: 2,
  avShare: 0.5,
  driverShare: 0.9,
  contractorShare: 0.3,
  warmupSteps: 3,
  patienceMinutes: 3,
  stayProbability: 0.5,
  longestWaitMinutes: 9,
  travelTimeNoise: 0.2,
  priceElasticity: 0.8,
  pricer: 'surge',
  priceMultiplier: 0.8,
  avRefusalShare: 0.1,
  controller: 'incentives',
  bonusBudgetPerHour: 60,
  batteryKwh: 3,
  startCharge: 0.6,
  avCostPerHour: 4,
  avCostPerDay: 24,
  avCostPerKm: 0.05,
};
