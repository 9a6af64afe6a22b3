import { perObject } from '../collections.ts';
import { evenShare } from '../random.ts';
import { MINUTES_PER_DAY } from '../scenario/clock.ts';
import type { Roster, Shift } from '../scenario/fleet-schema.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import type { Lineup } from './lineup.ts';

const byVehicle = perObject(({ shifts }: Roster) => {
  const vehicles: Shift[][] = [];
  for (const shift of shifts) {
    vehicles[shift.vehicle] ??= [];
    vehicles[shift.vehicle].push(shift);
  }
  return vehicles;
});

export function rosterSize(roster: Roster): number {
  return byVehicle(roster).length;
}

/** A smaller fleet is the roster's first vehicles, and a larger one goes through the roster again. */
export function shiftsOf(roster: Roster, vehicle: number): readonly Shift[] {
  const vehicles = byVehicle(roster);
  return vehicles[vehicle % vehicles.length];
}

/** The shift that each vehicle works in a step, if any. Past its end, a day's roster repeats, and a shorter one holds. */
export function shiftsAt(
  roster: Roster,
  clock: Scenario['clock'],
  step: number,
): (vehicle: number) => Shift | undefined {
  const { durationMinutes, stepMinutes } = clock;
  let start = step * stepMinutes + 1e-9;
  if (start >= durationMinutes && durationMinutes < MINUTES_PER_DAY) start = durationMinutes - stepMinutes + 1e-9;
  while (start >= durationMinutes) start -= MINUTES_PER_DAY;
  const end = start + stepMinutes - 2e-9;
  const vehicles = byVehicle(roster);
  const isNow = (shift: Shift): boolean => shift.fromMinute < end && shift.toMinute > start;
  return (vehicle) => vehicles[vehicle % vehicles.length].find(isNow);
}

/** Whether a driver is among those who ask the least pay. These are spread evenly over the ids, and so over the shifts. */
export function stays(driver: number, driverShare: number): boolean {
  return evenShare(driver + 1) < driverShare;
}

/** Whether each vehicle is meant to work in a step. */
export function dutyAt(
  { roster, clock }: Scenario,
  { driverShare }: Settings,
  lineup: Lineup,
  step: number,
): (vehicle: number) => boolean {
  const shiftOf = roster && shiftsAt(roster, clock, step);
  return (vehicle) => {
    if (!lineup.has(vehicle)) return false;
    const kind = lineup.kinds[vehicle];
    if (kind === 'added-av') return true;
    const place = lineup.rosterPlaces[vehicle];
    if (kind === 'driver' && !stays(place, driverShare)) return false;
    return !shiftOf || shiftOf(place) !== undefined;
  };
}
