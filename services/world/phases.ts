// The phases of a step, in their order. Each asks whom it must, checks the answers, and records what follows from them.
import type { City } from '../../shared/domain/city.ts';
import type { Input, Refusal, TurnName, WorldEvent } from '../../shared/domain/events.ts';
import { fixedPrices, LOW_PRICES } from '../../shared/domain/passengers.ts';
import { AV, HV, type WorldState } from '../../shared/domain/state.ts';
import { hashState } from '../../shared/domain/state-hash.ts';
import type { DemandDecision, Forecast, PriceDecision } from '../../shared/protocol/decisions.ts';
import { MOST_UNKNOWN_KEYS } from '../../shared/protocol/unknown-keys.ts';
import { FIXED_PRICES } from '../../shared/scenario/settings.ts';
import { fitBatteries } from './batteries.ts';
import { checkOffers, withMoveBonuses, withRideBonuses } from './bonuses.ts';
import { checkCharges, sendLowAvs } from './charge-orders.ts';
import { advanceVehicles, cutMoves } from './cruising.ts';
import type { Deciders, Signed } from './deciders.ts';
import { serveDepots } from './depots.ts';
import { movesIn, ridesIn } from './drive-events.ts';
import type { Delivery } from './intake.ts';
import {
  observeForAccept,
  observeForControl,
  observeForPrice,
  observeForReposition,
  type SeenDrift,
} from './observe.ts';
import { observeEnergy } from './observe-energy.ts';
import { checkRideOffers } from './offers.ts';
import { checkOrders, ordersIn } from './orders.ts';
import { forecastAt, leave, passengersOf, turnDownPrices } from './passengers.ts';
import { arrivals, checkDemand, checkPrices, countMoves, declaredMoves, departures, receiveRequests } from './rules.ts';
import { changeShifts } from './shifts.ts';
import { withStrategicAssignments, withStrategicMoves } from './strategic-rest.ts';
import { corrections } from './telemetry.ts';
import { missedRequests, type Standing, whereTheyStand } from './unserved.ts';

interface Step {
  readonly state: WorldState;
  readonly city: City;
  readonly ask: Deciders;
  /** Adds events to the step's, and applies them to the state. */
  record(...events: WorldEvent[]): void;
}

/** Cruising vehicles drive on, shifts start and end, and live input corrects the twin. */
export function bringFleetUpToDate(
  { state, city, record }: Step,
  { inputs, rejected }: Pick<Delivery, 'inputs' | 'rejected'>,
): void {
  record(...advanceVehicles(state));
  record(...fitBatteries(state));
  record(...changeShifts(state, city));
  if (inputs.length + rejected.length === 0) return;
  record({ type: 'InputsTaken', inputs, rejected, firstRequest: state.totals.requests });
  record(...corrections(state, city, inputs));
}

/** The drivers whom the last step left unmatched may move. Demand is asked at the same time, to save waiting twice. */
export async function repositionDrivers(step: Step): Promise<{ drift: SeenDrift; demand: Signed<DemandDecision> }> {
  const { state, city, ask, record } = step;
  const unmatched = observeForReposition(state);
  const [moving, demand] = await Promise.all([ask.reposition(unmatched), ask.demand({ step: state.step })]);
  const drivers = withStrategicMoves(state, city, moving);
  const { itineraries, refusals } = checkOrders(state, city, HV, ordersIn({ moves: drivers.moves }));
  const moves = withMoveBonuses(state, movesIn(itineraries));
  const drift = {
    hvMoves: declaredMoves(drivers, city.zones),
    hvDepartures: countMoves(state, moves),
    hvsUnmatched: unmatched.idleHvs.map((ids) => ids.length),
  };
  record(...remarksOn(state, 'reposition', drivers), ...remarksOn(state, 'demand', demand));
  record(...cutMoves(state, itineraries), { type: 'DriversRepositioned', ...authorOf(drivers), moves });
  record(...refusalEvents(drivers, refusals));
  return { drift, demand };
}

/** Depots charge their AVs, vehicles that have made their stops become idle, and AVs that are low go to charge. */
export function freeVehicles({ state, city, record }: Step): void {
  record(...serveDepots(state, city));
  record(...arrivals(state));
  record(...sendLowAvs(state, city));
}

/** New passengers hear their prices, and begin to wait or leave. Returns the forecast at those prices. */
export async function receivePassengers(
  step: Step,
  inputs: readonly Input[],
  demand: Signed<DemandDecision>,
  drift: SeenDrift,
): Promise<Forecast> {
  const { state, city, record } = step;
  const live = inputs.filter((input) => input.type === 'request');
  if (live.length > 0) record(receiveRequests(state, city, 'input', live));
  checkDemand(state, demand.by, demand);
  const prices = await pricesNow(step, demand, drift);
  const multipliers = prices?.multipliers;
  if (prices) {
    record(...remarksOn(state, 'price', prices));
    record({ type: 'PricesSet', ...authorOf(prices), multipliers: prices.multipliers });
  }
  const { usual, attracted } = passengersOf(city, state.step, demand.requests, multipliers);
  record(receiveRequests(state, city, demand.by, usual));
  if (attracted.length > 0) record(receiveRequests(state, city, LOW_PRICES, attracted));
  record(...turnDownPrices(state));
  return forecastAt(demand.forecast, multipliers, city);
}

/** The controller orders its AVs about, and may offer rides and bonuses. Returns where the AVs stood that it sent off empty. */
export async function dispatchAvs(
  { state, city, ask, record }: Step,
  forecast: Forecast,
  drift: SeenDrift,
): Promise<Standing[]> {
  const control = await ask.control({ ...observeForControl(state, forecast, drift), ...observeEnergy(state, city) });
  record(...remarksOn(state, 'control', control));
  const { itineraries, refusals, tooLate } = checkOrders(state, city, AV, ordersIn(control));
  const moves = movesIn(itineraries);
  const sentAway = whereTheyStand(state, moves);
  record(...cutMoves(state, itineraries));
  record({ type: 'AvsDispatched', ...authorOf(control), rides: ridesIn(itineraries), moves, solve: control.solve });
  const charges = checkCharges(state, city, control, itineraries);
  const offers = checkOffers(state, control);
  record(...charges.events, ...offers.events);
  for (const each of [refusals, charges.refusals, offers.refusals]) record(...refusalEvents(control, each));
  record(...leave('wait-too-long', tooLate));
  const rideOffers = checkRideOffers(state, city, control);
  record(...rideOffers.events, ...refusalEvents(control, rideOffers.refusals));
  return sentAway;
}

/** The drivers take what they like of the requests that are left. */
export async function offerToDrivers({ state, city, ask, record }: Step): Promise<void> {
  const drivers = await ask.accept(observeForAccept(state));
  record(...remarksOn(state, 'accept', drivers));
  const matched = withStrategicAssignments(state, city, drivers);
  const { itineraries, refusals, tooLate } = checkOrders(state, city, HV, ordersIn(matched));
  record(...cutMoves(state, itineraries));
  record({ type: 'DriversAccepted', ...authorOf(drivers), rides: withRideBonuses(state, ridesIn(itineraries)) });
  record(...refusalEvents(drivers, matched.refusals), ...refusalEvents(drivers, refusals));
  record(...leave('wait-too-long', tooLate));
}

/** Each unserved request gets its reason, passengers whose patience has run out leave, and the state is hashed. */
export function endStep({ state, city, record }: Step, avsSentAway: readonly Standing[]): void {
  record(...missedRequests(state, city, avsSentAway));
  record(...departures(state, city));
  record({ type: 'StepEnded', stateHash: hashState(state) });
}

/** Nothing while the prices are the usual ones. */
async function pricesNow(
  { state, city, ask }: Step,
  demand: DemandDecision,
  drift: SeenDrift,
): Promise<Signed<PriceDecision> | undefined> {
  const { pricer, priceMultiplier } = city.settings;
  if (pricer === FIXED_PRICES) return priceMultiplier === 1 ? undefined : { by: pricer, ...fixedPrices(city) };
  const prices = await ask.price(observeForPrice(state, demand, drift));
  checkPrices(city, prices.by, prices, demand.requests);
  return prices;
}

/** The memo goes through JSON now, so that its owner gets the same back before a restart as after one. */
function authorOf({ by, memo }: Signed<{ memo?: unknown }>): { by: string; memo?: unknown } {
  return memo === undefined ? { by } : { by, memo: JSON.parse(JSON.stringify(memo)) };
}

/** That a fallback decided, or that the decider sent keys which the run has not yet warned of. */
function remarksOn({ mistakes }: WorldState, turn: TurnName, decision: Signed<object>): WorldEvent[] {
  const { by, missed, owed } = decision;
  if (missed !== undefined) return [{ type: 'FallbackUsed', turn, why: missed, ...(owed && { owed }) }];
  const room = Math.max(0, MOST_UNKNOWN_KEYS - mistakes.warnings.length);
  const warnings = decision.warnings?.filter((warning) => !mistakes.warnings.includes(warning)).slice(0, room);
  return warnings?.length ? [{ type: 'DecisionsRefused', by, refusals: [], warnings }] : [];
}

function refusalEvents({ by }: Signed<object>, refusals: Refusal[]): WorldEvent[] {
  return refusals.length > 0 ? [{ type: 'DecisionsRefused', by, refusals }] : [];
}
