import { times } from '../collections.ts';
import type { Scenario } from '../scenario/schema.ts';
import { DEFAULT_SETTINGS, type Settings } from '../scenario/settings.ts';
import type { EventOf, Request, UnservedReason } from './events.ts';

export const HV = 0;
export const AV = 1;
export type Fleet = typeof HV | typeof AV;

export const IDLE = 0;
export const BUSY = 1;

/** One entry for each vehicle, by id. */
export interface Vehicles {
  readonly fleet: Uint8Array;
  readonly status: Uint8Array;
  /** Where it is idle, or where it is going. */
  readonly zone: Int32Array;
  readonly freeAtStep: Int32Array;
  /** When the controller expects it to come free; differs from `freeAtStep` by travel-time noise. */
  readonly expectedAtStep: Int32Array;
}

export interface WaitingRequest extends Request {
  readonly requestedStep: number;
  reason: UnservedReason | null;
}

export interface Memo {
  readonly by: string;
  readonly value: unknown;
}

/** The fold of a run's events. Only `evolve` changes it, in place, as a city's fleet is too large to copy. */
export interface WorldState {
  readonly run: string;
  readonly scenario: Scenario;
  settings: Settings;
  /** The step under way, which is also the number of steps done. */
  step: number;
  ended: boolean;
  vehicles: Vehicles;
  /** By request id, oldest first. */
  waiting: Map<number, WaitingRequest>;
  readonly totals: { requests: number; served: number; left: number; fares: number; pay: number; km: number };
  readonly memos: { controller: Memo | null; drivers: Memo | null };
  /** As recorded at the end of the last step. */
  stateHash: string;
}

export function initialState({ run, scenario, settings }: EventOf<'RunStarted'>): WorldState {
  return {
    run,
    scenario,
    settings: { ...DEFAULT_SETTINGS, ...settings },
    step: 0,
    ended: false,
    vehicles: emptyVehicles(0),
    waiting: new Map(),
    totals: { requests: 0, served: 0, left: 0, fares: 0, pay: 0, km: 0 },
    memos: { controller: null, drivers: null },
    stateHash: '',
  };
}

export function emptyVehicles(count: number): Vehicles {
  return {
    fleet: new Uint8Array(count),
    status: new Uint8Array(count),
    zone: new Int32Array(count),
    freeAtStep: new Int32Array(count),
    expectedAtStep: new Int32Array(count),
  };
}

/** The ids of a fleet's idle vehicles, by zone. */
export function idleByZone(state: WorldState, wanted: Fleet): number[][] {
  const { fleet, status, zone } = state.vehicles;
  const idle = times(state.scenario.zones.length, (): number[] => []);
  for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
    if (status[vehicle] === IDLE && fleet[vehicle] === wanted) idle[zone[vehicle]].push(vehicle);
  }
  return idle;
}

export function waitingRequest(state: WorldState, id: number): WaitingRequest {
  const request = state.waiting.get(id);
  if (!request) throw new Error(`request ${id} is not waiting`);
  return request;
}
