import { randomBytes } from 'node:crypto';
import { sum, times } from '../../shared/collections.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { keyedRandom, shuffled } from '../../shared/random.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

export function newRunId(): string {
  return randomBytes(6).toString('hex');
}

/** The events that open a run. A vehicle starts in the same zone whatever the share of AVs. */
export function openingEvents(run: string, scenario: Scenario, settings: Settings, now: Date): WorldEvent[] {
  return [
    { type: 'RunStarted', run, startedAt: now.toISOString(), scenario, settings },
    { type: 'FleetPlaced', zones: startingZones(scenario, settings.fleet, settings.seed), avs: avsOf(settings) },
  ];
}

export function startingZones({ zones }: Scenario, vehicles: number, seed: number): number[] {
  const weights = zones.map((zone) => zone.startWeight ?? 1);
  const places = apportion(vehicles, weights).flatMap((count, zone) => times(count, () => zone));
  return shuffled(places, keyedRandom(seed, 0, 'start'));
}

export function avsOf({ fleet, avShare }: Settings): number[] {
  return times(Math.round(fleet * avShare), (vehicle) => vehicle);
}

/** Whole shares of a total, by largest remainder. */
function apportion(total: number, weights: readonly number[]): number[] {
  const weightTotal = sum(weights);
  const exact = weights.map((weight) => (total * weight) / weightTotal);
  const counts = exact.map(Math.floor);
  const byRemainder = times(exact.length, (zone) => zone).sort((a, b) => (exact[b] % 1) - (exact[a] % 1));
  for (const zone of byRemainder.slice(0, total - sum(counts))) counts[zone]++;
  return counts;
}
