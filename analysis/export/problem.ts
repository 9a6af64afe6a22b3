import { situationOf } from '../../services/controller/planning/from-observation.ts';
import type { PlanningProblem } from '../../services/controller/planning/problem.ts';
import { forecastFrom } from '../../services/demand/forecast.ts';
import { driverModelNamed } from '../../services/drivers/catalogue.ts';
import { fallbacks } from '../../services/world/fallbacks.ts';
import { observeForControl, observeForReposition } from '../../services/world/observe.ts';
import { forecastAt } from '../../services/world/passengers.ts';
import { countMoves, declaredMoves } from '../../services/world/rules.ts';
import { City } from '../../shared/domain/city.ts';
import type { Memo } from '../../shared/domain/state.ts';
import { InputError } from '../../shared/errors.ts';
import type { RepositionDecision } from '../../shared/protocol/decisions.ts';
import { isModulePath } from '../../shared/protocol/models.ts';
import type { StepTurns } from './turns.ts';

const WITHOUT_FOLLOWER_WEIGHT = ['baseline', 'anticipating', 'incentives', 'dispatch'];

/** The log has neither forecasts nor the drivers' declared chances of moving, so their services are asked again. */
export async function rebuildProblem(turns: StepTurns): Promise<{ problem: PlanningProblem; remarks: string[] }> {
  const { before, event } = turns.control;
  const { step, settings } = before;
  const city = new City(before.scenario, settings);
  const noDemand = turns.fallbacks.includes('demand');
  const usual = noDemand ? (await fallbacks(city).demand({ step })).forecast : forecastFrom(city, step);
  const forecast = forecastAt(usual, turns.multipliers, city);
  const drivers = await repositionAgain(turns, city);
  const observation = observeForControl(before, forecast, {
    hvMoves: drivers ? declaredMoves(drivers, city.zones) : null,
    hvDepartures: countMoves(turns.reposition.before, turns.reposition.event.moves),
    hvsUnmatched: observeForReposition(turns.reposition.before).idleHvs.map((ids) => ids.length),
  });
  const weight = WITHOUT_FOLLOWER_WEIGHT.includes(event.by) ? 0 : settings.followerWeight;
  const { problem } = situationOf({ ...observation, memo: memoFor(event.by, before.memos.controller) }, city, weight);
  const remarks = [
    !['stackelberg', 'baseline'].includes(event.by) &&
      `"${event.by}" decided this step, and does not solve this problem as it stands.`,
    !drivers &&
      `The drivers' moves are the controller's estimate. If "${turns.reposition.event.by}" declared its own, the log lacks them.`,
    !noDemand &&
      turns.demandBy !== settings.demand &&
      `The forecast is mixfleet's: the log lacks that of "${turns.demandBy}".`,
  ];
  return { problem, remarks: remarks.filter((remark) => remark !== false) };
}

/** Only a built-in model is asked: an export never runs code that a run file names. */
async function repositionAgain(turns: StepTurns, city: City): Promise<RepositionDecision | undefined> {
  const { before, event } = turns.reposition;
  const observation = { ...observeForReposition(before), memo: memoFor(event.by, before.memos.drivers) };
  if (turns.fallbacks.includes('reposition')) return fallbacks(city).reposition(observation);
  if (event.by !== city.settings.drivers || isModulePath(event.by)) return undefined;
  try {
    const model = await driverModelNamed(event.by);
    return (await model.reposition?.(observation, city)) ?? { moves: [], hvMoves: [] };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function memoFor(decider: string, memo: Memo | null): unknown {
  return memo?.by === decider ? memo.value : null;
}
