// A driver model may decide for some drivers, or none, and leave the rest to the built-in model. The world plays that
// part, as a program on NATS has no service of ours beside it.
import type { City } from '../../shared/domain/city.ts';
import type { Refusal } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { strategicAssignments, strategicMoves } from '../../shared/domain/strategic.ts';
import type { AcceptDecision, Assignment, RepositionDecision } from '../../shared/protocol/decisions.ts';
import { observeForAccept, observeForReposition } from './observe.ts';

/** The built-in model's chances of moving hold only if no driver has a move of the model's own. */
export function withStrategicMoves<D extends RepositionDecision>(state: WorldState, city: City, decision: D): D {
  if (!decision.strategic) return decision;
  const observation = observeForReposition(state);
  const queues = observation.idleHvs.map((ids) => ids.length);
  const ordered = new Set(decision.moves.map(({ vehicle }) => vehicle));
  const rest = strategicMoves({ ...observation, idleHvs: without(observation.idleHvs, ordered) }, city, queues);
  const hvMoves = decision.hvMoves ?? (ordered.size === 0 ? rest.hvMoves : undefined);
  return { ...decision, moves: decision.moves.concat(rest.moves), hvMoves };
}

/** The model's own assignments, and then the built-in matching of the drivers and requests that those leave. */
export function withStrategicAssignments(
  state: WorldState,
  city: City,
  { assignments, strategic }: AcceptDecision,
): { assignments: Assignment[]; refusals: Refusal[] } {
  if (!strategic) return { assignments, refusals: [] };
  const { declines = [], appeal = [] } = strategic;
  const closed = new Set(assignments.map(({ request }) => request));
  const unwilling = new Map<number, Set<number>>();
  for (const { request, vehicles } of declines) {
    if (!vehicles) closed.add(request);
    else if (vehicles.length > 0) unwilling.set(request, new Set([...(unwilling.get(request) ?? []), ...vehicles]));
  }
  const added = new Map<number, number>();
  for (const { request, amount } of appeal) added.set(request, (added.get(request) ?? 0) + amount);

  const observation = observeForAccept(state);
  const idleHvs = without(observation.idleHvs, new Set(assignments.map(({ vehicle }) => vehicle)));
  const requests = observation.requests
    .filter(({ id }) => !closed.has(id))
    .map((request) => ({ ...request, pay: request.pay + (added.get(request.id) ?? 0) }));
  const strangers = [...declines, ...appeal].filter(({ request }) => !state.waiting.has(request));
  return {
    assignments: assignments.concat(strategicAssignments({ ...observation, idleHvs, requests }, city, unwilling)),
    refusals: strangers.map(({ request }) => ({ reason: 'request-not-waiting', request })),
  };
}

function without(idle: readonly number[][], vehicles: ReadonlySet<number>): number[][] {
  return idle.map((ids) => ids.filter((vehicle) => !vehicles.has(vehicle)));
}
