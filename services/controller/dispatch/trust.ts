// How far drivers do what the controller expects of them, learned from its own offers.
import * as z from 'zod';
import { roundTo } from '../../../shared/collections.ts';
import type { ControlObservation } from '../../../shared/protocol/decisions.ts';

/** Counts halve over so many offers. */
const MEMORY_OFFERS = 100;
const LEAST_ACCEPTANCE = 0.1;

const memoSchema = z.object({
  trust: z.object({ acceptance: z.number(), offered: z.number(), declined: z.array(z.number()) }),
});

export interface Trust {
  /** The share of offered requests that some driver takes. */
  readonly acceptance: number;
  /** What an offer adds to a wait on average, as one that fails costs a step. */
  readonly delaySteps: number;
  /** The waiting requests that were offered in vain. They are not offered again, though any driver may still take them. */
  readonly declined: ReadonlySet<number>;
}

export function trustAfter({ memo, untakenOffers, requests }: ControlObservation): Trust {
  const before = memoSchema.safeParse(memo).data?.trust ?? { acceptance: 1, offered: 0, declined: [] };
  const untaken = untakenOffers ?? [];
  const kept = untakenOffers ? 0.5 ** (before.offered / MEMORY_OFFERS) : 1;
  const seen = 1 - untaken.length / Math.max(1, untaken.length, before.offered);
  const acceptance = roundTo(Math.max(LEAST_ACCEPTANCE, kept * before.acceptance + (1 - kept) * seen), 4);
  const waiting = new Set(requests.map(({ id }) => id));
  const declined = new Set([...before.declined, ...untaken].filter((id) => waiting.has(id)));
  return { acceptance, delaySteps: (1 - acceptance) / acceptance, declined };
}

export function rememberTrust({ acceptance, declined }: Trust, offered: number): z.infer<typeof memoSchema> {
  return { trust: { acceptance, offered, declined: [...declined] } };
}
