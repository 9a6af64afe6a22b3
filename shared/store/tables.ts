// Each table's columns, in the order in which they are exported. The types of rows and of queries follow from them.

import * as z from 'zod';
import { UNSERVED_REASONS } from '../domain/events.ts';

const whole = z.int();
const real = z.number();
const text = z.string();
const flag = z.literal([0, 1]);
const fleet = z.enum(['av', 'hv']);

/** Null unless the AVs are electric. A charge is a share of a battery. */
const energyColumns = z.object({
  energy_used_kwh: real.nullish(),
  energy_charged_kwh: real.nullish(),
  energy_stored_kwh: real.nullish(),
  mean_charge: real.nullish(),
  lowest_charge: real.nullish(),
  plugs_in_use: whole.nullish(),
  plug_queue: whole.nullish(),
});

/** Null in the steps that an earlier format wrote. A mean wait is also null if the fleet served nobody. */
const fleetColumns = z.object({
  avs_at_work: whole.nullable(),
  hvs_at_work: whole.nullable(),
  av_mean_wait_minutes: real.nullable(),
  hv_mean_wait_minutes: real.nullable(),
  av_loaded_km: real.nullable(),
  av_pickup_km: real.nullable(),
  av_unassigned_km: real.nullable(),
  hv_loaded_km: real.nullable(),
  hv_pickup_km: real.nullable(),
  hv_unassigned_km: real.nullable(),
});

const steps = z.object({
  step: whole,
  time: text,
  measured: flag,
  requests: whole,
  served_by_avs: whole,
  served_by_hvs: whole,
  gave_up: whole,
  waiting: whole,
  idle_avs: whole,
  idle_hvs: whole,
  occupied_avs: whole,
  occupied_hvs: whole,
  av_fares: real,
  hv_fares: real,
  av_km: real,
  hv_km: real,
  empty_km: real,
  mean_wait_minutes: real.nullable(),
  system_earnings: real,
  operator_profit: real,
  driver_earnings: real,
  controller: text,
  drivers: text,
  solver: text.nullable(),
  solve_ms: real.nullable(),
  gap: real.nullable(),
  refused: whole,
  state_hash: text,
  bonuses: real,
  consumer_surplus: real,
  ...energyColumns.shape,
  /** Of those who gave up. */
  cancelled: whole,
  ...fleetColumns.shape,
});

/** Null in a scenario without coordinates. */
const ends = z.object({
  origin_longitude: real.nullish(),
  origin_latitude: real.nullish(),
  destination_longitude: real.nullish(),
  destination_latitude: real.nullish(),
});

/** Minutes from the clock's start. Null unless the ride has stages or is an AV's next, and for a stage not reached. */
const stages = z.object({
  wanted_minute: real.nullish(),
  accepted_minute: real.nullish(),
  departed_minute: real.nullish(),
  arrived_minute: real.nullish(),
  pickup_minute: real.nullish(),
  dropoff_minute: real.nullish(),
  cancelled_minute: real.nullish(),
  booked_ahead: flag.nullish(),
});

export const STAGE_COLUMNS: readonly string[] = Object.keys(stages.shape);

const trips = z.object({
  request: whole,
  measured: flag,
  origin: text,
  destination: text,
  fare: real,
  pay: real,
  outcome: z.enum(['served', 'left', 'waiting']),
  reason: z.enum(UNSERVED_REASONS).nullable(),
  requested_step: whole,
  matched_step: whole.nullable(),
  pickup_step: whole.nullable(),
  dropoff_step: whole.nullable(),
  wait_minutes: real,
  vehicle: whole.nullable(),
  fleet: fleet.nullable(),
  vehicle_zone: text.nullable(),
  pickup_km: real.nullable(),
  ride_km: real.nullable(),
  ...ends.shape,
  vehicle_longitude: real.nullish(),
  vehicle_latitude: real.nullish(),
  /** On offer in the request's last step, and paid if a driver served it. */
  bonus: real.nullish(),
  price_multiplier: real.nullish(),
  willing_to_pay: real.nullish(),
  ...stages.shape,
});

/** A move that is cut short ends where and when it was cut. */
const moves = z.object({
  step: whole,
  vehicle: whole,
  measured: flag,
  fleet: fleet,
  origin: text,
  destination: text,
  arrival_step: whole,
  km: real,
  ...ends.shape,
  bonus: real.nullish(),
  /** The move was a drive to this passenger, who cancelled. */
  cancelled_request: whole.nullish(),
});

const zones = z.object({
  step: whole,
  zone: text,
  requests: whole,
  served_by_avs: whole,
  served_by_hvs: whole,
  no_vehicle_near: whole,
  declined_by_drivers: whole,
  declined_by_controller: whole,
  mean_wait_minutes: real.nullable(),
  idle_avs: whole,
  idle_hvs: whole,
  avs_sent_here: whole,
  hvs_moving_here: whole,
  turned_down: whole,
  price_multiplier: real,
  /** At the zone's depots. Null where there is none to count. */
  plugs_in_use: whole.nullish(),
  plug_queue: whole.nullish(),
  cancelled: whole,
});

const places = z.object({
  number: whole,
  zone: text,
  name: text.nullable(),
  longitude: real.nullable(),
  latitude: real.nullable(),
});

/** The projector's tables. All of them can be rebuilt from `events`. */
export const TABLES = {
  steps,
  trips,
  moves,
  zones,
  places,
  measures: z.object({ name: text, value: real }),
  /** The measures up to the end of each step, as JSON. */
  measures_so_far: z.object({ step: whole, measures: text }),
  /** Packed as `standing.ts` says. */
  standing: z.object({ step: whole, vehicles: z.custom<Uint8Array>() }),
};

export type Tables = { [Name in keyof typeof TABLES]: z.infer<(typeof TABLES)[Name]> };
export type StepRow = Tables['steps'];
export type TripRow = Tables['trips'];
export type MoveRow = Tables['moves'];
export type ZoneRow = Tables['zones'];
export type PlaceRow = Tables['places'];
export type EnergyColumns = z.infer<typeof energyColumns>;
export type Ends = z.infer<typeof ends>;

export const TABLE_NAMES = Object.keys(TABLES) as readonly (keyof Tables)[];

/** The idle vehicles that are not moving, as columns. `automated` is 1 for an AV. */
export interface Standing {
  readonly automated: number[];
  readonly longitude: number[];
  readonly latitude: number[];
}
