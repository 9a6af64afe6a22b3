import { strategicAssignments, strategicMoves } from '../../shared/domain/strategic.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { queueLengths } from './mix.ts';

/** The paper's drivers: together they take the routes of largest total gain, and drift to zones that pay. */
export const strategic = {
  name: 'strategic',
  reposition: (observation, city) => strategicMoves(observation, city, queueLengths(observation)),
  accept: (observation, city) => ({ assignments: strategicAssignments(observation, city) }),
} satisfies DriverModel;
