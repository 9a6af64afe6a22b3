import { sum } from '../../shared/collections.ts';
import { contractorPayPerHour, keepingCostPerHour, ownAvsOf } from '../../shared/domain/av-cost.ts';
import { bonusOf } from '../../shared/domain/bonuses.ts';
import type { Changes } from '../../shared/domain/changes-of.ts';
import { type EventReader, ignoring, readEvent } from '../../shared/domain/event-reader.ts';
import {
  UNSERVED_REASONS,
  type UnservedReason,
  type WaitingRequest,
  type WorldEvent,
} from '../../shared/domain/events.ts';
import {
  type Booking,
  bookingsOf,
  cancellationOf,
  emptyMovesOf,
  type Itinerary,
  isQueued,
  type Stop,
  type TaskOf,
} from '../../shared/domain/itinerary.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import { AV, HV, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import { wantedStepOf } from '../../shared/domain/waits.ts';
import { type FleetPart, ofFleet } from '../../shared/protocol/measure-table.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import { DriverAccounts } from './driver-accounts.ts';
import { FleetTime } from './fleet-time.ts';
import { countsInStep, isMeasured, Tally } from './tally.ts';
import { WaitAccounts } from './wait-accounts.ts';

type Unserved = Record<UnservedReason | 'lowBatteries', number>;

/**
 * Folds events into the measures. A ride is booked whole when it is matched, and counts if its request was made after
 * the warm-up. A move counts if it starts after the warm-up. It too is booked whole, and what is left of it is given
 * back if it is cut short. A cancellation is known at the match too, and its drive in vain is booked as a move.
 */
export class Ledger {
  /** The step last ended. After the warm-up, it holds just what the step added to the measures. */
  lastStep = new Tally();
  readonly time = new FleetTime();

  #thisStep = new Tally();
  readonly #total = new Tally();
  readonly #waits = new WaitAccounts();
  readonly #left = Object.fromEntries([...UNSERVED_REASONS, 'lowBatteries'].map((reason) => [reason, 0])) as Unserved;
  readonly #drivers = new DriverAccounts();
  #queuedRides = 0;
  #bookedRides = 0;
  #refused = 0;
  #towed = 0;
  #fallbacks = 0;

  readonly #reader: EventReader<unknown> = {
    FleetPlaced: ({ zones }) => this.#drivers.add(zones.length),
    FleetChanged: ({ added }) => this.#drivers.add(added.length),
    // This event marks a new step, which those still waiting have stayed for.
    VehiclesArrived: (_, state) => {
      for (const request of state.waiting.values()) {
        if (state.step <= wantedStepOf(request, state.scenario.clock.stepMinutes)) continue;
        for (const tally of this.#talliesFor(state, request.requestedStep)) tally.addWaiting(state, request, 1);
      }
    },
    RequestsReceived: ({ requests }, state) => {
      for (const tally of this.#talliesFor(state, state.step)) tally.requests += requests.length;
    },
    PassengersLeft: ({ requests }, state) => {
      for (const id of requests) countUnserved(this.#left, state, waitingRequest(state, id));
    },
    BatteriesCharged: (event, state) => {
      for (const tally of this.#talliesFor(state, state.step)) tally.addCharging(state, event);
    },
    DecisionsRefused: ({ refusals }) => {
      this.#refused += refusals.length;
    },
    FallbackUsed: () => this.#fallbacks++,
    StepEnded: (_, state) => this.#endStep(state),
    // These count through the itineraries that they change.
    ...ignoring(
      'DriversRepositioned',
      'DriversAccepted',
      'AvsDispatched',
      'AvsSentToCharge',
      'MovesCut',
      'RidesCancelled',
    ),
    ...ignoring('RunStarted', 'RunForked', 'RunEnded', 'WorldResumed', 'ServiceReturned', 'SettingsChanged'),
    ...ignoring('InputsTaken', 'ShiftsChanged', 'VehiclesLocated', 'VehiclesAdvanced', 'RequestsMissed'),
    ...ignoring('PricesSet', 'BonusesOffered', 'RidesOffered', 'BatteriesChanged', 'ChargingEnded'),
  };

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState, { started, cut }: Changes): void {
    for (const itinerary of started) {
      for (const booking of bookingsOf(itinerary)) this.#addRide(state, itinerary, booking);
      const cancellation = cancellationOf(itinerary);
      if (cancellation) this.#addCancellation(state, itinerary, cancellation);
      for (const { stop } of emptyMovesOf(itinerary)) {
        this.#addMove(state, itinerary, stop.km, stop.bonus ?? 0);
        if (stop.task.kind === 'charge' && stop.task.towed) this.#towed++;
      }
    }
    for (const { planned, kmNotDriven } of cut) this.#addMove(state, planned, -kmNotDriven, -bonusOf(planned));
    readEvent(this.#reader, event, state);
  }

  measures(state: WorldState): Measures {
    const total = this.#total;
    const served = sum(total.served);
    const unserved = { ...this.#left };
    let stillWaiting = 0;
    for (const request of state.waiting.values()) if (countUnserved(unserved, state, request)) stillWaiting++;
    const drivers = this.#drivers.hourly(state.scenario.clock.stepMinutes / 60);
    const hourly = drivers.earnings;
    const vehicleSteps = sum(this.time.stepsAtWork);
    const { minutesUntilAccepted, minutesUntilArrived, toPickups, atKerb } = this.#waits;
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
      medianWaitMinutes: this.#waits.waitAtRank(rank(0.5, served)),
      p90WaitMinutes: this.#waits.waitAtRank(rank(0.9, served)),
      utilisation: ratio(sum(this.time.stepsOccupied), vehicleSteps),
      emptyKm: total.emptyKm,
      totalKm: sum(total.km),
      energyUsedKwh: total.energyUsedKwh,
      energyChargedKwh: total.energyChargedKwh,
      mostPlugsInUse: total.mostPlugsInUse,
      plugQueueMinutes: total.plugQueueMinutes,
      towedAvs: this.#towed,
      refusedDecisions: this.#refused,
      fallbacks: this.#fallbacks,
      beyondBatteryRange: unserved.lowBatteries,
      cancelled: unserved.cancelled,
      meanAcceptMinutes: ratio(minutesUntilAccepted, served),
      meanArriveMinutes: ratio(minutesUntilArrived - minutesUntilAccepted, served),
      meanKerbMinutes: ratio(total.servedWaitMinutes - minutesUntilArrived, served),
      pickupTimeShare: ratio(toPickups.total, vehicleSteps),
      kerbTimeShare: ratio(atKerb.total, vehicleSteps),
      queuedRides: this.#queuedRides,
      bookedRides: this.#bookedRides,
      ...ofFleet('av', this.#fleetMeasures(state, AV)),
      ...ofFleet('hv', this.#fleetMeasures(state, HV)),
    };
  }

  #fleetMeasures({ scenario }: WorldState, fleet: number): Record<FleetPart, number> {
    const total = this.#total;
    const { stepsAtWork, stepsOccupied } = this.time;
    const hours = (stepsAtWork[fleet] * scenario.clock.stepMinutes) / 60;
    return {
      Hours: hours,
      Utilisation: ratio(stepsOccupied[fleet], stepsAtWork[fleet]),
      TripsPerHour: ratio(total.served[fleet], hours),
      MeanWaitMinutes: ratio(total.waitMinutes[fleet], total.served[fleet]),
      LoadedKm: total.loadedKm[fleet],
      PickupKm: total.pickupKm[fleet],
      UnassignedKm: total.unassignedKm[fleet],
    };
  }

  /** The tallies that count something which began in a step. */
  #talliesFor(state: WorldState, began: number): Tally[] {
    if (isMeasured(state, began)) return [this.#thisStep, this.#total];
    return countsInStep(state, began) ? [this.#thisStep] : [];
  }

  #addRide(state: WorldState, itinerary: Itinerary, booking: Booking): void {
    const { request, pickup, dropoff } = booking;
    this.#waits.addApproach(state, itinerary, pickup);
    this.time.addRide(itinerary.fleet, booking);
    for (const tally of this.#talliesFor(state, request.requestedStep)) tally.addRide(state, itinerary, booking);
    if (!isMeasured(state, request.requestedStep)) return;
    this.#waits.addWait(state, booking);
    if (isQueued(pickup)) this.#queuedRides++;
    if (request.bookedAhead) this.#bookedRides++;
    this.#payDriver(state, itinerary, request.pay + (dropoff.bonus ?? 0), pickup.km + dropoff.km);
  }

  #addCancellation(state: WorldState, itinerary: Itinerary, stop: Stop<TaskOf<'cancelled'>>): void {
    const { request } = stop.task;
    this.#waits.addApproach(state, itinerary, stop);
    for (const tally of this.#talliesFor(state, request.requestedStep)) tally.addRestOfWait(state, request, stop);
    if (isMeasured(state, request.requestedStep)) this.#left.cancelled++;
  }

  #addMove(state: WorldState, itinerary: Itinerary, km: number, bonus: number): void {
    for (const tally of this.#talliesFor(state, itinerary.startStep)) tally.addMove(state, itinerary, km, bonus);
    if (isMeasured(state, itinerary.startStep)) this.#payDriver(state, itinerary, bonus, km);
  }

  #payDriver(state: WorldState, { vehicle, fleet }: Itinerary, pay: number, km: number): void {
    if (fleet === HV) this.#drivers.earn(vehicle, pay - km * state.settings.costPerKm);
  }

  #endStep(state: WorldState): void {
    const measured = isMeasured(state, state.step);
    this.time.endStep(state, measured);
    this.#waits.endStep(state.step, measured);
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
    }
    this.lastStep = this.#thisStep;
    this.#thisStep = new Tally();
  }
}

/** Returns whether the request counts. */
function countUnserved(counts: Unserved, state: WorldState, request: WaitingRequest): boolean {
  const { requestedStep, reason, lowBatteries } = request;
  if (!reason || !isMeasured(state, requestedStep)) return false;
  counts[reason]++;
  if (lowBatteries) counts.lowBatteries++;
  return true;
}

/** The nearest rank of a percentile, counted from 1. */
function rank(share: number, count: number): number {
  return Math.ceil(share * count - 1e-9);
}

function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}
