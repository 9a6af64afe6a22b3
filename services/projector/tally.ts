import { sum } from '../../shared/collections.ts';
import type { EventOf, WaitingRequest } from '../../shared/domain/events.ts';
import { type Booking, cancellationOf, type Itinerary, type Stop } from '../../shared/domain/itinerary.ts';
import { AV, HV, type WorldState } from '../../shared/domain/state.ts';
import { minutesWaited, stepsWaited, waitMinutesOf } from '../../shared/domain/waits.ts';

/** Running totals over some part of a run. Pairs are indexed by fleet. Money is booked at the rates then in force. */
export class Tally {
  requests = 0;
  readonly served = [0, 0];
  readonly fares = [0, 0];
  readonly km = [0, 0];
  readonly loadedKm = [0, 0];
  readonly pickupKm = [0, 0];
  readonly unassignedKm = [0, 0];
  /** The waits of the passengers whom each fleet served. */
  readonly waitMinutes = [0, 0];
  readonly drivingCost = [0, 0];
  emptyKm = 0;
  hvPay = 0;
  bonuses = 0;
  /** Of the passengers who have a willingness to pay: that less their fares if they were served, and their waiting. */
  fareSurplus = 0;
  surplusWaitCost = 0;
  waitCost = 0;
  avTimeCost = 0;
  avKmCost = 0;
  contractorPay = 0;
  servedWaitMinutes = 0;
  energyUsedKwh = 0;
  energyChargedKwh = 0;
  mostPlugsInUse = 0;
  plugQueueMinutes = 0;

  addRide(state: WorldState, itinerary: Itinerary, booking: Booking): void {
    const { request, pickup, dropoff } = booking;
    const { fleet } = itinerary;
    this.served[fleet]++;
    this.fares[fleet] += request.fare;
    if (fleet === HV) this.hvPay += request.pay;
    this.bonuses += dropoff.bonus ?? 0;
    if (request.willingToPay !== undefined) this.fareSurplus = this.fareSurplus + request.willingToPay - request.fare;
    this.#addDriving(state, itinerary, pickup.km, dropoff.km);
    this.loadedKm[fleet] += dropoff.km;
    this.pickupKm[fleet] += pickup.km;
    this.addRestOfWait(state, request, pickup);
    const waited = waitMinutesOf(booking, state.scenario.clock.stepMinutes);
    this.servedWaitMinutes += waited;
    this.waitMinutes[fleet] += waited;
  }

  /** The amounts are negative for the part of a move that is given back. */
  addMove(state: WorldState, itinerary: Itinerary, km: number, bonus: number): void {
    this.bonuses += bonus;
    this.#addDriving(state, itinerary, km, 0);
    (cancellationOf(itinerary) ? this.pickupKm : this.unassignedKm)[itinerary.fleet] += km;
  }

  addCharging(state: WorldState, { kwh, queued }: EventOf<'BatteriesCharged'>): void {
    this.energyChargedKwh += sum(kwh);
    this.mostPlugsInUse = Math.max(this.mostPlugsInUse, kwh.length);
    this.plugQueueMinutes += queued.length * state.scenario.clock.stepMinutes;
  }

  /** From the match until the passenger boards or cancels. The steps before it were counted as they passed. */
  addRestOfWait(state: WorldState, request: WaitingRequest, { times, dueStep }: Stop): void {
    const { stepMinutes } = state.scenario.clock;
    const steps = times
      ? minutesWaited(request, times.done, stepMinutes) / stepMinutes
      : stepsWaited(request, dueStep, stepMinutes);
    this.addWaiting(state, request, steps - stepsWaited(request, state.step, stepMinutes));
  }

  addWaiting(state: WorldState, request: WaitingRequest, steps: number): void {
    const cost = steps * state.scenario.clock.stepMinutes * state.settings.waitCostPerMinute;
    this.waitCost += cost;
    if (request.willingToPay !== undefined) this.surplusWaitCost += cost;
  }

  get systemEarnings(): number {
    return this.fares[AV] + this.fares[HV] - this.drivingCost[AV] - this.drivingCost[HV] - this.waitCost;
  }

  get operatorProfit(): number {
    return (
      this.fares[AV] -
      this.drivingCost[AV] -
      this.avTimeCost -
      this.avKmCost +
      this.fares[HV] -
      this.hvPay -
      this.contractorPay -
      this.bonuses
    );
  }

  get driverEarnings(): number {
    return this.hvPay - this.drivingCost[HV] + this.contractorPay + this.bonuses;
  }

  get consumerSurplus(): number {
    return this.fareSurplus - this.surplusWaitCost;
  }

  #addDriving(state: WorldState, { fleet, kwhPerKm }: Itinerary, emptyKm: number, loadedKm: number): void {
    this.energyUsedKwh += (emptyKm + loadedKm) * kwhPerKm;
    this.emptyKm += emptyKm;
    this.km[fleet] += emptyKm + loadedKm;
    this.drivingCost[fleet] += (emptyKm + loadedKm) * state.settings.costPerKm;
    if (fleet === AV) this.avKmCost += (emptyKm + loadedKm) * state.settings.avCostPerKm;
  }
}

/**
 * Whether the rows of the present step count what began in an earlier one. Measured rows leave out what began in the
 * warm-up, as the measures do, so that they add up to them.
 */
export function countsInStep(state: WorldState, began: number): boolean {
  return isMeasured(state, began) || !isMeasured(state, state.step);
}

export function isMeasured(state: WorldState, step: number): boolean {
  return step >= state.settings.warmupSteps;
}
