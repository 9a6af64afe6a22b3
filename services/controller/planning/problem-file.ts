import * as z from 'zod';
import { zeros } from '../../../shared/collections.ts';
import { readJsonFile } from '../../../shared/files.ts';
import { LIMITS } from '../../../shared/limits.ts';
import { OBJECTIVES } from '../../../shared/scenario/settings.ts';
import { validate } from '../../../shared/validate.ts';
import type { PlanningProblem } from './problem.ts';

const index = z.int().min(0);
const amount = z.number().min(0).max(1e9);
const change = z.number().min(-1e9).max(1e9);
const chance = z.number().min(0).max(1);

const travelSteps = z.array(z.array(z.int().min(1).max(1e6)));
const distanceKm = z.array(z.array(amount));
const pickups = z.array(z.strictObject({ from: index, to: index, steps: index.max(1e6), km: amount }));
const ride = z.strictObject({ travelSteps, distanceKm }).optional();

const problemShape = z.strictObject({
  zones: z.int().min(1).max(LIMITS.zones),
  horizonSteps: z.int().min(1).max(LIMITS.horizonSteps),
  costPerKm: amount,
  waitCostPerStep: amount,
  hvRatePerStep: amount,
  followerWeight: amount,
  stayProbability: chance,
  zoneValue: z.array(change),
  travelSteps,
  distanceKm,
  ride,
  pickups,
  hvMoves: z.array(z.strictObject({ from: index, to: index, probability: chance })),
  avSupply: z.array(z.array(amount)),
  hvSupply: z.array(z.array(amount)),
  demand: z.array(
    z.strictObject({
      step: index,
      origin: index,
      destination: index,
      count: amount,
      fare: amount,
      pay: amount,
      rideSteps: amount.optional(),
      rideKm: amount.optional(),
      refusesAvs: z.literal(true).optional(),
      extraPickupSteps: z.tuple([change, change]).optional(),
    }),
  ),
  objective: z.enum(OBJECTIVES).optional(),
  avTravel: z.strictObject({ travelSteps, distanceKm, ride, pickups }).optional(),
  avServiceArea: z.array(index).optional(),
});

export const problemSchema = problemShape.superRefine((problem, context) => {
  const { zones, horizonSteps } = problem;
  const complain = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  if (zones < 1 || zones > LIMITS.zones) return;
  if (problem.zoneValue.length !== zones) complain(['zoneValue'], `must have a value for each of the ${zones} zones`);
  const checkRows = (path: string[], rows: number[][] | undefined, height = zones): void => {
    if (rows && (rows.length !== height || rows.some((row) => row.length !== zones))) {
      complain(path, `must have ${height} rows of ${zones} values`);
    }
  };
  for (const key of ['travelSteps', 'distanceKm'] as const) {
    checkRows([key], problem[key]);
    checkRows(['ride', key], problem.ride?.[key]);
    checkRows(['avTravel', key], problem.avTravel?.[key]);
    checkRows(['avTravel', 'ride', key], problem.avTravel?.ride?.[key]);
  }
  for (const key of ['avSupply', 'hvSupply'] as const) checkRows([key], problem[key], horizonSteps);
  const limits = { from: zones, to: zones, origin: zones, destination: zones, step: horizonSteps };
  for (const list of ['pickups', 'hvMoves', 'demand'] as const) {
    for (const [key, limit] of Object.entries(limits)) {
      const at = problem[list].findIndex((item) => (item as Record<string, number>)[key] >= limit);
      if (at >= 0) complain([list, at, key], `must be below ${limit}, as numbering starts at 0`);
    }
  }
  if (new Set(problem.pickups.map(({ from, to }) => from * zones + to)).size < problem.pickups.length) {
    complain(['pickups'], 'must list each pair of zones once');
  }
  const avPickups = problem.avTravel?.pickups ?? [];
  const avPairs = avPickups
    .filter(({ from, to }) => from < zones && to < zones)
    .map(({ from, to }) => from * zones + to);
  if (new Set(avPairs).size < avPickups.length) {
    complain(['avTravel', 'pickups'], `must list each pair of zones once, with numbers below ${zones}`);
  }
  if (problem.avServiceArea?.some((zone) => zone >= zones)) complain(['avServiceArea'], `must be below ${zones}`);
  const leaving = zeros(zones);
  for (const { from, probability } of problem.hvMoves) leaving[from] += probability;
  const crowded = leaving.findIndex((total) => total > 1 + 1e-9);
  if (crowded >= 0) complain(['hvMoves'], `from zone ${crowded} have probabilities that add up to more than 1`);
});

export function readProblemFile(path: string): PlanningProblem {
  return validate(problemSchema, readJsonFile(path, 'planning problem'), `Planning problem ${path}`, true);
}
