import { sum } from '../../shared/collections.ts';
import { kwhFor } from '../../shared/domain/energy.ts';
import type { EventOf, Ride } from '../../shared/domain/events.ts';
import { AV, HV, type WaitingRequest, type WorldState } from '../../shared/domain/state.ts';

/** An empty move as it is booked. The amounts are negative for the part of one that is given back. */
export interface MoveEntry {
  readonly vehicle: number;
  readonly fleet: number;
  readonly km: number;
  readonly kwh: number;
  readonly bonus: number;
}

/** Running totals over some part of a run. Pairs are indexed by fleet. Money is booked at the rates then in force. */
export class Tally {
  requests = 0;
  readonly served = [0, 0];
  readonly fares = [0, 0];
  readonly km = [0, 0];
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

  addRide(state: WorldState, ride: Ride, request: WaitingRequest): void {
    const fleet = state.vehicles.fleet[ride.vehicle];
    this.served[fleet]++;
    this.fares[fleet] += request.fare;
    if (fleet === HV) this.hvPay += request.pay;
    this.bonuses += ride.bonus ?? 0;
    if (request.willingToPay !== undefined) this.fareSurplus = this.fareSurplus + request.willingToPay - request.fare;
    this.energyUsedKwh += kwhFor(state, ride.vehicle, ride.pickupKm + ride.rideKm);
    this.#addDriving(state, fleet, ride.pickupKm, ride.rideKm);
    this.addWaiting(state, request, ride.pickupSteps);
    this.servedWaitMinutes += waitMinutes(state, request, ride.pickupSteps);
  }

  addMove(state: WorldState, { fleet, km, kwh, bonus }: MoveEntry): void {
    this.bonuses += bonus;
    this.energyUsedKwh += kwh;
    this.#addDriving(state, fleet, km, 0);
  }

  addCharging(state: WorldState, { kwh, queued }: EventOf<'BatteriesCharged'>): void {
    this.energyChargedKwh += sum(kwh);
    this.mostPlugsInUse = Math.max(this.mostPlugsInUse, kwh.length);
    this.plugQueueMinutes += queued.length * state.scenario.clock.stepMinutes;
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

  #addDriving(state: WorldState, fleet: number, emptyKm: number, loadedKm: number): void {
    this.emptyKm += emptyKm;
    this.km[fleet] += emptyKm + loadedKm;
    this.drivingCost[fleet] += (emptyKm + loadedKm) * state.settings.costPerKm;
    if (fleet === AV) this.avKmCost += (emptyKm + loadedKm) * state.settings.avCostPerKm;
  }
}

/** How long a passenger has waited, or will have by a pickup some steps from now. */
export function waitMinutes(state: WorldState, request: WaitingRequest, pickupSteps = 0): number {
  return (state.step + pickupSteps - request.requestedStep) * state.scenario.clock.stepMinutes;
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
