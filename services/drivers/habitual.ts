// What strategic drivers do in a scenario with habits and coordinates, where they go by places and not by zones.
import { zeros } from '../../shared/collections.ts';
import type { City } from '../../shared/domain/city.ts';
import { type DriverRates, gainOf, type RouteValue } from '../../shared/domain/economics.ts';
import { habitsAt } from '../../shared/domain/habits.ts';
import { placedVehicles, type TruePickup } from '../../shared/domain/idle-vehicles.ts';
import type { MoveOrder, RepositionObservation } from '../../shared/protocol/decisions.ts';

/** A driver who has just come free heads where others found their next passenger, and after a stay chooses again. */
export function habitualMoves(
  { step, idleHvs, positions }: RepositionObservation,
  city: City,
): MoveOrder[] | undefined {
  const habits = habitsAt(city, step);
  if (!habits || !positions) return undefined;
  const random = city.random(step, 'reposition');
  const moves: MoveOrder[] = [];
  for (const { vehicle, zone, point, idleSteps } of placedVehicles(idleHvs, positions)) {
    const place = habits.placeAt(zone, point);
    if (idleSteps > 1 && random(vehicle, 1) * habits.places[place].stayMinutes > city.stepMinutes) continue;
    const next = habits.nextFrom(place, random(vehicle));
    if (!next || next.place === place) continue;
    moves.push({ vehicle, to: next.zone, point: next.point });
  }
  return moves;
}

/** The gain of a route, by the values of the places where the driver is and where the ride ends. */
export function gainByPlace(city: City, step: number, rates: DriverRates): RouteValue | undefined {
  const [habits, roads] = [habitsAt(city, step), city.roads(step)];
  if (!habits || !roads.drive) return undefined;
  const { pickupValue, requestValue } = gainOf(roads, { ...rates, zoneValue: zeros(city.zones) });
  const perMinute = rates.hvRatePerStep / city.stepMinutes;
  const worth = (place: number): number => perMinute * habits.places[place].valueMinutes;
  return {
    pickupValue: (pickup) => pickupValue(pickup) - worth(habits.placeAt(pickup.from, (pickup as TruePickup).by.point)),
    requestValue: (trip) => requestValue(trip) + worth(habits.placeAt(trip.destination, trip.destinationPoint)),
  };
}
