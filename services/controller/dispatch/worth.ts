// What a free vehicle is worth, where and when. The plan over the horizon says so, in the duals of its balances of vehicles.
import type { City } from '../../../shared/domain/city.ts';
import { gainOf } from '../../../shared/domain/economics.ts';
import type { SolveReport } from '../../../shared/domain/events.ts';
import { type Fleet, HV } from '../../../shared/domain/state.ts';
import type { ControlObservation } from '../../../shared/protocol/decisions.ts';
import { learnOutlook, recallOutlook, withOutlook } from '../anticipating/outlook.ts';
import { recallPrices, rememberPrices } from '../fast/warm-start.ts';
import { situationOf } from '../planning/from-observation.ts';
import type { Plan, PlanningProblem } from '../planning/problem.ts';
import { type Terms, termsOf } from '../planning/terms.ts';
import { DRAFT, solveProblem } from '../solve.ts';

/** Of a vehicle that comes free in a zone so many steps from now. Only differences mean anything. */
export type Worth = (fleet: Fleet, zone: number, stepsAhead: number) => number;

export interface Planned {
  readonly problem: PlanningProblem;
  readonly plan: Plan;
  readonly worth: Worth;
  readonly report: SolveReport;
  /** To start the next plan from. */
  readonly memo: object;
}

/** Drivers are planned for like AVs, but serve only the trips that pay them. */
function withWillingDrivers(problem: PlanningProblem): Terms {
  const terms = termsOf(problem);
  const willing = gainOf(problem, problem);
  return { ...terms, fleets: terms.fleets.map((each) => (each.fleet === HV ? { ...each, willing } : each)) };
}

export async function planAhead(observation: ControlObservation, city: City): Promise<Planned> {
  const { step, memo } = observation;
  const { zones, settings } = city;
  const problem = { ...situationOf(observation, city, 0).problem, objective: undefined };
  const outlook = recallOutlook(memo);
  const terms = withOutlook(withWillingDrivers(problem), outlook);
  const { plan, report, prices = {} } = await solveProblem(problem, DRAFT, recallPrices(memo, step, zones), terms);
  const dualAt = (fleet: Fleet, zone: number, ahead: number): number =>
    ahead < settings.horizonSteps ? (prices[fleet]?.[ahead * zones + zone] ?? 0) : 0;
  const worth: Worth = (fleet, zone, stepsAhead) => {
    const whole = Math.floor(stepsAhead);
    const before = dualAt(fleet, zone, whole);
    const dual = before + (stepsAhead - whole) * (dualAt(fleet, zone, whole + 1) - before);
    const own = outlook[fleet];
    return dual + (own ? own.zoneValue[zone] - own.valuePerStep * stepsAhead : 0);
  };
  return {
    problem,
    plan,
    worth,
    report,
    memo: { ...rememberPrices(step, prices), outlook: learnOutlook(outlook, prices, city, step) },
  };
}
