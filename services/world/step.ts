import type { City } from '../../shared/domain/city.ts';
import type { Refusal, TurnName, WorldEvent } from '../../shared/domain/events.ts';
import { evolve } from '../../shared/domain/evolve.ts';
import { fixedPrices, LOW_PRICES } from '../../shared/domain/passengers.ts';
import { AV, HV, type WorldState } from '../../shared/domain/state.ts';
import { hashState } from '../../shared/domain/state-hash.ts';
import type * as decisions from '../../shared/protocol/decisions.ts';
import { MOST_UNKNOWN_KEYS } from '../../shared/protocol/unknown-keys.ts';
import { FIXED_PRICES } from '../../shared/scenario/settings.ts';
import { fitBatteries } from './batteries.ts';
import { checkOffers, withMoveBonuses, withRideBonuses } from './bonuses.ts';
import { checkCharges, sendLowAvs } from './charge-orders.ts';
import { advanceVehicles, cutMoves } from './cruising.ts';
import { serveDepots } from './depots.ts';
import type { Delivery } from './intake.ts';
import { observeForAccept, observeForControl, observeForPrice, observeForReposition } from './observe.ts';
import { observeEnergy } from './observe-energy.ts';
import { checkOrders } from './orders.ts';
import { forecastAt, leave, passengersOf, turnDownPrices } from './passengers.ts';
import { arrivals, checkDemand, checkPrices, countMoves, declaredMoves, departures, receiveRequests } from './rules.ts';
import { changeShifts } from './shifts.ts';
import { withStrategicAssignments, withStrategicMoves } from './strategic-rest.ts';
import { corrections } from './telemetry.ts';
import { missedRequests, whereTheyStand } from './unserved.ts';

/** Why a fallback decided, and for how many steps the requests are still to come. */
type Cover = { readonly missed?: string; readonly owed?: number };
/** `warnings` are of the unknown keys that the decision came with. */
type Signature = Cover & { readonly by: string; readonly warnings?: readonly string[] };
type Signed<D> = Promise<D & Signature>;

/** Those whom the world asks in a step. */
export interface Deciders {
  reposition(observation: decisions.RepositionObservation): Signed<decisions.RepositionDecision>;
  demand(observation: { step: number }): Signed<decisions.DemandDecision>;
  price(observation: decisions.PriceObservation): Signed<decisions.PriceDecision>;
  control(observation: decisions.ControlObservation): Signed<decisions.ControlDecision>;
  accept(observation: decisions.AcceptObservation): Signed<decisions.AcceptDecision>;
}

/**
 * Plays one step, advancing the state, and returns its events. If it throws, the state is left part-way. `watch` sees
 * each event before it changes the state.
 */
export async function playStep(
  state: WorldState,
  city: City,
  ask: Deciders,
  { inputs, rejected }: Delivery,
  watch?: (event: WorldEvent) => void,
): Promise<WorldEvent[]> {
  const events: WorldEvent[] = [];
  const record = (...happened: WorldEvent[]): void => {
    for (const event of happened) {
      watch?.(event);
      evolve(state, event);
    }
    events.push(...happened);
  };

  record(...advanceVehicles(state));
  record(...fitBatteries(state));
  record(...changeShifts(state, city));
  if (inputs.length + rejected.length > 0) {
    record({ type: 'InputsTaken', inputs, rejected, firstRequest: state.totals.requests });
    record(...corrections(state, city, inputs));
  }

  const unmatched = observeForReposition(state);
  const [moving, demand] = await Promise.all([ask.reposition(unmatched), ask.demand({ step: state.step })]);
  const drivers = withStrategicMoves(state, city, moving);
  const drift = checkOrders(state, city, HV, { moves: drivers.moves });
  const seenDrift = {
    hvMoves: declaredMoves(drivers, city.zones),
    hvDepartures: countMoves(state, drift.moves),
    hvsUnmatched: unmatched.idleHvs.map((ids) => ids.length),
  };
  record(...remarks(state, 'reposition', drivers), ...remarks(state, 'demand', demand));
  const driverMoves = withMoveBonuses(state, drift.moves);
  record(...cutMoves(state, driverMoves));
  record({ type: 'DriversRepositioned', ...signature(drivers), moves: driverMoves }, ...refused(drivers, drift));
  record(...serveDepots(state, city));
  record(arrivals(state));
  record(...sendLowAvs(state, city));

  const live = inputs.filter((input) => input.type === 'request');
  if (live.length > 0) record(receiveRequests(state, city, 'input', live));
  checkDemand(state, demand.by, demand);
  const prices = await pricesNow(city, demand, () => ask.price(observeForPrice(state, demand, seenDrift)));
  if (prices)
    record(...remarks(state, 'price', prices), {
      type: 'PricesSet',
      ...signature(prices),
      multipliers: prices.multipliers,
    });
  const { usual, attracted } = passengersOf(city, state.step, demand.requests, prices?.multipliers);
  record(receiveRequests(state, city, demand.by, usual));
  if (attracted.length > 0) record(receiveRequests(state, city, LOW_PRICES, attracted));
  record(...turnDownPrices(state));

  const forecast = forecastAt(demand.forecast, prices?.multipliers, city);
  const control = await ask.control({
    ...observeForControl(state, forecast, seenDrift),
    ...observeEnergy(state, city),
  });
  record(...remarks(state, 'control', control));
  const avs = checkOrders(state, city, AV, control);
  const avsSentAway = whereTheyStand(state, avs.moves);
  record(...cutMoves(state, avs.rides, avs.moves));
  record({ type: 'AvsDispatched', ...signature(control), rides: avs.rides, moves: avs.moves, solve: control.solve });
  const charges = checkCharges(state, city, control, avs.moves);
  const offers = checkOffers(state, control);
  record(
    ...charges.events,
    ...offers.events,
    ...refused(control, avs),
    ...refused(control, charges),
    ...refused(control, offers),
    ...leave('wait-too-long', avs.tooLate),
  );

  const accepted = await ask.accept(observeForAccept(state));
  record(...remarks(state, 'accept', accepted));
  const matched = withStrategicAssignments(state, city, accepted);
  const hvs = checkOrders(state, city, HV, { assignments: matched.assignments });
  record(...cutMoves(state, hvs.rides));
  record({ type: 'DriversAccepted', ...signature(accepted), rides: withRideBonuses(state, hvs.rides) });
  record(...refused(accepted, matched), ...refused(accepted, hvs), ...leave('wait-too-long', hvs.tooLate));

  record(...missedRequests(state, city, avsSentAway));
  record(...departures(state, city));
  record({ type: 'StepEnded', stateHash: hashState(state) });
  return events;
}

/** Nothing while the prices are the usual ones. */
async function pricesNow(
  city: City,
  { requests }: decisions.DemandDecision,
  ask: () => Signed<decisions.PriceDecision>,
): Promise<Awaited<ReturnType<typeof ask>> | undefined> {
  const { pricer, priceMultiplier } = city.settings;
  if (pricer === FIXED_PRICES) return priceMultiplier === 1 ? undefined : { by: pricer, ...fixedPrices(city) };
  const prices = await ask();
  checkPrices(city, prices.by, prices, requests);
  return prices;
}

/** The memo goes through JSON now, so that its owner gets the same back before a restart as after one. */
function signature({ by, memo }: { by: string; memo?: unknown }): { by: string; memo?: unknown } {
  return memo === undefined ? { by } : { by, memo: JSON.parse(JSON.stringify(memo)) };
}

/** That a fallback decided, or that the decider sent keys which the run has not yet warned of. */
function remarks({ mistakes }: WorldState, turn: TurnName, signed: Signature): WorldEvent[] {
  const { by, missed, owed } = signed;
  if (missed !== undefined) return [{ type: 'FallbackUsed', turn, why: missed, ...(owed && { owed }) }];
  const room = Math.max(0, MOST_UNKNOWN_KEYS - mistakes.warnings.length);
  const warnings = signed.warnings?.filter((warning) => !mistakes.warnings.includes(warning)).slice(0, room);
  return warnings?.length ? [{ type: 'DecisionsRefused', by, refusals: [], warnings }] : [];
}

function refused({ by }: { by: string }, { refusals }: { refusals: Refusal[] }): WorldEvent[] {
  return refusals.length > 0 ? [{ type: 'DecisionsRefused', by, refusals }] : [];
}
