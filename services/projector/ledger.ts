import { sum } from '../../shared/collections.ts';
import { contractorPayPerHour, keepingCostPerHour, ownAvsOf } from '../../shared/domain/av-cost.ts';
import { kwhFor } from '../../shared/domain/energy.ts';
import type { Move, Ride, UnservedReason, WorldEvent } from '../../shared/domain/events.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import { cruiseOf, kmNotDriven, kwhNotUsed } from '../../shared/domain/positions.ts';
import { AV, HV, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { DriverAccounts } from './driver-accounts.ts';
import { countsInStep, isMeasured, type MoveEntry, Tally, waitMinutes } from './tally.ts';

/**
 * Folds events into the measures. A ride is booked whole when it is matched, and counts if its request was made after
 * the warm-up. A move counts if it starts after the warm-up. It too is booked whole, and what is left of it is given
 * back if it is cut short.
 */
export class Ledger {
  /** The step last ended. After the warm-up, it holds just what the step added to the measures. */
  lastStep = new Tally();
  /** Vehicles with a passenger aboard in the step last ended, by fleet. */
  readonly occupied = [0, 0];

  #thisStep = new Tally();
  readonly #total = new Tally();
  /** By fleet: how the number of occupied vehicles will change in coming steps. */
  readonly #boarding = [new Map<number, number>(), new Map<number, number>()];
  readonly #servedByWaitMinutes = new Map<number, number>();
  readonly #left: Record<UnservedReason, number> = {
    'no-vehicle-near': 0,
    'declined-by-drivers': 0,
    'declined-by-controller': 0,
    'price-too-high': 0,
    'wait-too-long': 0,
    'only-avs-near': 0,
  };
  #drivers = new DriverAccounts(0);
  #occupiedSteps = 0;
  #vehicleSteps = 0;
  #refused = 0;
  #towed = 0;
  #beyondRange = 0;
  #fallbacks = 0;

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState): void {
    if ('rides' in event) for (const ride of event.rides) this.#addRide(state, ride);
    if ('moves' in event) for (const move of event.moves) this.#addMove(state, move);
    if (event.type === 'FleetPlaced') {
      this.#drivers = new DriverAccounts(event.zones.length);
    } else if (event.type === 'MovesCut') {
      for (const vehicle of event.vehicles) this.#cutMove(state, vehicle);
    } else if (event.type === 'VehiclesArrived') {
      // This event marks a new step, which those still waiting have stayed for.
      for (const request of state.waiting.values()) {
        if (countsInStep(state, request.requestedStep)) this.#thisStep.addWaiting(state, request, 1);
        if (isMeasured(state, request.requestedStep)) this.#total.addWaiting(state, request, 1);
      }
    } else if (event.type === 'RequestsReceived') {
      this.#thisStep.requests += event.requests.length;
      if (isMeasured(state, state.step)) this.#total.requests += event.requests.length;
    } else if (event.type === 'PassengersLeft') {
      for (const id of event.requests) {
        const { requestedStep, reason, lowBatteries } = waitingRequest(state, id);
        if (!reason || !isMeasured(state, requestedStep)) continue;
        this.#left[reason]++;
        if (lowBatteries) this.#beyondRange++;
      }
    } else if (event.type === 'BatteriesCharged') {
      this.#thisStep.addCharging(state, event);
      if (isMeasured(state, state.step)) this.#total.addCharging(state, event);
    } else if (event.type === 'AvsSentToCharge') this.#towed += event.visits.filter(({ towed }) => towed).length;
    else if (event.type === 'DecisionsRefused') this.#refused += event.refusals.length;
    else if (event.type === 'FleetChanged') this.#drivers.add(event.added.length);
    else if (event.type === 'FallbackUsed') this.#fallbacks++;
    else if (event.type === 'StepEnded') this.#endStep(state);
  }

  measures(state: WorldState): Measures {
    const total = this.#total;
    const served = sum(total.served);
    const unserved = { ...this.#left };
    let stillWaiting = 0;
    let beyondBatteryRange = this.#beyondRange;
    for (const { requestedStep, reason, lowBatteries } of state.waiting.values()) {
      if (!reason || !isMeasured(state, requestedStep)) continue;
      unserved[reason]++;
      stillWaiting++;
      if (lowBatteries) beyondBatteryRange++;
    }
    const drivers = this.#drivers.hourly(state.scenario.clock.stepMinutes / 60);
    const hourly = drivers.earnings;
    return {
      requests: total.requests,
      served,
      servedByAvs: total.served[AV],
      servedByHvs: total.served[HV],
      noVehicleNear: unserved['no-vehicle-near'],
      declinedByDrivers: unserved['declined-by-drivers'],
      declinedByController: unserved['declined-by-controller'],
      turnedDownPrice: unserved['price-too-high'],
      turnedDownWait: unserved['wait-too-long'],
      turnedDownAv: unserved['only-avs-near'],
      stillWaiting,
      acceptanceRate: ratio(served, total.requests),
      fares: sum(total.fares),
      bonuses: total.bonuses,
      consumerSurplus: total.consumerSurplus,
      systemEarnings: total.systemEarnings,
      operatorProfit: total.operatorProfit,
      driverEarnings: total.driverEarnings,
      driverEarningsPerHour: ratio(total.driverEarnings, drivers.hours),
      driverEarningsPerHourSd: drivers.deviation,
      driverEarningsPerHourP10: hourly[rank(0.1, hourly.length) - 1] ?? 0,
      driverEarningsPerHourP90: hourly[rank(0.9, hourly.length) - 1] ?? 0,
      meanWaitMinutes: ratio(total.servedWaitMinutes, served),
      medianWaitMinutes: this.#waitAtRank(rank(0.5, served)),
      p90WaitMinutes: this.#waitAtRank(rank(0.9, served)),
      utilisation: ratio(this.#occupiedSteps, this.#vehicleSteps),
      emptyKm: total.emptyKm,
      totalKm: sum(total.km),
      energyUsedKwh: total.energyUsedKwh,
      energyChargedKwh: total.energyChargedKwh,
      mostPlugsInUse: total.mostPlugsInUse,
      plugQueueMinutes: total.plugQueueMinutes,
      towedAvs: this.#towed,
      refusedDecisions: this.#refused,
      fallbacks: this.#fallbacks,
      beyondBatteryRange,
    };
  }

  #addRide(state: WorldState, ride: Ride): void {
    const request = waitingRequest(state, ride.request);
    const fleet = state.vehicles.fleet[ride.vehicle];
    const boarding = this.#boarding[fleet];
    increase(boarding, state.step + ride.pickupSteps, 1);
    increase(boarding, state.step + ride.pickupSteps + ride.rideSteps, -1);
    if (countsInStep(state, request.requestedStep)) this.#thisStep.addRide(state, ride, request);
    if (!isMeasured(state, request.requestedStep)) return;
    this.#total.addRide(state, ride, request);
    increase(this.#servedByWaitMinutes, waitMinutes(state, request, ride.pickupSteps), 1);
    if (fleet === HV)
      this.#payDriver(state, ride.vehicle, request.pay + (ride.bonus ?? 0), ride.pickupKm + ride.rideKm);
  }

  #addMove(state: WorldState, { vehicle, km, bonus = 0 }: Move): void {
    const fleet = state.vehicles.fleet[vehicle];
    this.#bookMove(state, { vehicle, fleet, km, kwh: kwhFor(state, vehicle, km), bonus }, state.step);
  }

  #cutMove(state: WorldState, vehicle: number): void {
    const cruise = cruiseOf(state, vehicle);
    const { fleet, bonus = 0, startStep } = cruise;
    const km = -kmNotDriven(cruise, state.step);
    this.#bookMove(state, { vehicle, fleet, km, kwh: -kwhNotUsed(cruise, state.step), bonus: -bonus }, startStep);
  }

  #bookMove(state: WorldState, move: MoveEntry, startStep: number): void {
    if (countsInStep(state, startStep)) this.#thisStep.addMove(state, move);
    if (!isMeasured(state, startStep)) return;
    this.#total.addMove(state, move);
    if (move.fleet === HV) this.#payDriver(state, move.vehicle, move.bonus, move.km);
  }

  #payDriver(state: WorldState, vehicle: number, pay: number, km: number): void {
    this.#drivers.earn(vehicle, pay - km * state.settings.costPerKm);
  }

  #endStep(state: WorldState): void {
    const measured = isMeasured(state, state.step);
    this.#boarding.forEach((changes, index) => {
      this.occupied[index] += changes.get(state.step) ?? 0;
      changes.delete(state.step);
    });
    const working = this.#drivers.work(state.vehicles, measured ? 1 : 0);
    const { stepMinutes } = state.scenario.clock;
    const { contractors } = lineupOf(state);
    const pay = (contractorPayPerHour(state.settings) * stepMinutes) / 60;
    const hired = this.#drivers.payContractors(state.vehicles, contractors, measured ? 1 : 0, pay);
    this.#thisStep.contractorPay = hired * pay;
    const keeping = ownAvsOf(state.settings) * keepingCostPerHour(state.settings);
    this.#thisStep.avTimeCost = (((working[AV] - hired) * state.settings.avCostPerHour + keeping) * stepMinutes) / 60;
    if (measured) {
      this.#total.avTimeCost += this.#thisStep.avTimeCost;
      this.#total.contractorPay += this.#thisStep.contractorPay;
      this.#occupiedSteps += sum(this.occupied);
      this.#vehicleSteps += sum(working);
    }
    this.lastStep = this.#thisStep;
    this.#thisStep = new Tally();
  }

  #waitAtRank(wanted: number): number {
    let passed = 0;
    for (const [minutes, count] of [...this.#servedByWaitMinutes].sort(([a], [b]) => a - b)) {
      passed += count;
      if (passed >= wanted) return minutes;
    }
    return 0;
  }
}

/** The nearest rank of a percentile, counted from 1. */
function rank(share: number, count: number): number {
  return Math.ceil(share * count - 1e-9);
}

function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

function increase(counts: Map<number, number>, key: number, change: number): void {
  counts.set(key, (counts.get(key) ?? 0) + change);
}
