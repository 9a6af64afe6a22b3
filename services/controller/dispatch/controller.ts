import { hasAvs } from '../../../shared/domain/av-fleet.ts';
import { AV } from '../../../shared/domain/state.ts';
import type { Assignment, MoveOrder } from '../../../shared/protocol/decisions.ts';
import type { Controller } from '../../../shared/protocol/models.ts';
import { tallyMoves } from '../planning/move-estimate.ts';
import { roundFirstStep } from '../planning/rounding.ts';
import { type Match, matchRequests } from './matching.ts';
import { appraiserOf } from './options.ts';
import { standSpareAvs } from './standing.ts';
import { type Source, supplyOf } from './supply.ts';
import { rememberTrust, trustAfter } from './trust.ts';
import { type Planned, planAhead } from './worth.ts';

/** Matches requests to single vehicles of both fleets, knowing what drivers will accept and what the plan says vehicles are worth. */
export const dispatch = {
  name: 'dispatch',
  async decide(observation, city) {
    // With no AVs the drivers are left to themselves, as in the run that was checked against the records.
    if (!hasAvs(city.settings)) return { assignments: [], moves: [] };
    const planned = await planAhead(observation, city);
    const trust = trustAfter(observation);
    const supply = supplyOf(observation, city);
    const matches = matchRequests(observation, city, supply, appraiserOf(observation, city, planned.worth, trust));
    const pairsOf = (isWanted: (option: Match['option']) => boolean): Assignment[] =>
      matches
        .filter(({ option }) => isWanted(option))
        .map(({ vehicle, request }) => ({ vehicle, request: request.id }));
    const offers = pairsOf(({ isNow, source }) => isNow && source.fleet !== AV);
    const standing = observation.positions
      ? standSpareAvs(observation, city, supply.sources, planned.worth)
      : { moves: plannedMoves(planned, supply.sources), memo: {} };
    const seenMoves = observation.hvMoves ? undefined : tallyMoves(observation, city.stepMinutes);
    return {
      assignments: pairsOf(({ source }) => source.isIdle && source.fleet === AV),
      nextRides: pairsOf(({ isNow, source }) => isNow && !source.isIdle && source.fleet === AV),
      offers,
      holds: pairsOf(({ isNow }) => !isNow).map(({ request }) => request),
      moves: standing.moves,
      solve: planned.report,
      memo: { ...planned.memo, ...rememberTrust(trust, offers.length), ...standing.memo, seenMoves },
    };
  },
} satisfies Controller;

/** Without coordinates, the AVs that are left make the plan's own moves. */
function plannedMoves({ problem, plan }: Planned, sources: readonly Source[]): MoveOrder[] {
  const spare = new Map<number, number[]>();
  for (const { fleet, isIdle, zone, vehicles } of sources) {
    if (fleet === AV && isIdle) spare.set(zone, [...(spare.get(zone) ?? []), ...vehicles]);
  }
  return roundFirstStep(problem, plan).moves.flatMap(({ from, to, flow }) =>
    (spare.get(from)?.splice(0, flow) ?? []).map((vehicle) => ({ vehicle, to })),
  );
}
