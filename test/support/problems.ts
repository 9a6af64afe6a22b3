import fc from 'fast-check';
import { times } from '../../shared/collections.ts';
import { keyedRandom } from '../../shared/random.ts';

/** A planning problem of any shape: one fleet or two, scarce or abundant, in small or large units of money and demand. */
export function randomProblem(seed) {
  const random = keyedRandom(seed, 0, 'problem');
  let draws = 0;
  const real = (low, high) => low + (high - low) * random(draws++);
  const int = (low, high) => Math.floor(real(low, high + 1));
  const pick = (...options) => options[int(0, options.length - 1)];
  const [zones, horizonSteps] = [int(1, 7), int(1, 9)];
  const [money, size] = [pick(1, 1, 0.01, 1000), pick(1, 1, 0.05, 200)];
  const pairs = times(zones * zones, (at) => ({ from: Math.floor(at / zones), to: at % zones }));
  const supply = (most) =>
    times(horizonSteps, (step) => times(zones, () => size * int(0, step === 0 ? most : most / 4)));
  return {
    zones,
    horizonSteps,
    costPerKm: money * pick(0, 0.15, 0.6),
    waitCostPerStep: money * pick(0, 0.45, 2),
    hvRatePerStep: money * real(0, 1),
    followerWeight: pick(0, 1, 6, 50),
    stayProbability: pick(0, 0, 0.05, 0.5, 0.9, 1),
    zoneValue: times(zones, () => money * real(-3, 3)),
    travelSteps: times(zones, () => times(zones, () => int(1, 5))),
    distanceKm: times(zones, () => times(zones, () => real(0, 6))),
    pickups: pairs
      .filter(({ from, to }) => real(0, 1) < (from === to ? 0.9 : 0.4))
      .map((pair) => ({ ...pair, steps: int(0, 3), km: real(0, 3) })),
    hvMoves: pairs.filter(() => real(0, 1) < 0.4).map((pair) => ({ ...pair, probability: real(0, 1 / zones) })),
    avSupply: supply(pick(0, 1, 6, 40)),
    hvSupply: supply(pick(0, 1, 6, 40)),
    demand: times(pick(0, 3, 20, 60, 60), () => {
      const fare = money * real(0, 20);
      const place = { step: int(0, horizonSteps - 1), origin: int(0, zones - 1), destination: int(0, zones - 1) };
      return { ...place, count: size * pick(0, 1, 1, 3, real(0, 2)), fare, pay: fare * real(0.5, 1) };
    }),
  };
}

/** The same, and by chance with each of: the operator's objective, ride times, the AVs' own travel, a service area. */
export function extendedProblem(seed) {
  const problem = randomProblem(seed);
  const random = keyedRandom(seed, 0, 'extensions');
  let draws = 0;
  const int = (low, high) => low + Math.floor((high - low + 1) * random(draws++));
  const sometimes = (keys) => (int(0, 2) === 0 ? keys : {});
  const matrix = () => times(problem.zones, () => times(problem.zones, () => int(1, 5)));
  const drives = () => ({ travelSteps: matrix(), distanceKm: matrix() });
  const pickups = problem.pickups.filter(() => int(0, 3) > 0).map((pickup) => ({ ...pickup, steps: int(0, 3) }));
  return {
    ...problem,
    ...sometimes({ objective: 'operator-profit' }),
    ...sometimes({ ride: drives() }),
    ...sometimes({ avTravel: { ...drives(), pickups, ...sometimes({ ride: drives() }) } }),
    ...sometimes({ avServiceArea: times(problem.zones, (zone) => zone).filter(() => int(0, 2) > 0) }),
  };
}

export const problems = fc.nat().map(extendedProblem);
