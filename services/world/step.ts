import type { City } from '../../shared/domain/city.ts';
import type { Refusal, WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { AV, HV, type WorldState } from '../../shared/domain/state.ts';
import { hashState } from '../../shared/domain/state-hash.ts';
import type * as decisions from '../../shared/protocol/decisions.ts';
import { observeForAccept, observeForControl, observeForReposition } from './observe.ts';
import { checkOrders } from './orders.ts';
import { arrivals, declaredMoves, departures, departureZones, missedRequests, receiveRequests } from './rules.ts';

type Signed<D> = Promise<D & { readonly by: string }>;

/** Those whom the world asks in a step. */
export interface Deciders {
  reposition(observation: decisions.RepositionObservation): Signed<decisions.RepositionDecision>;
  demand(observation: { step: number }): Signed<decisions.DemandDecision>;
  control(observation: decisions.ControlObservation): Signed<decisions.ControlDecision>;
  accept(observation: decisions.AcceptObservation): Signed<decisions.AcceptDecision>;
}

/** Plays one step, advancing the state, and returns its events. If it throws, the state is left part-way. */
export async function playStep(state: WorldState, city: City, ask: Deciders): Promise<WorldEvent[]> {
  const events: WorldEvent[] = [];
  const record = (...happened: WorldEvent[]): void => {
    for (const event of happened) evolve(state, event);
    events.push(...happened);
  };

  const [drivers, demand] = await Promise.all([
    ask.reposition(observeForReposition(state)),
    ask.demand({ step: state.step }),
  ]);
  const drift = checkOrders(state, city, HV, { moves: drivers.moves });
  record({ type: 'DriversRepositioned', ...signature(drivers), moves: drift.moves }, ...refused(drivers, drift));
  record(arrivals(state));
  record(receiveRequests(state, demand.by, demand));

  const control = await ask.control(observeForControl(state, demand.forecast, declaredMoves(drivers, city.zones)));
  const avs = checkOrders(state, city, AV, control);
  const avsSentFrom = departureZones(state, avs.moves);
  record({ type: 'AvsDispatched', ...signature(control), rides: avs.rides, moves: avs.moves, solve: control.solve });
  record(...refused(control, avs));

  const accepted = await ask.accept(observeForAccept(state));
  const hvs = checkOrders(state, city, HV, { assignments: accepted.assignments });
  record({ type: 'DriversAccepted', ...signature(accepted), rides: hvs.rides }, ...refused(accepted, hvs));

  record(...missedRequests(state, city, avsSentFrom));
  record(...departures(state, city));
  record({ type: 'StepEnded', stateHash: hashState(state) });
  return events;
}

/** The memo goes through JSON now, so that its owner gets the same back before a restart as after one. */
function signature({ by, memo }: { by: string; memo?: unknown }): { by: string; memo?: unknown } {
  return memo === undefined ? { by } : { by, memo: JSON.parse(JSON.stringify(memo)) };
}

function refused({ by }: { by: string }, { refusals }: { refusals: Refusal[] }): WorldEvent[] {
  return refusals.length > 0 ? [{ type: 'DecisionsRefused', by, refusals }] : [];
}
