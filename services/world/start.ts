import { randomBytes } from 'node:crypto';
import { sum, times } from '../../shared/collections.ts';
import { avCountOf, serviceAreaOf } from '../../shared/domain/av-fleet.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { keyedRandom, shuffled } from '../../shared/random.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

export function newRunId(): string {
  return randomBytes(6).toString('hex');
}

/** The events that open a run. A vehicle starts in the same zone whatever the share of AVs, if it may. */
export function openingEvents(run: string, scenario: Scenario, settings: Settings, now: Date): WorldEvent[] {
  return [
    { type: 'RunStarted', run, startedAt: now.toISOString(), scenario, settings },
    { type: 'FleetPlaced', zones: startingZones(scenario, settings), avs: avsOf(settings) },
  ];
}

/** The zones of the vehicles from the id `first` on. AVs with a service area are spread over that. */
export function startingZones(scenario: Scenario, settings: Settings, first = 0): number[] {
  const weights = scenario.zones.map((zone) => zone.startWeight ?? 1);
  const places = spread(Math.max(0, settings.fleet - first), weights, settings.seed);
  const area = serviceAreaOf(scenario, settings);
  if (!area) return places;
  const inside = area.map((zone) => weights[zone]);
  const avs = spread(
    Math.max(0, avCountOf(settings) - first),
    sum(inside) > 0 ? inside : area.map(() => 1),
    settings.seed,
  );
  return [...avs.map((at) => area[at]), ...places.slice(avs.length)];
}

function spread(vehicles: number, weights: readonly number[], seed: number): number[] {
  const places = apportion(vehicles, weights).flatMap((count, zone) => times(count, () => zone));
  return shuffled(places, keyedRandom(seed, 0, 'start'));
}

export function avsOf(settings: Settings): number[] {
  return times(avCountOf(settings), (vehicle) => vehicle);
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
