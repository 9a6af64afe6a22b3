import { type Point, pointAlong } from '../scenario/point.ts';

/** An empty move under way. Its vehicle counts as idle, so it can be matched before it arrives. */
export interface Cruise {
  readonly from: Point;
  readonly fromZone: number;
  readonly to: Point;
  readonly toZone: number;
  readonly startStep: number;
  readonly steps: number;
  readonly km: number;
  /** On streets: where it is after each step but the last. */
  readonly via?: readonly Point[];
  /** What its driver gets for arriving. */
  readonly bonus?: number;
  /** Whose accounts bear it, and what its battery paid for a km. A swap may change both while it is under way. */
  readonly fleet: number;
  readonly kwhPerKm: number;
}

/** The part of the world's state that only a scenario with coordinates has. */
export interface Positions {
  /** By vehicle: where it is if it is idle, and otherwise where its ride ends. */
  readonly points: Point[];
  readonly cruises: Map<number, Cruise>;
}

export function copyPositions({ points, cruises }: Positions): Positions {
  return { points: points.slice(), cruises: new Map(cruises) };
}

function shareDriven({ startStep, steps }: Cruise, step: number): number {
  return Math.min(1, (step - startStep) / steps);
}

export function pointOfCruise(cruise: Cruise, step: number): Point {
  return cruise.via?.[step - cruise.startStep - 1] ?? pointAlong(cruise.from, cruise.to, shareDriven(cruise, step));
}

export function hasArrived(cruise: Cruise, step: number): boolean {
  return shareDriven(cruise, step) === 1;
}

export function kmNotDriven(cruise: Cruise, step: number): number {
  return cruise.km * (1 - shareDriven(cruise, step));
}

export function kwhNotUsed(cruise: Cruise, step: number): number {
  return kmNotDriven(cruise, step) * cruise.kwhPerKm;
}

export function cruiseOf({ positions }: { readonly positions?: Positions }, vehicle: number): Cruise {
  const cruise = positions?.cruises.get(vehicle);
  if (!cruise) throw new Error(`vehicle ${vehicle} is not on an empty move`);
  return cruise;
}
