import { createHash } from 'node:crypto';
import type { Energy } from './energy.ts';
import { UNSERVED_REASONS } from './events.ts';
import type { Positions } from './positions.ts';
import type { WorldState } from './state.ts';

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
  if (state.positions) hash.update(placesOf(state, state.positions));
  if (state.energy) hash.update(chargesOf(state.energy));
  return hash.digest('hex').slice(0, 32);
}

function placesOf({ waiting }: WorldState, { points, cruises }: Positions): Float64Array {
  const numbers: number[] = [];
  for (const point of points) numbers.push(point[0] + 0, point[1] + 0);
  for (const [vehicle, { to, toZone, startStep, steps }] of cruises) {
    numbers.push(vehicle + 0, to[0] + 0, to[1] + 0, toZone + 0, startStep, steps);
  }
  for (const { originPoint = [], destinationPoint = [] } of waiting.values()) {
    for (const degrees of [...originPoint, ...destinationPoint]) numbers.push(degrees + 0);
  }
  return new Float64Array(numbers);
}

function chargesOf({ kwh, visits }: Energy): Float64Array {
  const numbers: number[] = [];
  for (const [vehicle, held] of kwh) numbers.push(vehicle, held + 0);
  for (const [vehicle, { depot, untilKwh, plugged }] of visits)
    numbers.push(vehicle + 0, depot, untilKwh, Number(plugged));
  return new Float64Array(numbers);
}
