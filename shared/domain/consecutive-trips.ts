/** A vehicle that has no passenger for longer than this has ended its shift. */
export const LONGEST_GAP_MINUTES = 90;

/** A trip by a known vehicle, with its times in minutes. */
export interface VehicleTrip {
  readonly vehicle: number;
  readonly pickupMinute: number;
  readonly dropoffMinute: number;
}

/** Each vehicle's runs of trips with no long gap between them, in order of time. */
export function shiftsOfTrips<T extends VehicleTrip>(trips: readonly T[]): T[][] {
  const shifts: T[][] = [];
  let freeMinute = 0;
  for (const trip of trips.toSorted((a, b) => a.vehicle - b.vehicle || a.pickupMinute - b.pickupMinute)) {
    const shift = shifts.at(-1);
    const goesOn = shift?.[0].vehicle === trip.vehicle && trip.pickupMinute - freeMinute <= LONGEST_GAP_MINUTES;
    if (goesOn) shift.push(trip);
    else shifts.push([trip]);
    freeMinute = goesOn ? Math.max(freeMinute, trip.dropoffMinute) : trip.dropoffMinute;
  }
  return shifts;
}

/** Each trip with the next of its shift. */
export function pairsOf<T>(shifts: readonly (readonly T[])[]): [T, T][] {
  return shifts.flatMap((shift) => shift.slice(1).map((next, at): [T, T] => [shift[at], next]));
}

export function gapOf([first, next]: readonly [VehicleTrip, VehicleTrip]): number {
  return next.pickupMinute - first.dropoffMinute;
}
