import { times } from '../collections.ts';
import type { Point } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';
import { DEFAULT_SETTINGS, type Settings } from '../scenario/settings.ts';
import { type Bonuses, NO_BONUSES } from './bonuses.ts';
import { copyEnergy, type Energy } from './energy.ts';
import type { EventOf, WaitingRequest } from './events.ts';
import { Itineraries } from './itineraries.ts';
import { lastStopOf, type TaskOf } from './itinerary.ts';
import type { Lineup } from './lineup.ts';
import { type Mistakes, NO_MISTAKES } from './mistakes.ts';
import type { Offers } from './offers.ts';
import type { Script } from './script.ts';
import { type Place, placeAt } from './space.ts';

export const HV = 0;
export const AV = 1;
export type Fleet = typeof HV | typeof AV;

export const IDLE = 0;
export const BUSY = 1;
/** On the way to a depot, in its queue or at a plug. `freeAtStep` is then its arrival there. */
export const CHARGING = 2;

/** One entry for each vehicle, by id. All but `fleet` and `onShift` index what the itineraries say. */
export interface Vehicles {
  readonly fleet: Uint8Array;
  readonly status: Uint8Array;
  /** 1 or 0. A vehicle that is off shift finishes its drive, and then takes no orders. */
  readonly onShift: Uint8Array;
  /** Where it is idle, or where it is going. */
  readonly zone: Int32Array;
  readonly freeAtStep: Int32Array;
  /** When the controller expects it to come free; differs from `freeAtStep` by travel-time noise. */
  readonly expectedAtStep: Int32Array;
}

export interface Memo {
  readonly by: string;
  readonly value: unknown;
}

/** The fold of a run's events. Only `evolve` changes it, and does so in place. */
export interface WorldState {
  readonly run: string;
  readonly scenario: Scenario;
  settings: Settings;
  /** The names of the settings that the user gave at the start, if the log says. */
  readonly given?: readonly string[];
  /** The step under way, which is also the number of steps done. */
  step: number;
  ended: boolean;
  vehicles: Vehicles;
  /** Once the fleet has changed. Read it through `lineupOf`. */
  lineup?: Lineup;
  /** In a space with coordinates, by vehicle: where it is if it is idle, and otherwise its last firm stop. */
  points?: Point[];
  readonly itineraries: Itineraries;
  energy?: Energy;
  /** By request id, oldest first. */
  waiting: Map<number, WaitingRequest>;
  readonly totals: { requests: number; served: number; left: number; fares: number; pay: number; km: number };
  /** Of the passengers whom a low price brought. They are numbered apart, so that the others keep their numbers. */
  attracted: number;
  bonuses: Bonuses;
  offers?: Offers;
  readonly memos: Record<'controller' | 'drivers' | 'pricer', Memo | null>;
  mistakes: Mistakes;
  /** For how many of the latest steps a late demand service has yet to give the requests. */
  demandOwed: number;
  /** In a fork: what reached the parent from outside. */
  script: Script;
  /** As recorded at the end of the last step. */
  stateHash: string;
}

export function initialState({ run, scenario, settings, given }: EventOf<'RunStarted'>): WorldState {
  return {
    run,
    scenario,
    settings: { ...DEFAULT_SETTINGS, ...settings },
    given,
    step: 0,
    ended: false,
    vehicles: emptyVehicles(0),
    itineraries: new Itineraries(),
    waiting: new Map(),
    totals: { requests: 0, served: 0, left: 0, fares: 0, pay: 0, km: 0 },
    attracted: 0,
    bonuses: NO_BONUSES,
    memos: { controller: null, drivers: null, pricer: null },
    mistakes: NO_MISTAKES,
    demandOwed: 0,
    script: new Map(),
    stateHash: '',
  };
}

export function emptyVehicles(count: number): Vehicles {
  return {
    fleet: new Uint8Array(count),
    status: new Uint8Array(count),
    onShift: new Uint8Array(count).fill(1),
    zone: new Int32Array(count),
    freeAtStep: new Int32Array(count),
    expectedAtStep: new Int32Array(count),
  };
}

/** The same vehicles, and idle ones in zone 0 up to the given count. */
export function copyVehicles(vehicles: Vehicles, count = vehicles.fleet.length): Vehicles {
  const copy = emptyVehicles(count);
  for (const column of Object.keys(copy) as (keyof Vehicles)[]) copy[column].set(vehicles[column]);
  return copy;
}

/** A state that `evolve` may change while the original stands. */
export function copyState(state: WorldState): WorldState {
  return {
    ...state,
    vehicles: copyVehicles(state.vehicles),
    points: state.points?.slice(),
    itineraries: state.itineraries.copy(),
    energy: state.energy && copyEnergy(state.energy),
    waiting: new Map(Array.from(state.waiting, ([id, request]) => [id, { ...request }])),
    totals: { ...state.totals },
    memos: { ...state.memos },
  };
}

/** The ids of a fleet's idle vehicles, by zone. */
export function idleByZone(state: WorldState, wanted: Fleet): number[][] {
  const { fleet, status, onShift, zone } = state.vehicles;
  const idle = times(state.scenario.zones.length, (): number[] => []);
  for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
    if (status[vehicle] === IDLE && fleet[vehicle] === wanted && onShift[vehicle]) idle[zone[vehicle]].push(vehicle);
  }
  return idle;
}

/** Whether a busy vehicle has its passenger aboard, or is on a move, so that it is clear where it will come free. */
export function isOnLastLeg({ vehicles, itineraries, step }: WorldState, vehicle: number): boolean {
  if (vehicles.status[vehicle] !== BUSY || !vehicles.onShift[vehicle]) return false;
  const first = itineraries.get(vehicle)?.stops[0];
  return first?.task.kind === 'stand' || (first?.task.kind === 'pickup' && first.dueStep < step);
}

/** Whether a driver is so near to dropping a passenger off that they may be given the next ride. */
export function isFinishing(state: WorldState, vehicle: number): boolean {
  const { nextRideMinutes } = state.settings;
  if (nextRideMinutes === 0 || !state.points || state.vehicles.fleet[vehicle] !== HV) return false;
  return isOnLastLeg(state, vehicle) && minutesUntilFree(state, vehicle) <= nextRideMinutes;
}

/** From the start of the present step. */
export function minutesUntilFree({ vehicles, itineraries, step, scenario }: WorldState, vehicle: number): number {
  const itinerary = itineraries.get(vehicle);
  if (vehicles.status[vehicle] === IDLE || !itinerary) return 0;
  const { stepMinutes } = scenario.clock;
  const { times, dueStep } = lastStopOf(itinerary);
  return Math.max(0, (times?.done ?? dueStep * stepMinutes) - step * stepMinutes);
}

export function placeOf({ vehicles, points }: WorldState, vehicle: number): Place {
  return placeAt(vehicles.zone[vehicle], points?.[vehicle]);
}

/** An AV's errand at a depot, from when it sets off until it leaves. */
export function visitOf({ itineraries }: WorldState, vehicle: number): TaskOf<'charge'> | undefined {
  const itinerary = itineraries.get(vehicle);
  const task = itinerary && lastStopOf(itinerary).task;
  return task?.kind === 'charge' ? task : undefined;
}

/** All such errands, in the order in which their AVs set off. */
export function visitsOf(state: WorldState): (TaskOf<'charge'> & { vehicle: number; plugged: boolean })[] {
  return state.itineraries.visits().map(({ vehicle }) => {
    const plugged = state.energy?.plugged.has(vehicle) === true;
    return { ...(visitOf(state, vehicle) as TaskOf<'charge'>), vehicle, plugged };
  });
}

export function waitingRequest(state: WorldState, id: number): WaitingRequest {
  const request = state.waiting.get(id);
  if (!request) throw new Error(`request ${id} is not waiting`);
  return request;
}
