import { LIMITS } from '../limits.ts';
import type { Settings } from '../scenario/settings.ts';

/** The steps that a run is to have, or null if it goes on until it is stopped. */
export function plannedSteps({ steps }: Pick<Settings, 'steps'>): number | null {
  return steps === LIMITS.steps ? null : steps;
}

/** Such as "5 of 120 steps". */
export function stepsSoFar(done: number, settings: Pick<Settings, 'steps'>): string {
  const planned = plannedSteps(settings);
  const [part, whole] = [done, planned].map((steps) => steps?.toLocaleString('en-US'));
  return planned === null ? `${part} steps of an open-ended run` : `${part} of ${whole} steps`;
}
