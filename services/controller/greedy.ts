import { assignByValue } from '../../shared/domain/assign.ts';
import { marginOf } from '../../shared/domain/economics.ts';
import type { Controller } from '../../shared/protocol/models.ts';

/** Takes the largest total margin on offer now, and never repositions. */
export const greedy = {
  name: 'greedy',
  decide({ step, idleAvs, requests }, city) {
    const roads = city.roads(step);
    const { costPerKm, waitCostPerMinute } = city.settings;
    const margin = marginOf(roads, { costPerKm, waitCostPerStep: waitCostPerMinute * city.stepMinutes });
    return { assignments: assignByValue(idleAvs, requests, roads, margin), moves: [] };
  },
} satisfies Controller;
