import { times } from '../../shared/collections.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { placedTown, ride } from './placed-town.ts';

/** Eight vehicles with more than enough to do for 50 minutes, so that rides are queued and cancelled. */
export function busyStagedTown(): Scenario {
  const recorded = times(90, (at) => ride(0.55 * at, 0.2 + ((at * 1.7) % 5.5), 0.3 + ((at * 2.9) % 5.5)));
  const settings = { steps: 50, avShare: 0.25, patienceMinutes: 5, cancelAfterMinutes: 8, nextRideMinutes: 3 };
  const starts = times(8, (at) => 0.4 + 0.7 * at);
  const town = placedTown(starts, { recorded, settings: { ...settings, controller: 'greedy' } });
  return {
    ...town,
    version: 4,
    stages: {
      accept: { meanMinutes: 0.3, spread: 1 },
      pickup: { fixedMinutes: 0.5, driveFactor: 1, spread: 0.5 },
      kerb: { meanMinutes: 1.5, spread: 0.5 },
    },
  };
}
