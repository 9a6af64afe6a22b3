import type { Settings } from '../scenario/settings.ts';
import type { EventOf } from './events.ts';
import type { Lineup } from './lineup.ts';

/** An AV's errand at a depot, from when it sets off until it leaves. */
export interface Visit {
  readonly depot: number;
  readonly untilKwh: number;
  readonly plugged: boolean;
}

/** The part of the world's state that only a run with electric AVs has. Both maps are by vehicle. */
export interface Energy {
  /** A drive is taken off whole as it starts, and what is left of it is given back if it is cut short. */
  readonly kwh: Map<number, number>;
  readonly visits: Map<number, Visit>;
}

interface Holder {
  readonly energy?: Energy;
  readonly settings: Settings;
  readonly lineup?: Lineup;
}

/** Less than this is rounding. */
export const TRACE_KWH = 1e-9;

export function copyEnergy({ kwh, visits }: Energy): Energy {
  return { kwh: new Map(kwh), visits: new Map(visits) };
}

export function energyOf({ energy }: Holder): Energy {
  if (!energy) throw new Error('no vehicle has a battery');
  return energy;
}

/** The vehicles in the fleet that have batteries. A retired one keeps its charge, and is left alone. */
export function electricAvsOf(state: Holder): number[] {
  const all = [...(state.energy?.kwh.keys() ?? [])];
  return state.lineup ? all.filter((vehicle) => state.lineup?.has(vehicle)) : all;
}

/** What a drive takes from a vehicle's battery, which is nothing if it has none. */
export function kwhFor({ energy, settings }: Holder, vehicle: number, km: number): number {
  return energy?.kwh.has(vehicle) ? km * settings.kwhPerKm : 0;
}

export function drain(state: Holder, vehicle: number, km: number): void {
  const held = state.energy?.kwh.get(vehicle);
  if (held === undefined) return;
  const left = held - kwhFor(state, vehicle, km);
  if (left < 0) throw new Error(`the battery of vehicle ${vehicle} cannot cover ${km} km`);
  state.energy?.kwh.set(vehicle, left);
}

/** Gives back what a battery paid for a drive that was cut short, if the vehicle still has it. */
export function refund({ energy }: Holder, vehicle: number, kwh: number): void {
  const held = energy?.kwh.get(vehicle);
  if (held !== undefined) energy?.kwh.set(vehicle, held + kwh);
}

export function charge({ kwh, visits }: Energy, event: EventOf<'BatteriesCharged'>): void {
  const setPlugged = (vehicle: number, plugged: boolean): void => {
    const visit = visits.get(vehicle);
    if (!visit) throw new Error(`vehicle ${vehicle} is at no depot`);
    if (visit.plugged !== plugged) visits.set(vehicle, { ...visit, plugged });
  };
  for (const vehicle of event.queued) setPlugged(vehicle, false);
  for (const [at, vehicle] of event.vehicles.entries()) {
    setPlugged(vehicle, true);
    kwh.set(vehicle, (kwh.get(vehicle) as number) + event.kwh[at]);
  }
}
