import { zeros } from '../collections.ts';
import type { AcceptObservation, Assignment, MoveOrder, RepositionObservation } from '../protocol/decisions.ts';
import { type Random, searchCumulative, shuffled } from '../random.ts';
import type { Point } from '../scenario/point.ts';
import { assignByValue, type TrueRouteValue, type Unwilling } from './assign.ts';
import { withBonusMoves } from './bonus-moves.ts';
import type { City } from './city.ts';
import { type DriverRates, gainOf, moveGainOf } from './economics.ts';
import { habitsAt, habitualMoves } from './habits.ts';
import { placedVehicles } from './idle-vehicles.ts';
import { type HvMove, type MoveChances, moveChances } from './move-chances.ts';
import { driverRates } from './zone-values.ts';

/** Where the paper's drivers go: by the scenario's habits, or else to zones that pay. `queues` counts drivers by zone. */
export function strategicMoves(
  observation: RepositionObservation,
  city: City,
  queues: readonly number[],
): { moves: MoveOrder[]; hvMoves: HvMove[] } {
  const { step, idleHvs, positions } = observation;
  const rates = driverRates(city, step, city.settings.driverRatePerMinute);
  const chances = moveChances(city, step, queues, rates);
  const moves =
    (positions && habitualMoves(placedVehicles(idleHvs, positions), city, step)) ??
    drawMoves(idleHvs, chances, city.random(step, 'reposition'));
  const moveGain = moveGainOf(city.roads(step), rates);
  return {
    moves: withBonusMoves(observation, moves, (_, from, to) => moveGain(from, to)),
    hvMoves: chances.likely(),
  };
}

/** What the paper's drivers take: each any offer that is a gain, and then together the routes of largest total gain. */
export function strategicAssignments(
  { step, idleHvs, requests, positions, offers }: AcceptObservation,
  city: City,
  unwilling?: Unwilling,
): Assignment[] {
  const roads = city.roads(step);
  const gain = strategicGain(city, step, city.settings.driverRatePerMinute);
  // Drivers in a zone are alike, so chance decides who gets a trip, not the order of their ids.
  const random = city.random(step, 'turn');
  const queues = idleHvs.map((ids, zone) => shuffled(ids, random, zone));
  return assignByValue({ idle: queues, requests, positions, unwilling, offers }, roads, gain);
}

/** What a route is worth to those drivers, if they expect to earn at this rate. */
export function strategicGain(city: City, step: number, ratePerMinute: number): TrueRouteValue {
  const rates = driverRates(city, step, ratePerMinute);
  return gainByPlace(city, step, rates) ?? gainOf(city.roads(step), rates);
}

/**
 * With habits and coordinates, a driver weighs the places where they are and where the ride ends. That decides whether
 * they want a trip. Of two who do, the nearer gets it, however much the other would gain by leaving their place.
 */
function gainByPlace(city: City, step: number, rates: DriverRates): TrueRouteValue | undefined {
  const [habits, roads] = [habitsAt(city, step), city.roads(step)];
  if (!habits || !roads.drive) return undefined;
  const { pickupValue, requestValue } = gainOf(roads, { ...rates, zoneValue: zeros(city.zones) });
  const perMinute = rates.hvRatePerStep / city.stepMinutes;
  const worth = (zone: number, point?: Point): number =>
    perMinute * habits.places[habits.placeAt(zone, point)].valueMinutes;
  return {
    pickupValue,
    requestValue: (trip) => requestValue(trip) + worth(trip.destination, trip.destinationPoint),
    leastValue: ({ zone, point }) => worth(zone, point),
  };
}

function drawMoves(idleHvs: readonly number[][], chances: MoveChances, random: Random): MoveOrder[] {
  const moves: MoveOrder[] = [];
  idleHvs.forEach((ids, from) => {
    if (ids.length === 0) return;
    const totals = chances.from(from).slice();
    for (let to = 1; to < totals.length; to++) totals[to] += totals[to - 1];
    for (const vehicle of ids) {
      const to = searchCumulative(totals, random(vehicle));
      if (to < totals.length) moves.push({ vehicle, to });
    }
  });
  return moves;
}
