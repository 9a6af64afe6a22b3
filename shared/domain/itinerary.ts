// Every vehicle that is under way follows an itinerary: where it set off, and the stops that it will make.
import { type Point, pointAlong } from '../scenario/point.ts';
import type { WaitingRequest } from './events.ts';
import type { Place } from './space.ts';

/** What a vehicle does at a stop. */
export type Task =
  | { readonly kind: 'pickup'; readonly request: WaitingRequest }
  | { readonly kind: 'dropoff'; readonly request: WaitingRequest }
  /** The passenger cancels on the vehicle's way to the pickup, and it stops where it then is, `sparedKm` short of the drop-off. */
  | { readonly kind: 'cancelled'; readonly request: WaitingRequest; readonly sparedKm: number }
  | { readonly kind: 'stand' }
  /** An AV that was `towed` could reach no depot, so its stop has no km. */
  | { readonly kind: 'charge'; readonly depot: number; readonly untilKwh: number; readonly towed?: true };

export type TaskOf<K extends Task['kind']> = Extract<Task, { kind: K }>;

/** Minutes from the clock's start. A stop is done when its passenger has boarded, alighted or cancelled. */
export interface StopTimes {
  /** Of the first stop for a passenger: when the vehicle took the request. */
  readonly accepted?: number;
  readonly departed: number;
  readonly arrived: number;
  readonly done: number;
}

export interface Stop<T extends Task = Task> {
  readonly task: T;
  readonly place: Place;
  /** From the stop before. */
  readonly km: number;
  /** The step in which it is done, travel-time noise included. */
  readonly dueStep: number;
  /** When the controller expects it there, or after its last stop to be free. */
  readonly expectedStep: number;
  /** Where rides have stages. */
  readonly times?: StopTimes;
  /** On streets, for a stop that is not firm: where the vehicle is after each step but the last. */
  readonly via?: readonly Point[];
  /** What its driver gets for making the stop. */
  readonly bonus?: number;
}

export interface Itinerary {
  readonly vehicle: number;
  readonly from: Place;
  readonly startStep: number;
  readonly stops: readonly Stop[];
  /** The vehicle is busy until it has made so many of its stops. With none it cruises, and may be matched on the way. */
  readonly firmStops: number;
  /** Whose accounts bear it, and what its battery paid for a km. A swap may change both while it is under way. */
  readonly fleet: number;
  readonly kwhPerKm: number;
}

/** The drive to one stop. */
export interface Leg {
  readonly from: Place;
  readonly startStep: number;
  readonly stop: Stop;
}

/** One passenger's part of an itinerary. */
export interface Booking {
  readonly request: WaitingRequest;
  readonly pickup: Stop;
  readonly dropoff: Stop;
}

export function legsOf({ from, startStep, stops }: Itinerary): Leg[] {
  return stops.map((stop, at) => ({
    from: at > 0 ? stops[at - 1].place : from,
    startStep: at > 0 ? stops[at - 1].dueStep : startStep,
    stop,
  }));
}

export function bookingsOf({ stops }: Itinerary): Booking[] {
  let bookings: Booking[] = [];
  for (const pickup of stops) {
    if (pickup.task.kind !== 'pickup') continue;
    const { request } = pickup.task;
    const dropoff = stops.find(({ task }) => task.kind === 'dropoff' && task.request === request) as Stop;
    const booking = { request, pickup, dropoff };
    // `push` would make room for 17, several times for every ride.
    bookings = bookings.length === 0 ? [booking] : [...bookings, booking];
  }
  return bookings;
}

/** The stop at which a passenger cancels, if the itinerary ends so. */
export function cancellationOf(itinerary: Itinerary | undefined): Stop<TaskOf<'cancelled'>> | undefined {
  const stop = itinerary && lastStopOf(itinerary);
  return stop?.task.kind === 'cancelled' ? (stop as Stop<TaskOf<'cancelled'>>) : undefined;
}

/** The requests that it was matched to, whether or not they are cancelled later. */
export function requestsOf({ stops }: Itinerary): WaitingRequest[] {
  const requests: WaitingRequest[] = [];
  for (const { task } of stops) if (task.kind === 'pickup' || task.kind === 'cancelled') requests.push(task.request);
  return requests;
}

/** Whether the vehicle took this stop's request while it was still ending another drive. */
export function isQueued({ times }: Stop): boolean {
  return times?.accepted !== undefined && times.departed > times.accepted;
}

const isEmpty = ({ task }: Stop): boolean => task.kind !== 'pickup' && task.kind !== 'dropoff';

/** The drives that serve no passenger. */
export function emptyMovesOf(itinerary: Itinerary): Leg[] {
  return itinerary.stops.some(isEmpty) ? legsOf(itinerary).filter(({ stop }) => isEmpty(stop)) : [];
}

export function lastStopOf({ stops }: Itinerary): Stop {
  return stops[stops.length - 1];
}

export function kmOf({ stops }: Itinerary): number {
  let km = 0;
  for (const stop of stops) km += stop.km;
  return km;
}

/** A cruise is an itinerary with one stop, which is not firm. */
export function isCruise(itinerary: Itinerary | undefined): itinerary is Itinerary {
  return itinerary?.firmStops === 0;
}

function shareDriven(cruise: Itinerary, step: number): number {
  return Math.min(1, (step - cruise.startStep) / (lastStopOf(cruise).dueStep - cruise.startStep));
}

export function hasArrived(cruise: Itinerary, step: number): boolean {
  return shareDriven(cruise, step) === 1;
}

export function kmNotDriven(cruise: Itinerary, step: number): number {
  return kmOf(cruise) * (1 - shareDriven(cruise, step));
}

export function pointOfCruise(cruise: Itinerary, step: number): Point {
  const { via, place } = lastStopOf(cruise);
  const onStreets = via?.[step - cruise.startStep - 1];
  return onStreets ?? pointAlong(cruise.from.point as Point, place.point as Point, shareDriven(cruise, step));
}
