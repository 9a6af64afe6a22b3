import type * as decisions from '../../shared/protocol/decisions.ts';

/** A decision, with who made it. */
export type Signed<D> = D & {
  readonly by: string;
  /** Of the unknown keys that it came with. */
  readonly warnings?: readonly string[];
  /** For a fallback: why it had to decide, and for how many steps the requests are still to come. */
  readonly missed?: string;
  readonly owed?: number;
};

/** Those whom the world asks in a step. */
export interface Deciders {
  reposition(observation: decisions.RepositionObservation): Promise<Signed<decisions.RepositionDecision>>;
  demand(observation: { step: number }): Promise<Signed<decisions.DemandDecision>>;
  price(observation: decisions.PriceObservation): Promise<Signed<decisions.PriceDecision>>;
  control(observation: decisions.ControlObservation): Promise<Signed<decisions.ControlDecision>>;
  accept(observation: decisions.AcceptObservation): Promise<Signed<decisions.AcceptDecision>>;
}
