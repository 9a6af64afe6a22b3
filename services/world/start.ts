import { randomBytes } from 'node:crypto';
import { apportion, sum, times } from '../../shared/collections.ts';
import { serviceAreaOf } from '../../shared/domain/av-fleet.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { type Lineup, startingLineup, type VehicleKind } from '../../shared/domain/lineup.ts';
import { shiftsAt, shiftsOf } from '../../shared/domain/roster.ts';
import { spaceOf } from '../../shared/domain/space.ts';
import { keyedRandom, shuffled } from '../../shared/random.ts';
import { zoneNumbers } from '../../shared/scenario/locate.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';

export function newRunId(): string {
  return randomBytes(6).toString('hex');
}

/**
 * The events that open a run. A vehicle starts in the same zone whatever the share of AVs, if it may. `given` names the
 * settings that the user gave.
 */
export function openingEvents(
  run: string,
  scenario: Scenario,
  settings: Settings,
  now: Date,
  given?: readonly string[],
): WorldEvent[] {
  const lineup = startingLineup(settings);
  return [
    { type: 'RunStarted', run, startedAt: now.toISOString(), scenario, settings, ...(given && { given: [...given] }) },
    { type: 'FleetPlaced', ...startingPlaces(scenario, settings, lineup), avs: [...lineup.avs] },
  ];
}

/**
 * Where the vehicles from the id `first` on join the fleet in a step: where their shifts start, if they have any. They
 * come kind by kind, as at a start.
 */
export function startingPlaces(
  scenario: Scenario,
  settings: Settings,
  lineup: Lineup,
  first = 0,
  step = 0,
): { zones: number[]; points?: Point[] } {
  const { roster, clock } = scenario;
  const countOf = (...kinds: VehicleKind[]): number => lineup.idsOf(...kinds).filter((id) => id >= first).length;
  const places = lineup.rosterPlaces.slice(first, first + countOf('av', 'contractor', 'driver'));
  const shifts = roster && places.map((place) => shiftsAt(roster, clock, step)(place) ?? shiftsOf(roster, place)[0]);
  const rostered = shifts?.map(({ zone }) => zoneNumbers(scenario).get(zone) as number);
  const weights = scenario.zones.map((zone) => zone.startWeight ?? 1);
  const usual = rostered ?? spread(places.length, weights, settings.seed);
  const confined = settings.avServiceArea === null ? [] : avZones(scenario, settings, countOf('av', 'contractor'));
  const zones = [...confined, ...usual.slice(confined.length), ...avZones(scenario, settings, countOf('added-av'))];
  const space = spaceOf(scenario, settings);
  const random = keyedRandom(settings.seed, 0, 'start point');
  const points = zones.flatMap((zone, at) => {
    const { point } = space.placeIn(zone, random, first + at, zone === rostered?.[at] ? shifts?.[at].point : undefined);
    return point ? [point] : [];
  });
  return points.length > 0 ? { zones, points } : { zones };
}

/** Spreads AVs over the zones that they may serve. */
function avZones(scenario: Scenario, settings: Settings, count: number): number[] {
  const area = serviceAreaOf(scenario, settings) ?? scenario.zones.map((_, zone) => zone);
  const weights = area.map((zone) => scenario.zones[zone].startWeight ?? 1);
  return spread(count, sum(weights) > 0 ? weights : area.map(() => 1), settings.seed).map((at) => area[at]);
}

function spread(vehicles: number, weights: readonly number[], seed: number): number[] {
  const places = apportion(vehicles, weights).flatMap((count, zone) => times(count, () => zone));
  return shuffled(places, keyedRandom(seed, 0, 'start'));
}
