// The only code that reads rides, moves and visits to depots out of events. Everything else sees itineraries.
import { kwhFor } from './energy.ts';
import { type EventReader, ignoring, readEvent } from './event-reader.ts';
import type { Move, Ride, WorldEvent } from './events.ts';
import {
  hasArrived,
  type Itinerary,
  isCruise,
  kmNotDriven,
  lastStopOf,
  type Stop,
  type StopTimes,
  type Task,
} from './itinerary.ts';
import { destinationOf, originOf, placeAt } from './space.ts';
import { placeOf, type WorldState, waitingRequest } from './state.ts';

/** What one event does to the vehicles' itineraries. */
export interface Changes {
  readonly started: readonly Itinerary[];
  /** Cruises that end before their stop. */
  readonly cut: readonly Cut[];
  /** Cruises that reach it. A firm itinerary is certain from its start, so its end is no news. */
  readonly finished: readonly Itinerary[];
}

export interface Cut {
  readonly planned: Itinerary;
  /** It ends where the vehicle is, and earns no bonus. */
  readonly driven: Itinerary;
  readonly kmNotDriven: number;
}

const NO_CHANGES: Changes = { started: [], cut: [], finished: [] };
const STAND: Task = { kind: 'stand' };

const READER: EventReader<Partial<Changes> | undefined> = {
  DriversRepositioned: ({ moves }, state) => ({ started: moves.map((move) => standAfter(state, move)) }),
  DriversAccepted: ({ rides }, state) => ({ started: rides.map((ride) => carry(state, ride)) }),
  AvsDispatched: ({ rides, moves }, state) => ({
    started: [...rides.map((ride) => carry(state, ride)), ...moves.map((move) => standAfter(state, move))],
  }),
  AvsSentToCharge: ({ moves, visits }, state) => ({
    started: moves.map((move, at) =>
      setOff(state, move.vehicle, [stopOf(state, move, { kind: 'charge', ...visits[at] })]),
    ),
  }),
  MovesCut: ({ vehicles }, state) => ({ cut: vehicles.map((vehicle) => cutShort(state, vehicle)) }),
  VehiclesAdvanced: (_, state) => ({
    finished: state.itineraries.cruises().filter((cruise) => hasArrived(cruise, state.step)),
  }),
  ...ignoring('RunStarted', 'RunForked', 'RunEnded', 'StepEnded', 'WorldResumed', 'ServiceReturned', 'FallbackUsed'),
  ...ignoring('SettingsChanged', 'InputsTaken', 'DecisionsRefused', 'PricesSet', 'BonusesOffered', 'RidesOffered'),
  ...ignoring('FleetPlaced', 'FleetChanged', 'ShiftsChanged', 'VehiclesLocated', 'VehiclesArrived'),
  ...ignoring('RequestsReceived', 'RequestsMissed', 'PassengersLeft', 'RidesCancelled'),
  ...ignoring('BatteriesChanged', 'BatteriesCharged', 'ChargingEnded'),
};

/** Takes an event with the state before it. */
export function changesOf(event: WorldEvent, state: WorldState): Changes {
  const changes = readEvent(READER, event, state);
  return changes ? { ...NO_CHANGES, ...changes } : NO_CHANGES;
}

/** A vehicle's itinerary from where it is now. It cruises if it is only to stand at some point, and is busy otherwise. */
export function setOff(state: WorldState, vehicle: number, stops: readonly Stop[]): Itinerary {
  const [{ task, place }] = stops;
  return {
    vehicle,
    from: placeOf(state, vehicle),
    startStep: state.step,
    stops,
    firmStops: task.kind === 'stand' && place.point ? 0 : stops.length,
    fleet: state.vehicles.fleet[vehicle],
    kwhPerKm: kwhFor(state, vehicle, 1),
  };
}

function carry(state: WorldState, ride: Ride): Itinerary {
  const request = waitingRequest(state, ride.request);
  const pickupStep = state.step + ride.pickupSteps;
  const expectedStep = state.step + ride.expectedSteps;
  const times = timesOf(ride);
  if (ride.cancelledZone !== undefined) {
    const place = placeAt(ride.cancelledZone, ride.cancelledPoint);
    const task: Task = { kind: 'cancelled', request, sparedKm: ride.sparedKm ?? 0 };
    return setOff(state, ride.vehicle, [
      { task, place, km: ride.pickupKm, dueStep: pickupStep, expectedStep, times: times?.toPassenger },
    ]);
  }
  const pickup: Stop = {
    task: { kind: 'pickup', request },
    place: originOf(request),
    km: ride.pickupKm,
    dueStep: pickupStep,
    // The event keeps only what is expected of the whole ride.
    expectedStep: Math.min(pickupStep, expectedStep),
    times: times?.toPassenger,
  };
  const dropoff: Stop = {
    task: { kind: 'dropoff', request },
    place: destinationOf(request),
    km: ride.rideKm,
    dueStep: pickupStep + ride.rideSteps,
    expectedStep,
    times: times?.withPassenger,
    bonus: ride.bonus,
  };
  return setOff(state, ride.vehicle, [pickup, dropoff]);
}

/** A driver whose next ride is cancelled before they set off for it still ends the ride that they are on. */
function timesOf(ride: Ride): Record<'toPassenger' | 'withPassenger', StopTimes> | undefined {
  const { acceptedMinute: accepted, departedMinute: departed } = ride;
  if (departed === undefined) return undefined;
  const done = ride.cancelledMinute ?? ride.pickupMinute ?? departed;
  const { arrivedMinute = Math.max(departed, done), dropoffMinute = done } = ride;
  return {
    toPassenger: { accepted, departed, arrived: arrivedMinute, done },
    withPassenger: { departed: done, arrived: dropoffMinute, done: dropoffMinute },
  };
}

function standAfter(state: WorldState, move: Move): Itinerary {
  return setOff(state, move.vehicle, [stopOf(state, move, STAND)]);
}

function stopOf({ step }: WorldState, { to, point, km, steps, expectedSteps, via, bonus }: Move, task: Task): Stop {
  return {
    task,
    place: placeAt(to, point),
    km,
    dueStep: step + steps,
    expectedStep: step + expectedSteps,
    via,
    bonus,
  };
}

function cutShort(state: WorldState, vehicle: number): Cut {
  const planned = state.itineraries.get(vehicle);
  if (!isCruise(planned)) throw new Error(`vehicle ${vehicle} is not on an empty move`);
  const { step } = state;
  const left = kmNotDriven(planned, step);
  const km = lastStopOf(planned).km - left;
  const stop: Stop = { task: STAND, place: placeOf(state, vehicle), km, dueStep: step, expectedStep: step };
  return { planned, driven: { ...planned, stops: [stop] }, kmNotDriven: left };
}
