import { times } from '../../shared/collections.ts';
import { keyedRandom } from '../../shared/random.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';

export const STAGES: Stages = {
  accept: { meanMinutes: 0.3, spread: 1 },
  pickup: { fixedMinutes: 0.8, driveFactor: 0.7, spread: 0.5 },
  kerb: { meanMinutes: 0.6, spread: 1.3 },
};

/** Many passengers cancel, and many rides are queued. */
export const STAGE_LEVERS: Partial<Settings> = {
  cancelAfterMinutes: 4,
  nextRideMinutes: 3,
  avKerbMinutes: 1.5,
  payPerTrip: 3,
  payPerKm: 0.8,
  payPerMinute: 0.2,
};

/** A town with stages, in which every sixth ride is booked ahead. One without records gets two a minute. */
export function staged(town: Scenario, stepMinutes = 1): Scenario {
  const random = keyedRandom(1, 0, 'records');
  const zone = (at, draw) => town.zones[Math.floor(random(at, draw) * town.zones.length)].id;
  const records =
    town.demand.recorded ??
    times(120, (at) => ({ atMinute: (at + random(at)) / 2, origin: zone(at, 1), destination: zone(at, 2), fare: 10 }));
  return {
    ...town,
    version: 4,
    clock: { ...town.clock, stepMinutes },
    demand: { ...town.demand, recorded: records.map((each, at) => (at % 6 ? each : { ...each, bookedAhead: true })) },
    ...(town.habits && { habits: { ...town.habits, cruiseShare: 0.5, scatterKm: 0.2 } }),
    stages: STAGES,
  };
}
