import * as z from 'zod';
import { type EventOf, REFUSAL_REASONS, whole } from './events.ts';

export const mistakesSchema = z.object({
  refusals: z.partialRecord(z.enum(REFUSAL_REASONS), whole).describe('The number of refused orders, by reason.'),
  warnings: z
    .array(z.string())
    .describe('One for each unknown key in a decision, and for each swap that a fork could not repeat.'),
});

/** What the run has had to refuse or leave out so far. It is no part of the state's hash. */
export type Mistakes = z.infer<typeof mistakesSchema>;

export const NO_MISTAKES: Mistakes = { refusals: {}, warnings: [] };

export function withMistakes(
  before: Mistakes,
  event: Pick<EventOf<'DecisionsRefused'>, 'refusals' | 'warnings'>,
): Mistakes {
  const refusals = { ...before.refusals };
  for (const { reason } of event.refusals) refusals[reason] = (refusals[reason] ?? 0) + 1;
  return { refusals, warnings: before.warnings.concat(event.warnings ?? []) };
}
