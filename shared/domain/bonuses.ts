import { sum } from '../collections.ts';
import type { MoveBonus, WorldEvent } from './events.ts';
import { type Itinerary, requestsOf } from './itinerary.ts';

/** The part of the world's state that bonuses add. It is replaced, and never changed in place. */
export interface Bonuses {
  /** The latest offers: by request, and for moves. */
  readonly offers?: {
    readonly onRequests: ReadonlyMap<number, number>;
    readonly forMoves: readonly MoveBonus[];
    /** The requests that drivers then took, with a bonus or without. */
    readonly taken: readonly number[];
  };
  /** In the whole run. */
  readonly paid: number;
  /** The budget starts afresh when the warm-up ends and when it is changed. */
  readonly budget: { readonly fromStep: number; readonly spent: number };
}

export const NO_BONUSES: Bonuses = { paid: 0, budget: { fromStep: 0, spent: 0 } };

export function withOffers(bonuses: Bonuses, event: Extract<WorldEvent, { type: 'BonusesOffered' }>): Bonuses {
  const onRequests = new Map(event.bonuses.map(({ request, amount }) => [request, amount]));
  return { ...bonuses, offers: { onRequests, forMoves: event.moveBonuses, taken: [] } };
}

export function afterPaying(bonuses: Bonuses, started: readonly Itinerary[]): Bonuses {
  if (!bonuses.offers) return bonuses;
  const amount = sum(started.map(bonusOf));
  return {
    ...bonuses,
    paid: bonuses.paid + amount,
    budget: { ...bonuses.budget, spent: bonuses.budget.spent + amount },
  };
}

export function afterRides(bonuses: Bonuses, started: readonly Itinerary[]): Bonuses {
  const { offers } = bonuses;
  if (!offers) return bonuses;
  const taken = started.flatMap(requestsOf).map(({ id }) => id);
  return { ...afterPaying(bonuses, started), offers: { ...offers, taken } };
}

export function bonusOf({ stops }: Itinerary): number {
  return sum(stops.map(({ bonus = 0 }) => bonus));
}

/** Takes back the bonus of a cruise that was cut short. */
export function afterRefund(bonuses: Bonuses, cruise: Itinerary): Bonuses {
  const { startStep } = cruise;
  const bonus = bonusOf(cruise);
  if (!bonus) return bonuses;
  const { fromStep, spent } = bonuses.budget;
  return {
    ...bonuses,
    paid: bonuses.paid - bonus,
    budget: { fromStep, spent: startStep < fromStep ? spent : spent - bonus },
  };
}

export function withNewBudget(bonuses: Bonuses, fromStep: number): Bonuses {
  return { ...bonuses, budget: { fromStep, spent: 0 } };
}
