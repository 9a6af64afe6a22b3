// The busy vehicles that the controller is told of one by one. Only such an AV may be given its next ride.
import { HV, isFinishing, isOnLastLeg, minutesUntilFree, type WorldState } from './state.ts';
import { stepAt } from './waits.ts';

export const COMING_FREE_MINUTES = 10;

/**
 * Under travel-time noise, the controller is told only the expected time, as for any other arrival. A driver who cannot
 * yet be offered a ride is never expected within `nextRideMinutes`, so that the controller can tell who can.
 */
export function expectedStepsUntilFree(state: WorldState, vehicle: number): number {
  const { vehicles, settings, step, points } = state;
  const { stepMinutes } = state.scenario.clock;
  if (settings.travelTimeNoise === 0 || isFinishing(state, vehicle))
    return minutesUntilFree(state, vehicle) / stepMinutes;
  const notice = points && vehicles.fleet[vehicle] === HV ? settings.nextRideMinutes : 0;
  return Math.max(stepAt(notice, stepMinutes) + 1, vehicles.expectedAtStep[vehicle] - step);
}

export function isComingFree(state: WorldState, vehicle: number): boolean {
  if (!isOnLastLeg(state, vehicle)) return false;
  return expectedStepsUntilFree(state, vehicle) * state.scenario.clock.stepMinutes <= COMING_FREE_MINUTES;
}
