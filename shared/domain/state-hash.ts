import { createHash } from 'node:crypto';
import type { Point } from '../scenario/point.ts';
import type { Energy } from './energy.ts';
import { UNSERVED_REASONS } from './events.ts';
import { lastStopOf } from './itinerary.ts';
import { visitsOf, type WorldState } from './state.ts';

/**
 * A hash of the vehicles, the waiting passengers, the running totals and the previous step's hash, so that equal
 * hashes mean equal histories. Who decided, memos, wall-clock times and the run's id stay out of it.
 * Stored runs are checked against it: what goes in, and in what order, is part of the run file format.
 */
export function hashState(state: WorldState): string {
  const { vehicles, totals } = state;
  const numbers = [state.step, totals.requests, totals.served, totals.left, totals.fares, totals.pay, totals.km];
  for (const { id, origin, destination, fare, pay, requestedStep, reason, lowBatteries } of state.waiting.values()) {
    // Adding zero turns -0, which JSON does not keep, into 0.
    numbers.push(id, origin + 0, destination + 0, fare + 0, pay + 0, requestedStep);
    // An AV in reach is hashed alike whatever its charge, as run files from version 0.3 do not tell the two apart.
    numbers.push(reason ? UNSERVED_REASONS.indexOf(lowBatteries ? 'declined-by-controller' : reason) : -1);
  }
  if (state.bonuses.paid !== 0) numbers.push(state.bonuses.paid);
  const hash = createHash('sha256').update(state.stateHash).update(new Float64Array(numbers));
  const { fleet, status, onShift, zone, freeAtStep, expectedAtStep } = vehicles;
  for (const column of [fleet, status, onShift, zone, freeAtStep, expectedAtStep]) hash.update(column);
  if (state.points) hash.update(flattened(state.points)).update(waysOf(state));
  if (state.energy) hash.update(chargesOf(state, state.energy));
  return hash.digest('hex').slice(0, 32);
}

function flattened(points: readonly Point[]): Float64Array {
  const numbers = new Float64Array(2 * points.length);
  for (let at = 0; at < points.length; at++) {
    numbers[2 * at] = points[at][0] + 0;
    numbers[2 * at + 1] = points[at][1] + 0;
  }
  return numbers;
}

/** Where cruising vehicles and waiting passengers are going. */
function waysOf(state: WorldState): Float64Array {
  const numbers: number[] = [];
  for (const cruise of state.itineraries.cruises()) {
    const { vehicle, startStep } = cruise;
    const { place, dueStep } = lastStopOf(cruise);
    const [longitude, latitude] = place.point as Point;
    numbers.push(vehicle + 0, longitude + 0, latitude + 0, place.zone + 0, startStep, dueStep - startStep);
  }
  for (const { originPoint = [], destinationPoint = [] } of state.waiting.values()) {
    for (const degrees of [...originPoint, ...destinationPoint]) numbers.push(degrees + 0);
  }
  return new Float64Array(numbers);
}

function chargesOf(state: WorldState, { kwh }: Energy): Float64Array {
  const numbers: number[] = [];
  for (const [vehicle, held] of kwh) numbers.push(vehicle, held + 0);
  for (const { vehicle, depot, untilKwh, plugged } of visitsOf(state))
    numbers.push(vehicle + 0, depot, untilKwh, Number(plugged));
  return new Float64Array(numbers);
}
