import { times } from '../../shared/collections.ts';
import { keyedRandom } from '../../shared/random.ts';
import { scorePlan } from './invariants/plan.ts';

/** A game of a few whole vehicles and passengers, in which pay has little to do with the fare. */
export function tinyGame(seed) {
  const random = keyedRandom(seed, 0, 'game');
  let draws = 0;
  const real = (low, high) => low + (high - low) * random(draws++);
  const int = (low, high) => Math.floor(real(low, high + 1));
  const [zones, horizonSteps] = [int(2, 3), 3];
  const supply = (vehicles) => {
    const rows = times(horizonSteps, () => times(zones, () => 0));
    for (let vehicle = 0; vehicle < vehicles; vehicle++) rows[int(0, 3) === 0 ? 1 : 0][int(0, zones - 1)]++;
    return rows;
  };
  return {
    ...{ zones, horizonSteps, costPerKm: 0.3, waitCostPerStep: 0.5, hvRatePerStep: 1, followerWeight: 0 },
    stayProbability: int(0, 1),
    zoneValue: times(zones, () => real(-2, 2)),
    travelSteps: times(zones, () => times(zones, () => int(1, 2))),
    distanceKm: times(zones, () => times(zones, () => real(0, 4))),
    pickups: times(zones * zones, (at) => ({ from: Math.floor(at / zones), to: at % zones }))
      .filter(({ from, to }) => from === to || int(0, 1) === 0)
      .map((pair) => ({ ...pair, steps: Number(pair.from !== pair.to), km: real(0, 2) })),
    hvMoves: [],
    avSupply: supply(int(0, 2)),
    hvSupply: supply(int(1, 2)),
    demand: times(6, () => {
      const place = { step: int(0, horizonSteps - 1), origin: int(0, zones - 1), destination: int(0, zones - 1) };
      return { ...place, count: 1, fare: real(1, 15), pay: real(0, 10) };
    }),
  };
}

/** The value of a tiny game: every order for every AV is tried, against every matching that is best for the drivers. */
export function bruteForce(game) {
  const { zones, horizonSteps, demand, travelSteps, distanceKm } = game;
  const fleetOf = (supply) =>
    supply.flatMap((row, free) => row.flatMap((count, zone) => times(count, () => ({ zone, free }))));

  /** Every way to give each of a fleet's vehicles one thing to do. */
  function* choices(fleet, step, [vehicle, ...others], taken) {
    if (!vehicle) return yield { vehicles: [], routes: [], moves: [], gain: 0, taken };
    const from = vehicle.zone;
    const options = [{ next: vehicle }];
    for (const [cell, { step: asked, origin, destination, pay }] of vehicle.free <= step ? demand.entries() : []) {
      const pickup = game.pickups.find((each) => each.from === from && each.to === origin);
      if (!pickup || taken.includes(cell) || asked > step || (asked < step && game.stayProbability === 0)) continue;
      const steps = pickup.steps + travelSteps[origin][destination];
      const cost = game.hvRatePerStep * steps + game.costPerKm * (pickup.km + distanceKm[origin][destination]);
      const gain = pay - cost + game.zoneValue[destination] - game.zoneValue[from];
      options.push({
        next: { zone: destination, free: step + steps },
        route: { fleet, step, from, cell, flow: 1 },
        gain,
      });
    }
    for (let to = 0; fleet === 1 && vehicle.free <= step && to < zones; to++) {
      const free = step + travelSteps[from][to];
      if (to !== from && free < horizonSteps)
        options.push({ next: { zone: to, free }, move: { step, from, to, flow: 1 } });
    }
    for (const { next, route, move, gain = 0 } of options) {
      for (const rest of choices(fleet, step, others, route ? [...taken, route.cell] : taken)) {
        const [routes, moves] = [rest.routes.concat(route ?? []), rest.moves.concat(move ?? [])];
        yield { vehicles: [next, ...rest.vehicles], routes, moves, gain: gain + rest.gain, taken: rest.taken };
      }
    }
  }

  function best(step, avs, hvs, taken, plan) {
    if (step === horizonSteps) return scorePlan(game, plan);
    let most = -Infinity;
    for (const lead of choices(1, step, avs, taken)) {
      const replies = [...choices(0, step, hvs, lead.taken)];
      const gain = Math.max(...replies.map((reply) => reply.gain));
      for (const reply of replies.filter((each) => each.gain > gain - 1e-9)) {
        const next = {
          routes: [...plan.routes, ...lead.routes, ...reply.routes],
          moves: [...plan.moves, ...lead.moves],
        };
        most = Math.max(most, best(step + 1, lead.vehicles, reply.vehicles, reply.taken, next));
      }
    }
    return most;
  }
  return best(0, fleetOf(game.avSupply), fleetOf(game.hvSupply), [], { routes: [], moves: [] });
}
