import { times } from '../../../shared/collections.ts';
import { AV } from '../../../shared/domain/state.ts';

/**
 * Plays a plan forward by the rules in docs/model.md, with none of the solvers' code. Throws if it uses a vehicle or a
 * passenger that is not there. Returns its objective.
 */
export function scorePlan(problem, { routes, moves }) {
  const { horizonSteps, zones, travelSteps, distanceKm, costPerKm, zoneValue } = problem;
  const [avs, hvs] = [problem.avSupply, problem.hvSupply].map((supply) => supply.map((row) => [...row]));
  const arrive = (fleet, step, zone, flow) => {
    if (step < horizonSteps) fleet[step][zone] += flow;
  };
  const require = (left, what) => {
    if (!(left >= -1e-6)) throw new Error(`The plan overdraws ${what} by ${-left}`);
  };
  const forProfit = problem.objective === 'operator-profit';
  const waitCostPerStep = forProfit ? 0 : problem.waitCostPerStep;
  const avTravel = problem.avTravel ?? problem;
  const requireInside = (zone) => {
    if (problem.avServiceArea?.includes(zone) === false) throw new Error(`The plan sends an AV to zone ${zone}`);
  };
  const waiting = times(problem.demand.length, () => 0);
  let objective = 0;
  for (let step = 0; step < horizonSteps; step++) {
    problem.demand.forEach((cell, index) => {
      waiting[index] *= problem.stayProbability;
      objective -= waitCostPerStep * waiting[index];
      if (cell.step === step) waiting[index] = cell.count;
    });
    for (const { fleet, from, cell, flow } of routes.filter((route) => route.step === step)) {
      const { origin, destination, fare, pay } = problem.demand[cell];
      const travel = fleet === AV ? avTravel : problem;
      const ride = travel.ride ?? travel;
      if (fleet === AV) [origin, destination].forEach(requireInside);
      const pickup = travel.pickups.find((each) => each.from === from && each.to === origin);
      const [steps, km] = [
        pickup.steps + ride.travelSteps[origin][destination],
        pickup.km + ride.distanceKm[origin][destination],
      ];
      const gain = pay - problem.hvRatePerStep * steps - costPerKm * km + zoneValue[destination] - zoneValue[from];
      objective +=
        flow * (forProfit && fleet !== AV ? fare - pay : fare - waitCostPerStep * pickup.steps - costPerKm * km);
      if (fleet !== AV) objective += flow * problem.followerWeight * gain;
      const vehicles = fleet === AV ? avs : hvs;
      vehicles[step][from] -= flow;
      arrive(vehicles, step + steps, destination, flow);
      waiting[cell] -= flow;
      require(flow, 'a route');
      require(waiting[cell], `cell ${cell}`);
    }
    for (const { from, to, flow } of moves.filter((move) => move.step === step)) {
      require(flow, 'a move');
      requireInside(to);
      objective -= flow * costPerKm * avTravel.distanceKm[from][to];
      avs[step][from] -= flow;
      arrive(avs, step + avTravel.travelSteps[from][to], to, flow);
    }
    for (let zone = 0; zone < zones; zone++) {
      require(Math.min(avs[step][zone], hvs[step][zone]), `zone ${zone} in step ${step}`);
      arrive(avs, step + 1, zone, avs[step][zone]);
      arrive(hvs, step + 1, zone, hvs[step][zone]);
    }
    for (const { from, to, probability } of step + 1 < horizonSteps ? problem.hvMoves : []) {
      const flow = probability * hvs[step][from];
      if (!forProfit) objective -= flow * costPerKm * distanceKm[from][to];
      hvs[step + 1][from] -= flow;
      arrive(hvs, step + 1 + travelSteps[from][to], to, flow);
    }
  }
  return objective;
}
