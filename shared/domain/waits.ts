// When a passenger wants their ride, and how their wait divides into stages. Minutes count from the clock's start.
import { roundTo } from '../collections.ts';
import type { WaitingRequest } from './events.ts';
import type { Booking, Stop } from './itinerary.ts';

type Asked = Pick<WaitingRequest, 'requestedStep' | 'bookedAhead' | 'wantedInMinutes'>;

/** Where rides have stages, they are timed to this many decimals of a minute. */
export const MINUTE_DECIMALS = 2;

/** The start of a step stays as it is, as rounding could move it into another step where steps are thirds of a minute. */
export function tidyMinute(minute: number, stepMinutes: number): number {
  const startsStep = stepAt(minute, stepMinutes) === stepAfter(minute, stepMinutes);
  return roundTo(minute, startsStep ? 12 : MINUTE_DECIMALS);
}

export function stepAt(minute: number, stepMinutes: number): number {
  return Math.floor(minute / stepMinutes + 1e-9);
}

/** The first step that starts at or after a moment. */
export function stepAfter(minute: number, stepMinutes: number): number {
  return Math.ceil(minute / stepMinutes - 1e-9);
}

/** A vehicle whose last stop is done part of the way through a step is idle from the start of the next. */
export function freeStepAfter({ dueStep, times }: Stop, stepMinutes: number): number {
  return times ? Math.max(dueStep, stepAfter(times.done, stepMinutes)) : dueStep;
}

export function wantedMinuteOf({ requestedStep, wantedInMinutes = 0 }: WaitingRequest, stepMinutes: number): number {
  return requestedStep * stepMinutes + wantedInMinutes;
}

/** Later than the step that received the request only if the ride was booked ahead. */
export function wantedStepOf(request: Asked, stepMinutes: number): number {
  const { requestedStep, bookedAhead, wantedInMinutes = 0 } = request;
  return bookedAhead ? requestedStep + stepAt(wantedInMinutes, stepMinutes) : requestedStep;
}

/** The whole steps that a passenger has waited when a step starts. */
export function stepsWaited(request: Asked, step: number, stepMinutes: number): number {
  return Math.max(0, step - wantedStepOf(request, stepMinutes));
}

/** A passenger's wait up to a moment. Nobody waits before the time that they booked. */
export function minutesWaited(request: WaitingRequest, minute: number, stepMinutes: number): number {
  return roundTo(Math.max(0, minute - wantedMinuteOf(request, stepMinutes)), MINUTE_DECIMALS);
}

/** From when the ride was wanted to the pickup. */
export function waitMinutesOf({ request, pickup }: Booking, stepMinutes: number): number {
  return pickup.times
    ? minutesWaited(request, pickup.times.done, stepMinutes)
    : stepsWaited(request, pickup.dueStep, stepMinutes) * stepMinutes;
}
