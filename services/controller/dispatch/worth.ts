// What a free vehicle is worth, where and when. The plan over the horizon says so, in the duals of its balances of vehicles.
import type { City } from '../../../shared/domain/city.ts';
import type { SolveReport } from '../../../shared/domain/events.ts';
import type { Fleet } from '../../../shared/domain/state.ts';
import type { ControlObservation } from '../../../shared/protocol/decisions.ts';
import { termsWithRealDrivers } from '../anticipating/drivers.ts';
import { learnOutlook, recallOutlook, withOutlook } from '../anticipating/outlook.ts';
import { recallPrices, rememberPrices } from '../fast/warm-start.ts';
import { situationOf } from '../planning/from-observation.ts';
import type { Plan, PlanningProblem } from '../planning/problem.ts';
import { DRAFT, solveProblem } from '../solve.ts';

const K = (name: string, usual: number): number => Number(process.env[name] ?? usual);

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

export async function planAhead(observation: ControlObservation, city: City): Promise<Planned> {
  const { step, memo } = observation;
  const { zones, settings } = city;
  const problem = { ...situationOf(observation, city, 0).problem, objective: undefined };
  const outlook = recallOutlook(memo);
  const terms = withOutlook(termsWithRealDrivers(problem, false), outlook);
  const { plan, report, prices = {} } = await solveProblem(problem, DRAFT, recallPrices(memo, step, zones), terms);
  const [kp, kz, kt] = [K('KP', 0.5), K('KZ', 1), K('KT', 1)];
  const worth: Worth = (fleet, zone, stepsAhead) => {
    const whole = Math.floor(stepsAhead);
    const dualAt = (ahead: number): number =>
      ahead < settings.horizonSteps ? (prices[fleet]?.[ahead * zones + zone] ?? 0) : 0;
    const dual = dualAt(whole) + (stepsAhead - whole) * (dualAt(whole + 1) - dualAt(whole));
    const own = outlook[fleet];
    return kp * dual + (own ? kz * own.zoneValue[zone] - kt * own.valuePerStep * stepsAhead : 0);
  };
  return {
    problem,
    plan,
    worth,
    report,
    memo: { ...rememberPrices(step, prices), outlook: learnOutlook(outlook, prices, city, step) },
  };
}
