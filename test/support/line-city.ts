import { times } from '../../shared/collections.ts';
import { City } from '../../shared/domain/city.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Matrix, RecordedRequest, Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

export interface LinePlan {
  readonly zones?: number;
  readonly requestsPerHour?: (from: number, to: number) => number;
  readonly recorded?: RecordedRequest[];
  readonly settings?: Partial<Settings>;
}

export function matrix(size: number, cell: (from: number, to: number) => number): Matrix {
  return times(size, (from) => times(size, (to) => cell(from, to)));
}

/**
 * A city to work out by hand: zones z0, z1, … in a line, 5 minutes and 2 km apart, with 1 minute and 0.5 km inside
 * each. Pickups reach the next zone only, the mean fare is 10, and the whole fleet starts in z0.
 */
export function lineCity({ zones = 3, requestsPerHour = () => 0, recorded, settings }: LinePlan = {}): Scenario {
  return {
    version: 1,
    name: 'line',
    synthetic: true,
    currency: 'SGD',
    clock: { start: '08:00', durationMinutes: 60, stepMinutes: 1 },
    settings: { fleet: 2, avShare: 0.5, steps: 5, horizonSteps: 4, maxPickupMinutes: 5, ...settings },
    zones: times(zones, (zone) => ({ id: `z${zone}`, startWeight: zone === 0 ? 1 : 0 })),
    travel: [
      {
        from: '08:00',
        minutes: matrix(zones, (from, to) => 5 * Math.abs(from - to) || 1),
        distanceKm: matrix(zones, (from, to) => 2 * Math.abs(from - to) || 0.5),
      },
    ],
    demand: {
      mean: [{ from: '08:00', requestsPerHour: matrix(zones, requestsPerHour), fare: matrix(zones, () => 10) }],
      ...(recorded && { recorded }),
    },
  };
}

export function request(atMinute: number, origin: number, destination: number, fare = 10): RecordedRequest {
  return { atMinute, origin: `z${origin}`, destination: `z${destination}`, fare };
}

/** What a controller or a driver model is handed. */
export function cityOf(scenario: Scenario, settings: Partial<Settings> = {}): City {
  return new City(scenario, resolveSettings(scenario, settings));
}
