import { roundTo, sum } from '../../shared/collections.ts';
import type { Changes } from '../../shared/domain/changes-of.ts';
import { type EventReader, ignoring, readEvent } from '../../shared/domain/event-reader.ts';
import type { EventOf, WaitingRequest, WorldEvent } from '../../shared/domain/events.ts';
import {
  type Booking,
  bookingsOf,
  cancellationOf,
  emptyMovesOf,
  type Itinerary,
  type Leg,
  type Stop,
  type TaskOf,
} from '../../shared/domain/itinerary.ts';
import { hasStages } from '../../shared/domain/stages.ts';
import { AV, HV, idleByZone, type WorldState, waitingRequest } from '../../shared/domain/state.ts';
import {
  MINUTE_DECIMALS,
  minutesWaited,
  stepsWaited,
  waitMinutesOf,
  wantedMinuteOf,
} from '../../shared/domain/waits.ts';
import { minuteOfDay, timeOfDay } from '../../shared/scenario/clock.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Ends, MoveRow, PlaceRow, StepRow, TripRow, ZoneRow } from '../../shared/store/tables.ts';
import { countAtDepots, energyColumns } from './energy-rows.ts';
import type { Ledger } from './ledger.ts';
import { countsInStep, isMeasured } from './tally.ts';

const REASON_COLUMNS = {
  'no-vehicle-near': 'no_vehicle_near',
  'declined-by-drivers': 'declined_by_drivers',
  'declined-by-controller': 'declined_by_controller',
  'price-too-high': 'turned_down',
  'wait-too-long': 'turned_down',
  'only-avs-near': 'turned_down',
  cancelled: 'cancelled',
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
      cancelled: 0,
    }));
  }

  readonly #reader: EventReader = {
    RequestsReceived: ({ requests }) => {
      for (const { origin } of requests) this.zones[origin].requests++;
    },
    PricesSet: ({ multipliers }) => {
      for (const [zone, row] of this.zones.entries()) row.price_multiplier = multipliers[zone];
    },
    AvsDispatched: (event) => {
      this.#dispatch = event;
    },
    DriversAccepted: ({ by }) => {
      this.#drivers = by;
    },
    DecisionsRefused: ({ refusals }) => {
      this.#refused += refusals.length;
    },
    BatteriesCharged: (event, state) => countAtDepots(this.zones, state, event),
    PassengersLeft: ({ requests }, state) => {
      for (const id of requests) this.#addUnserved(state, waitingRequest(state, id), 'left');
    },
    // These count through the itineraries that they change.
    ...ignoring('DriversRepositioned', 'AvsSentToCharge', 'MovesCut', 'RidesCancelled'),
    ...ignoring('RunStarted', 'RunForked', 'RunEnded', 'WorldResumed', 'ServiceReturned', 'SettingsChanged'),
    ...ignoring('FleetPlaced', 'FleetChanged', 'ShiftsChanged', 'VehiclesLocated', 'VehiclesAdvanced'),
    ...ignoring(
      'InputsTaken',
      'FallbackUsed',
      'RequestsMissed',
      'BonusesOffered',
      'RidesOffered',
      'BatteriesChanged',
      'ChargingEnded',
    ),
    ...ignoring('VehiclesArrived', 'StepEnded'),
  };

  /** Takes an event with the state before it. */
  apply(event: WorldEvent, state: WorldState, { started, cut }: Changes): void {
    for (const itinerary of started) {
      for (const booking of bookingsOf(itinerary)) this.#addRide(state, itinerary, booking);
      const cancellation = cancellationOf(itinerary);
      if (cancellation) this.#addCancellation(state, itinerary, cancellation);
      for (const leg of emptyMovesOf(itinerary)) {
        if (!cancellation)
          this.zones[leg.stop.place.zone][itinerary.fleet === AV ? 'avs_sent_here' : 'hvs_moving_here']++;
        this.#addMove(state, itinerary, leg);
      }
    }
    for (const { driven } of cut) for (const leg of emptyMovesOf(driven)) this.#addMove(state, driven, leg);
    readEvent(this.#reader, event, state);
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
    const meanWaitOf = (fleet: number): number | null =>
      tally.served[fleet] > 0 ? tally.waitMinutes[fleet] / tally.served[fleet] : null;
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
      occupied_avs: ledger.time.occupied[AV],
      occupied_hvs: ledger.time.occupied[HV],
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
      cancelled: sum(this.zones.map((row) => row.cancelled)),
      avs_at_work: ledger.time.atWork[AV],
      hvs_at_work: ledger.time.atWork[HV],
      av_mean_wait_minutes: meanWaitOf(AV),
      hv_mean_wait_minutes: meanWaitOf(HV),
      av_loaded_km: tally.loadedKm[AV],
      av_pickup_km: tally.pickupKm[AV],
      av_unassigned_km: tally.unassignedKm[AV],
      hv_loaded_km: tally.loadedKm[HV],
      hv_pickup_km: tally.pickupKm[HV],
      hv_unassigned_km: tally.unassignedKm[HV],
      ...energyColumns(state, tally, this.zones),
    };
  }

  #addRide(state: WorldState, itinerary: Itinerary, booking: Booking): void {
    const { request, pickup, dropoff } = booking;
    const trip = this.#addTrip(state, request, 'served');
    this.#addMatch(trip, itinerary, pickup);
    trip.pickup_step = pickup.dueStep;
    trip.dropoff_step = dropoff.dueStep;
    trip.wait_minutes = waitMinutesOf(booking, state.scenario.clock.stepMinutes);
    trip.pickup_km = pickup.km;
    trip.ride_km = dropoff.km;
    if (pickup.times) {
      this.#addWanted(state, trip, request);
      trip.arrived_minute = pickup.times.arrived;
      trip.pickup_minute = pickup.times.done;
      trip.dropoff_minute = dropoff.times?.done;
    }

    if (!countsInStep(state, request.requestedStep)) return;
    const zone = this.zones[request.origin];
    const servedBefore = zone.served_by_avs + zone.served_by_hvs;
    zone.mean_wait_minutes = ((zone.mean_wait_minutes ?? 0) * servedBefore + trip.wait_minutes) / (servedBefore + 1);
    zone[itinerary.fleet === AV ? 'served_by_avs' : 'served_by_hvs']++;
  }

  #addCancellation(state: WorldState, itinerary: Itinerary, stop: Stop<TaskOf<'cancelled'>>): void {
    const { request } = stop.task;
    const trip = this.#addUnserved(state, { ...request, reason: 'cancelled' }, 'left');
    this.#addMatch(trip, itinerary, stop);
    trip.cancelled_minute = stop.times?.done;
    trip.wait_minutes = minutesWaited(request, stop.times?.done ?? 0, state.scenario.clock.stepMinutes);
  }

  #addMatch(trip: TripRow, { vehicle, fleet, from, startStep }: Itinerary, { times }: Stop): void {
    trip.matched_step = startStep;
    trip.vehicle = vehicle;
    trip.fleet = fleet === AV ? 'av' : 'hv';
    trip.vehicle_zone = this.zones[from.zone].zone;
    if (from.point) [trip.vehicle_longitude, trip.vehicle_latitude] = from.point;
    if (!times) return;
    trip.accepted_minute = times.accepted;
    trip.departed_minute = times.departed;
  }

  #addUnserved(state: WorldState, request: WaitingRequest, outcome: 'left' | 'waiting'): TripRow {
    const trip = this.#addTrip(state, request, outcome);
    trip.reason = request.reason;
    if (!countsInStep(state, request.requestedStep)) return trip;
    if (outcome === 'left') this.#gaveUp++;
    if (request.reason) this.zones[request.origin][REASON_COLUMNS[request.reason]]++;
    return trip;
  }

  #addTrip(state: WorldState, request: WaitingRequest, outcome: TripRow['outcome']): TripRow {
    const { stepMinutes } = state.scenario.clock;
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
      wait_minutes: stepsWaited(request, state.step, stepMinutes) * stepMinutes,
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
    if (hasStages(state.scenario, state.settings)) this.#addWanted(state, trip, request);
    this.trips.push(trip);
    return trip;
  }

  #addWanted({ scenario }: WorldState, trip: TripRow, request: WaitingRequest): void {
    trip.wanted_minute = roundTo(wantedMinuteOf(request, scenario.clock.stepMinutes), MINUTE_DECIMALS);
    trip.booked_ahead = request.bookedAhead ? 1 : 0;
  }

  #addMove(state: WorldState, { vehicle, fleet }: Itinerary, { from, startStep, stop }: Leg): void {
    const { place: to, bonus } = stop;
    this.moves.push({
      step: startStep,
      vehicle,
      measured: isMeasured(state, startStep) ? 1 : 0,
      fleet: fleet === AV ? 'av' : 'hv',
      origin: this.zones[from.zone].zone,
      destination: this.zones[to.zone].zone,
      arrival_step: stop.dueStep,
      km: stop.km,
      ...(from.point && to.point && endsOf(from.point, to.point)),
      ...(bonus && { bonus }),
      ...(stop.task.kind === 'cancelled' && { cancelled_request: stop.task.request.id }),
    });
  }
}

export function placeRowsOf({ zones }: Scenario): PlaceRow[] {
  return zones.map(({ id, name = null, longitude = null, latitude = null }, number) => ({
    number,
    zone: id,
    name,
    longitude,
    latitude,
  }));
}

function endsOf(from: Point, to: Point): Ends {
  return {
    origin_longitude: from[0],
    origin_latitude: from[1],
    destination_longitude: to[0],
    destination_latitude: to[1],
  };
}
