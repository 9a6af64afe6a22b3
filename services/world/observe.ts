import { times, zeros } from '../../shared/collections.ts';
import { AV, BUSY, type Fleet, HV, idleByZone, type WorldState } from '../../shared/domain/state.ts';
import type {
  AcceptObservation,
  ControlObservation,
  Forecast,
  OpenRequest,
  RepositionObservation,
} from '../../shared/protocol/decisions.ts';

export function observeForReposition(state: WorldState): RepositionObservation {
  return { step: state.step, idleHvs: idleByZone(state, HV), memo: state.memos.drivers?.value ?? null };
}

export function observeForControl(
  state: WorldState,
  forecast: Forecast,
  drift: Pick<ControlObservation, 'hvMoves' | 'hvDepartures' | 'hvsUnmatched'>,
): ControlObservation {
  return {
    step: state.step,
    idleAvs: idleByZone(state, AV),
    idleHvs: idleByZone(state, HV),
    arrivingAvs: expectedArrivals(state, AV),
    arrivingHvs: expectedArrivals(state, HV),
    requests: openRequests(state),
    forecast,
    ...drift,
    memo: state.memos.controller?.value ?? null,
  };
}

export function observeForAccept(state: WorldState): AcceptObservation {
  return { ...observeForReposition(state), requests: openRequests(state) };
}

function openRequests(state: WorldState): OpenRequest[] {
  return Array.from(state.waiting.values(), ({ id, origin, destination, fare, pay, requestedStep }) => ({
    id,
    origin,
    destination,
    fare,
    pay,
    requestedStep,
  }));
}

/** The controller sees expected times only. An overdue vehicle is expected in the next step. */
function expectedArrivals(state: WorldState, wanted: Fleet): number[][] {
  const { fleet, status, onShift, zone, expectedAtStep } = state.vehicles;
  const arriving = times(state.settings.horizonSteps, () => zeros(state.scenario.zones.length));
  for (let vehicle = 0; vehicle < fleet.length; vehicle++) {
    if (status[vehicle] !== BUSY || fleet[vehicle] !== wanted || !onShift[vehicle]) continue;
    const stepsAhead = Math.max(1, expectedAtStep[vehicle] - state.step);
    if (stepsAhead < arriving.length) arriving[stepsAhead][zone[vehicle]]++;
  }
  return arriving;
}
