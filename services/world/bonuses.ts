// The controller offers bonuses, drivers see them as pay, and the world pays those that are earned.
import type { Move, MoveBonus, Refusal, Ride, WorldEvent } from '../../shared/domain/events.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import type { ControlDecision } from '../../shared/protocol/decisions.ts';

/** What has built up by the end of this step, and is not spent. Infinite without a budget. */
export function bonusFunds({ settings, bonuses: { budget }, step, scenario }: WorldState): number {
  if (settings.bonusBudgetPerHour === null) return Number.POSITIVE_INFINITY;
  const hours = ((step + 1 - budget.fromStep) * scenario.clock.stepMinutes) / 60;
  return Math.max(0, settings.bonusBudgetPerHour * hours - budget.spent);
}

/** Every offer on a request must be covered, as drivers may take them all. Of two on one request, the first counts. */
export function checkOffers(
  state: WorldState,
  decision: ControlDecision,
): { events: WorldEvent[]; refusals: Refusal[] } {
  if (!decision.bonuses && !decision.moveBonuses) return { events: [], refusals: [] };
  const refusals: Refusal[] = [];
  const amounts = new Map<number, number>();
  let funds = bonusFunds(state);
  for (const { request, amount } of decision.bonuses ?? []) {
    if (amount === 0) continue;
    if (!state.waiting.has(request) || amounts.has(request)) refusals.push({ reason: 'request-not-waiting', request });
    else if (amount > funds) refusals.push({ reason: 'over-budget', request });
    else {
      amounts.set(request, amount);
      funds -= amount;
    }
  }
  const moveBonuses = (decision.moveBonuses ?? []).filter(({ from = 0, to }) => {
    const isKnown = Math.max(from, to) < state.scenario.zones.length;
    if (!isKnown) refusals.push({ reason: 'unknown-zone', to });
    return isKnown;
  });
  const bonuses = Array.from(amounts, ([request, amount]) => ({ request, amount }));
  return { events: [{ type: 'BonusesOffered', bonuses, moveBonuses }], refusals };
}

/** The last step's offers for moves, for as many drivers as the funds now cover. */
export function openMoveBonuses(state: WorldState): MoveBonus[] {
  let funds = bonusFunds(state);
  return (state.bonuses.offers?.forMoves ?? []).flatMap((offer) => {
    const drivers = Math.min(offer.drivers, Math.floor(funds / offer.amount));
    funds = Math.max(0, funds - drivers * offer.amount);
    return drivers > 0 ? [{ ...offer, drivers }] : [];
  });
}

/** Each move gets the largest of the offers that fit it and are not used up. */
export function withMoveBonuses(state: WorldState, moves: Move[]): Move[] {
  const open = openMoveBonuses(state).sort((a, b) => b.amount - a.amount);
  if (open.length === 0) return moves;
  return moves.map((move) => {
    const zone = state.vehicles.zone[move.vehicle];
    const offer = open.find(
      ({ from = zone, to, drivers }) => drivers > 0 && to === move.to && from === zone && to !== zone,
    );
    if (!offer) return move;
    offer.drivers--;
    return { ...move, bonus: offer.amount };
  });
}

export function withRideBonuses({ bonuses: { offers } }: WorldState, rides: Ride[]): Ride[] {
  if (!offers) return rides;
  return rides.map((ride) => {
    const bonus = offers.onRequests.get(ride.request);
    return bonus && ride.cancelledMinute === undefined ? { ...ride, bonus } : ride;
  });
}
