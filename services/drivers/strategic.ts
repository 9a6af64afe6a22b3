import { assignByValue } from '../../shared/domain/assign.ts';
import { gainOf } from '../../shared/domain/economics.ts';
import { likelyMoves, moveChances } from '../../shared/domain/move-chances.ts';
import { driverRates } from '../../shared/domain/zone-values.ts';
import type { MoveOrder } from '../../shared/protocol/decisions.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { type Random, searchCumulative, shuffled } from '../../shared/random.ts';
import { gainByPlace, habitualMoves } from './habitual.ts';
import { queueLengths } from './mix.ts';

/** The paper's drivers: together they take the routes of largest total gain, and drift to zones that pay. */
export const strategic = {
  name: 'strategic',

  reposition(observation, city) {
    const { step, idleHvs } = observation;
    const rates = driverRates(city, step, city.settings.driverRatePerMinute);
    const chances = moveChances(city, step, queueLengths(observation), rates);
    const moves = habitualMoves(observation, city) ?? drawMoves(idleHvs, chances, city.random(step, 'reposition'));
    return { moves, hvMoves: likelyMoves(chances) };
  },

  accept({ step, idleHvs, requests, positions }, city) {
    const roads = city.roads(step);
    const rates = driverRates(city, step, city.settings.driverRatePerMinute);
    const gain = gainByPlace(city, step, rates) ?? gainOf(roads, rates);
    // Drivers in a zone are alike, so chance decides who gets a trip, not the order of their ids.
    const random = city.random(step, 'turn');
    const queues = idleHvs.map((ids, zone) => shuffled(ids, random, zone));
    return { assignments: assignByValue({ idle: queues, requests, positions }, roads, gain) };
  },
} satisfies DriverModel;

function drawMoves(idleHvs: readonly number[][], chances: readonly Float64Array[], random: Random): MoveOrder[] {
  const moves: MoveOrder[] = [];
  idleHvs.forEach((ids, from) => {
    const totals = chances[from].slice();
    for (let to = 1; to < totals.length; to++) totals[to] += totals[to - 1];
    for (const vehicle of ids) {
      const to = searchCumulative(totals, random(vehicle));
      if (to < totals.length) moves.push({ vehicle, to });
    }
  });
  return moves;
}
