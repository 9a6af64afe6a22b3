import type * as decisions from '../../shared/protocol/decisions.ts';

/** Who decided. For a fallback: why it had to, and for how many steps the requests are still to come. */
export type Signed<D> = D & { readonly by: string; readonly missed?: string; readonly owed?: number };

/** Those whom the world asks in a step. */
export interface Deciders {
  reposition(observation: decisions.RepositionObservation): Promise<Signed<decisions.RepositionDecision>>;
  demand(observation: { step: number }): Promise<Signed<decisions.DemandDecision>>;
  price(observation: decisions.PriceObservation): Promise<Signed<decisions.PriceDecision>>;
  control(observation: decisions.ControlObservation): Promise<Signed<decisions.ControlDecision>>;
  accept(observation: decisions.AcceptObservation): Promise<Signed<decisions.AcceptDecision>>;
}
