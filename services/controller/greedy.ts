import { assignGreedily } from '../../shared/domain/greedy.ts';
import type { Controller } from '../../shared/protocol/models.ts';

/** Takes the largest total margin on offer now, and never repositions. */
export const greedy = {
  name: 'greedy',
  decide: (observation, city) => ({ assignments: assignGreedily(observation, city), moves: [] }),
} satisfies Controller;
