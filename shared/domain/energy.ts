import type { Settings } from '../scenario/settings.ts';
import type { EventOf } from './events.ts';
import type { Lineup } from './lineup.ts';

/** The part of the world's state that only a run with electric AVs has. */
export interface Energy {
  /** By vehicle. A drive is taken off whole as it starts, and what is left of it is given back if it is cut short. */
  readonly kwh: Map<number, number>;
  /** The AVs that have a plug. */
  readonly plugged: Set<number>;
}

interface Holder {
  readonly energy?: Energy;
  readonly settings: Settings;
  readonly lineup?: Lineup;
}

/** Less than this is rounding. */
export const TRACE_KWH = 1e-9;

export function copyEnergy({ kwh, plugged }: Energy): Energy {
  return { kwh: new Map(kwh), plugged: new Set(plugged) };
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

export function charge({ kwh, plugged }: Energy, event: EventOf<'BatteriesCharged'>): void {
  for (const vehicle of event.queued) plugged.delete(vehicle);
  for (const [at, vehicle] of event.vehicles.entries()) {
    plugged.add(vehicle);
    kwh.set(vehicle, (kwh.get(vehicle) as number) + event.kwh[at]);
  }
}
