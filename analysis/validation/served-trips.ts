import { gapOf, pairsOf, shiftsOfTrips, type VehicleTrip } from '../../shared/domain/consecutive-trips.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';

/** A trip of the records or of the twin. Its minutes count from the scenario's start. */
export interface ServedTrip extends Omit<VehicleTrip, 'vehicle'> {
  readonly vehicle?: number;
  readonly origin: number;
  readonly destination: number;
  readonly originPoint?: Point;
  readonly destinationPoint?: Point;
  readonly requestMinute: number;
  readonly waitMinutes?: number;
  readonly rideKm?: number;
  readonly emptyKm?: number;
}

/** What a vehicle did between two passengers. */
export interface Gap {
  readonly last: ServedTrip;
  readonly next: ServedTrip;
  readonly minutes: number;
  /** In a straight line, if the trips have coordinates. */
  readonly hopKm?: number;
}

export function recordedTrips(scenario: Scenario): ServedTrip[] {
  const numbers = zoneNumbers(scenario);
  const served = (scenario.demand.recorded ?? []).filter(({ actual }) => !actual?.unserved && !actual?.cancelled);
  return served.map((request) => {
    const { atMinute, rideMinutes = 0, actual } = request;
    const pickupMinute = atMinute + (actual?.waitMinutes ?? 0);
    return {
      vehicle: actual?.vehicle,
      origin: numbers.get(request.origin) as number,
      destination: numbers.get(request.destination) as number,
      originPoint: request.originPoint,
      destinationPoint: request.destinationPoint,
      requestMinute: atMinute,
      pickupMinute,
      dropoffMinute: pickupMinute + rideMinutes,
      waitMinutes: actual?.waitMinutes,
      rideKm: request.rideKm,
      emptyKm: actual?.emptyKm,
    };
  });
}

/** Between each two of one vehicle's trips that are near enough in time to be of one shift. */
export function gapsOf(trips: readonly ServedTrip[]): Gap[] {
  const driven = trips.filter((trip): trip is ServedTrip & VehicleTrip => trip.vehicle !== undefined);
  return pairsOf(shiftsOfTrips(driven)).map((pair) => {
    const [last, next] = pair;
    const hopKm = last.destinationPoint && next.originPoint && kmBetween(last.destinationPoint, next.originPoint);
    return { last, next, minutes: gapOf(pair), hopKm };
  });
}
