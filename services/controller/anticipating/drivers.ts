import { gainOf, type Trip } from '../../../shared/domain/economics.ts';
import { ridesOf } from '../../../shared/domain/roads.ts';
import { HV } from '../../../shared/domain/state.ts';
import { bestMatching } from '../../../shared/flow/matching.ts';
import type { DemandCell, PlanningProblem } from '../planning/problem.ts';
import type { FirstStep } from '../planning/rounding.ts';
import { type FleetTerms, type Terms, termsOf } from '../planning/terms.ts';

/** Drivers will not pick the trips that suit the plan best, so it counts on only this share of their later trips' value. */
const LATER_HV_TRIPS = 0.85;

/** The problem's terms with drivers who refuse a negative gain. `decided` says that they have chosen in step 0. */
export function termsWithRealDrivers(problem: PlanningProblem, decided: boolean): Terms {
  const terms = termsOf(problem);
  const gain = gainOf(problem, problem);
  const isLater = (trip: Trip): boolean => (trip as DemandCell).step > 0;
  const realistic = (fleet: FleetTerms): FleetTerms => ({
    ...fleet,
    value: {
      ...fleet.value,
      requestValue: (trip) => fleet.value.requestValue(trip) * (isLater(trip) ? LATER_HV_TRIPS : 1),
    },
    willing: {
      ...gain,
      requestValue: (trip) => (decided && !isLater(trip) ? Number.NEGATIVE_INFINITY : gain.requestValue(trip)),
    },
  });
  return { ...terms, fleets: terms.fleets.map((fleet) => (fleet.fleet === HV ? realistic(fleet) : fleet)) };
}

/** The problem once drivers have taken their best response to what the AVs leave. The AVs' own orders are not applied. */
export function afterResponse(problem: PlanningProblem, { routes }: FirstStep): PlanningProblem {
  const left = problem.demand.flatMap((trip, cell) => (trip.step === 0 ? [{ ...trip, cell }] : []));
  // Step 0's cells come first, so a cell's number is also its place in this list.
  for (const { cell, flow } of routes) left[cell].count -= flow;
  const matches = bestMatching<DemandCell & { cell: number }>({
    vehicles: problem.hvSupply[0],
    pickups: problem.pickups,
    requests: left.filter(({ count }) => count > 0),
    ...gainOf(problem, problem),
  });
  const hvSupply = problem.hvSupply.map((counts) => [...counts]);
  const demand = [...problem.demand];
  for (const { pickup, request, count } of matches) {
    const arrival = pickup.steps + ridesOf(problem).travelSteps[request.origin][request.destination];
    hvSupply[0][pickup.from] -= count;
    if (arrival < problem.horizonSteps) hvSupply[arrival][request.destination] += count;
    demand[request.cell] = { ...demand[request.cell], count: demand[request.cell].count - count };
  }
  return { ...problem, hvSupply, demand };
}
