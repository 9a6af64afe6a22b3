import type { RecordedRequest, Scenario } from '../scenario/schema.ts';
import { stepAt } from './waits.ts';

/** A ride that was booked ahead is offered to vehicles this long before it is wanted. */
const BOOKING_NOTICE_MINUTES = 10;

/** When a record is replayed. A booking's notice never reaches back into the warm-up, where the ride would not be measured. */
export function offerStepOf(
  { atMinute, bookedAhead }: RecordedRequest,
  scenario: Scenario,
  warmupSteps: number,
): number {
  const { stepMinutes } = scenario.clock;
  const step = stepAt(atMinute, stepMinutes);
  if (!bookedAhead || !scenario.stages) return step;
  return Math.max(step < warmupSteps ? 0 : warmupSteps, stepAt(atMinute - BOOKING_NOTICE_MINUTES, stepMinutes));
}

/** Whether another warm-up would offer a booking again, or move its offer to a step that has been played. */
export function movesBookingAcross(step: number, scenario: Scenario, warmups: readonly [number, number]): boolean {
  return (scenario.demand.recorded ?? []).some((record) => {
    const [before, after] = warmups.map((warmupSteps) => offerStepOf(record, scenario, warmupSteps) < step);
    return before !== after;
  });
}
