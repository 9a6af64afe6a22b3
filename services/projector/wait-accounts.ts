import type { Booking, Itinerary, Stop } from '../../shared/domain/itinerary.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { minutesWaited, stepsWaited, waitMinutesOf } from '../../shared/domain/waits.ts';
import { TimeSpent } from './time-spent.ts';

/** How long served passengers waited, in all and in each stage, and what fetching passengers took of the vehicles' time. */
export class WaitAccounts {
  /** Summed over the served passengers: their wait until a vehicle accepted, and until it arrived. */
  minutesUntilAccepted = 0;
  minutesUntilArrived = 0;
  readonly toPickups = new TimeSpent();
  readonly atKerb = new TimeSpent();
  readonly #servedByWaitMinutes = new Map<number, number>();
  /** The keys of that map in rising order, once a percentile has needed them. */
  #waits: number[] | undefined;

  /** For a measured passenger. */
  addWait({ step, scenario }: WorldState, booking: Booking): void {
    const { stepMinutes } = scenario.clock;
    const { request, pickup } = booking;
    const minutes = waitMinutesOf(booking, stepMinutes);
    const count = this.#servedByWaitMinutes.get(minutes) ?? 0;
    if (count === 0) this.#waits = undefined;
    this.#servedByWaitMinutes.set(minutes, count + 1);
    const { times } = pickup;
    this.minutesUntilAccepted += times
      ? minutesWaited(request, times.accepted ?? times.departed, stepMinutes)
      : stepsWaited(request, step, stepMinutes) * stepMinutes;
    this.minutesUntilArrived += times ? minutesWaited(request, times.arrived, stepMinutes) : minutes;
  }

  /** For every drive to a passenger, whether they board or cancel. */
  addApproach({ scenario }: WorldState, { startStep }: Itinerary, { times, dueStep }: Stop): void {
    const stepOf = (minute: number): number => Math.max(startStep, minute / scenario.clock.stepMinutes);
    if (!times) {
      this.toPickups.add(startStep, dueStep);
      return;
    }
    this.toPickups.add(stepOf(times.departed), stepOf(times.arrived));
    this.atKerb.add(stepOf(times.arrived), stepOf(times.done));
  }

  endStep(step: number, isMeasured: boolean): void {
    this.toPickups.endStep(step, isMeasured);
    this.atKerb.endStep(step, isMeasured);
  }

  /** The wait of the passenger with this rank, counted from 1 for the shortest. */
  waitAtRank(wanted: number): number {
    this.#waits ??= Array.from(Float64Array.from(this.#servedByWaitMinutes.keys()).sort());
    let passed = 0;
    for (const minutes of this.#waits) {
      passed += this.#servedByWaitMinutes.get(minutes) as number;
      if (passed >= wanted) return minutes;
    }
    return 0;
  }
}
