import { perObject, roundTo } from '../collections.ts';
import type { City } from './city.ts';
import type { DriverRates } from './economics.ts';
import { habitsAt } from './habits.ts';

/** The chance that an unmatched driver in one zone leaves for another in a step. */
export interface HvMove {
  readonly from: number;
  readonly to: number;
  readonly probability: number;
}

const LONGEST_QUEUE_MINUTES = 60;
/** Rarer moves are left out of predictions, which keeps the planning problem sparse. */
const SMALLEST_PREDICTED_CHANCE = 0.001;

/**
 * `chances[from][to]`: those of the scenario's habits, if it has any. Otherwise drivers weigh a zone's value against the drive there and the queue they would join, in a logit
 * choice. Dividing by the travel time turns the share that prefers a zone into a rate per step.
 */
export function moveChances(
  city: City,
  step: number,
  idleHvs: readonly number[],
  rates: DriverRates,
): readonly Float64Array[] {
  const habits = habitsAt(city, step);
  if (habits) return habits.zoneChances;
  const { travelSteps, distanceKm } = city.roads(step);
  const { originPerHour, toStep } = city.meanDemand(step);
  const longestQueueSteps = LONGEST_QUEUE_MINUTES / city.stepMinutes;
  const appeal = idleHvs.map((idle, zone) => {
    const requests = originPerHour[zone] * toStep;
    const queueSteps = requests > 0 ? Math.min(idle / requests, longestQueueSteps) : longestQueueSteps;
    return rates.zoneValue[zone] - rates.hvRatePerStep * queueSteps;
  });
  const scale = city.settings.driverChoiceScale;
  return appeal.map((appealHere, from) => {
    const row = new Float64Array(city.zones);
    let largest = 0;
    for (let to = 0; to < row.length; to++) {
      const driveCost = rates.hvRatePerStep * travelSteps[from][to] + rates.costPerKm * distanceKm[from][to];
      row[to] = to === from ? 0 : (appeal[to] - appealHere - driveCost) / scale;
      largest = Math.max(largest, row[to]);
    }
    // Staying is the choice with exponent 0. Subtracting the largest exponent avoids overflow.
    let total = 0;
    for (let to = 0; to < row.length; to++) {
      row[to] = Math.exp(row[to] - largest);
      total += row[to];
    }
    for (let to = 0; to < row.length; to++) row[to] = to === from ? 0 : row[to] / total / travelSteps[from][to];
    return row;
  });
}

export const likelyMoves = perObject((chances: readonly Float64Array[]): HvMove[] => {
  const moves: HvMove[] = [];
  chances.forEach((row, from) => {
    for (let to = 0; to < row.length; to++) {
      // Rounding down keeps a zone's total at or below one.
      if (row[to] >= SMALLEST_PREDICTED_CHANCE) moves.push({ from, to, probability: roundTo(row[to] - 5e-7, 6) });
    }
  });
  return moves;
});
