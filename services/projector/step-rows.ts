import { sum } from '../../shared/collections.ts';
import type { EventOf, Move, Ride, WorldEvent } from '../../shared/domain/events.ts';
import { type Cruise, cruiseOf, kmNotDriven } from '../../shared/domain/positions.ts';
import { AV, HV, idleByZone, type WaitingRequest, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import { minuteOfDay, timeOfDay } from '../../shared/scenario/clock.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Ends, MoveRow, StepRow, TripRow, ZoneRow } from '../../shared/store/tables.ts';
import { countAtDepots, energyColumns } from './energy-rows.ts';
import type { Ledger } from './ledger.ts';
import { countsInStep, isMeasured, waitMinutes } from './tally.ts';

const REASON_COLUMNS = {
  'no-vehicle-near': 'no_vehicle_near',
  'declined-by-drivers': 'declined_by_drivers',
  'declined-by-controller': 'declined_by_controller',
  'price-too-high': 'turned_down',
  'wait-too-long': 'turned_down',
  'only-avs-near': 'turned_down',
} as const;

/** Collects the table rows of one step. */
export class StepRows {
  readonly trips: TripRow[] = [];
  /** A move that is cut short comes again, and the later row counts. */
  readonly moves: MoveRow[] = [];
  readonly zones: ZoneRow[];
  #dispatch: EventOf<'AvsDispatched'> | undefined;
  #drivers = '';
  #gaveUp = 0;
  #refused = 0;

  constructor(state: WorldState) {
    this.zones = state.scenario.zones.map((zone) => ({
      step: state.step,
      zone: zone.id,
      requests: 0,
      served_by_avs: 0,
      served_by_hvs: 0,
      no_vehicle_near: 0,
      declined_by_drivers: 0,
      declined_by_controller: 0,
      mean_wait_minutes: null,
      idle_avs: 0,
      idle_hvs: 0,
      avs_sent_here: 0,
      hvs_moving_here: 0,
      turned_down: 0,
      price_multiplier: 1,
    }));
  }

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState): void {
    if ('rides' in event) for (const ride of event.rides) this.#addRide(state, ride);
    if ('moves' in event) for (const move of event.moves) this.#addMove(state, move);
    if (event.type === 'RequestsReceived') for (const { origin } of event.requests) this.zones[origin].requests++;
    else if (event.type === 'AvsDispatched') this.#dispatch = event;
    else if (event.type === 'PricesSet')
      for (const [zone, row] of this.zones.entries()) row.price_multiplier = event.multipliers[zone];
    else if (event.type === 'BatteriesCharged') countAtDepots(this.zones, state, event);
    else if (event.type === 'DriversAccepted') this.#drivers = event.by;
    else if (event.type === 'DecisionsRefused') this.#refused += event.refusals.length;
    else if (event.type === 'MovesCut') for (const vehicle of event.vehicles) this.#cutMove(state, vehicle);
    else if (event.type === 'PassengersLeft') {
      for (const id of event.requests) this.#addUnserved(state, waitingRequest(state, id), 'left');
    }
  }

  /** Completes the rows, once the ledger has taken `StepEnded`, and returns the step's own. */
  finish(state: WorldState, ledger: Ledger, stateHash: string): StepRow {
    for (const request of state.waiting.values()) this.#addUnserved(state, request, 'waiting');
    const [idleAvs, idleHvs] = [idleByZone(state, AV), idleByZone(state, HV)];
    this.zones.forEach((row, zone) => {
      row.idle_avs = idleAvs[zone].length;
      row.idle_hvs = idleHvs[zone].length;
    });
    const { clock } = state.scenario;
    const tally = ledger.lastStep;
    const solve = this.#dispatch?.solve;
    return {
      step: state.step,
      time: timeOfDay(minuteOfDay(clock.start) + state.step * clock.stepMinutes + 1e-9),
      measured: isMeasured(state, state.step) ? 1 : 0,
      requests: tally.requests,
      served_by_avs: tally.served[AV],
      served_by_hvs: tally.served[HV],
      gave_up: this.#gaveUp,
      waiting: state.waiting.size,
      idle_avs: sum(this.zones.map((row) => row.idle_avs)),
      idle_hvs: sum(this.zones.map((row) => row.idle_hvs)),
      occupied_avs: ledger.occupied[AV],
      occupied_hvs: ledger.occupied[HV],
      av_fares: tally.fares[AV],
      hv_fares: tally.fares[HV],
      av_km: tally.km[AV],
      hv_km: tally.km[HV],
      empty_km: tally.emptyKm,
      mean_wait_minutes: sum(tally.served) > 0 ? tally.servedWaitMinutes / sum(tally.served) : null,
      system_earnings: tally.systemEarnings,
      operator_profit: tally.operatorProfit,
      driver_earnings: tally.driverEarnings,
      controller: this.#dispatch?.by ?? '',
      drivers: this.#drivers,
      solver: solve?.solver ?? null,
      solve_ms: solve?.solveMs ?? null,
      gap: solve?.gap ?? null,
      refused: this.#refused,
      state_hash: stateHash,
      bonuses: tally.bonuses,
      consumer_surplus: tally.consumerSurplus,
      ...energyColumns(state, tally, this.zones),
    };
  }

  #addRide(state: WorldState, ride: Ride): void {
    const request = waitingRequest(state, ride.request);
    const automated = state.vehicles.fleet[ride.vehicle] === AV;
    const trip = this.#addTrip(state, request, 'served');
    trip.matched_step = state.step;
    trip.pickup_step = state.step + ride.pickupSteps;
    trip.dropoff_step = trip.pickup_step + ride.rideSteps;
    trip.wait_minutes = waitMinutes(state, request, ride.pickupSteps);
    trip.vehicle = ride.vehicle;
    trip.fleet = automated ? 'av' : 'hv';
    trip.vehicle_zone = this.zones[state.vehicles.zone[ride.vehicle]].zone;
    trip.pickup_km = ride.pickupKm;
    trip.ride_km = ride.rideKm;
    if (state.positions) [trip.vehicle_longitude, trip.vehicle_latitude] = state.positions.points[ride.vehicle];

    if (!countsInStep(state, request.requestedStep)) return;
    const zone = this.zones[request.origin];
    const servedBefore = zone.served_by_avs + zone.served_by_hvs;
    zone.mean_wait_minutes = ((zone.mean_wait_minutes ?? 0) * servedBefore + trip.wait_minutes) / (servedBefore + 1);
    zone[automated ? 'served_by_avs' : 'served_by_hvs']++;
  }

  #addUnserved(state: WorldState, request: WaitingRequest, outcome: 'left' | 'waiting'): void {
    this.#addTrip(state, request, outcome).reason = request.reason;
    if (!countsInStep(state, request.requestedStep)) return;
    if (outcome === 'left') this.#gaveUp++;
    if (request.reason) this.zones[request.origin][REASON_COLUMNS[request.reason]]++;
  }

  #addTrip(state: WorldState, request: WaitingRequest, outcome: TripRow['outcome']): TripRow {
    const trip: TripRow = {
      request: request.id,
      measured: isMeasured(state, request.requestedStep) ? 1 : 0,
      origin: this.zones[request.origin].zone,
      destination: this.zones[request.destination].zone,
      fare: request.fare,
      pay: request.pay,
      outcome,
      reason: null,
      requested_step: request.requestedStep,
      matched_step: null,
      pickup_step: null,
      dropoff_step: null,
      wait_minutes: waitMinutes(state, request),
      vehicle: null,
      fleet: null,
      vehicle_zone: null,
      pickup_km: null,
      ride_km: null,
    };
    const { originPoint: from, destinationPoint: to } = request;
    if (from && to) Object.assign(trip, endsOf(from, to), { vehicle_longitude: null, vehicle_latitude: null });
    // An AV's ride comes before the step's offers, so those in the state are still the last step's.
    const bonus = this.#dispatch && state.bonuses.offers?.onRequests.get(request.id);
    if (bonus) trip.bonus = bonus;
    if (request.multiplier) trip.price_multiplier = request.multiplier;
    if (request.willingToPay !== undefined) trip.willing_to_pay = request.willingToPay;
    this.trips.push(trip);
    return trip;
  }

  #addMove(state: WorldState, { vehicle, to: toZone, steps, km, point: to, bonus }: Move): void {
    const fleet = state.vehicles.fleet[vehicle];
    this.zones[toZone][fleet === AV ? 'avs_sent_here' : 'hvs_moving_here']++;
    const [from, fromZone] = [state.positions?.points[vehicle], state.vehicles.zone[vehicle]];
    this.#addMoveRow(state, vehicle, { from, fromZone, to, toZone, startStep: state.step, steps, km, bonus, fleet });
  }

  #cutMove(state: WorldState, vehicle: number): void {
    const cruise = cruiseOf(state, vehicle);
    this.#addMoveRow(state, vehicle, {
      ...cruise,
      to: state.positions?.points[vehicle],
      toZone: state.vehicles.zone[vehicle],
      steps: state.step - cruise.startStep,
      km: cruise.km - kmNotDriven(cruise, state.step),
      bonus: undefined,
    });
  }

  #addMoveRow(
    state: WorldState,
    vehicle: number,
    drive: Omit<Cruise, 'from' | 'to' | 'kwhPerKm'> & Partial<Cruise>,
  ): void {
    const { from, to, startStep } = drive;
    this.moves.push({
      step: startStep,
      vehicle,
      measured: isMeasured(state, startStep) ? 1 : 0,
      fleet: drive.fleet === AV ? 'av' : 'hv',
      origin: this.zones[drive.fromZone].zone,
      destination: this.zones[drive.toZone].zone,
      arrival_step: startStep + drive.steps,
      km: drive.km,
      ...(from && to && endsOf(from, to)),
      ...(drive.bonus && { bonus: drive.bonus }),
    });
  }
}

function endsOf(from: Point, to: Point): Ends {
  return {
    origin_longitude: from[0],
    origin_latitude: from[1],
    destination_longitude: to[0],
    destination_latitude: to[1],
  };
}
