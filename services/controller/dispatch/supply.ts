// The vehicles that a request may be matched to: of both fleets, and idle or about to come free.

import { getOrInsert, times } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { roadsOf } from '../../../shared/domain/fleet-roads.ts';
import { placedVehicles, stepsUntilRide, straightLineTimes } from '../../../shared/domain/idle-vehicles.ts';
import { groupByDestination, type Roads } from '../../../shared/domain/roads.ts';
import { AV, type Fleet, HV } from '../../../shared/domain/state.ts';
import type { ControlObservation, OpenRequest } from '../../../shared/protocol/decisions.ts';
import type { Point } from '../../../shared/scenario/point.ts';
import { PointIndex } from '../../../shared/scenario/point-index.ts';

/** One vehicle or, without coordinates, all that are alike. */
export interface Source {
  readonly fleet: Fleet;
  readonly zone: number;
  readonly point?: Point;
  /** Until it is free. 0 if it is idle. */
  readonly inSteps: number;
  readonly isIdle: boolean;
  /** Those that are still unmatched. */
  readonly vehicles: number[];
}

/** A source's way to a passenger. Its steps last from setting off to the start of the ride. */
export interface Approach {
  readonly source: Source;
  readonly driveSteps: number;
  readonly steps: number;
  readonly km: number;
}

export interface Supply {
  readonly sources: readonly Source[];
  /** Those in reach that have vehicles left. With coordinates only the nearest, and on streets by their straight lines. */
  approachesTo(request: OpenRequest): Approach[];
}

/** So many of each fleet's nearest idle vehicles are weighed for a request at a time, and so many that come free. */
const NEAREST = 6;
/** A busy vehicle is weighed if it comes free within so many minutes. Zones give times too roughly to look as far. */
const SOON_MINUTES = { atPoints: 4, inZones: 2 };

export function supplyOf(observation: ControlObservation, city: City): Supply {
  return observation.positions ? atPoints(observation, city) : inZones(observation, city);
}

/** The drive from a source with a point, if it is in reach. `drive` is one of the roads' two ways to time it. */
export function approachBy(
  source: Source,
  request: OpenRequest,
  roads: Roads,
  drive: Roads['drive'],
): Approach | undefined {
  const way = drive?.(source.point as Point, request.originPoint as Point);
  if (!way?.isInReach) return undefined;
  return { source, driveSteps: way.steps, steps: stepsUntilRide(roads, {}, way.steps), km: way.km };
}

function comingSources({ comingFree }: ControlObservation): Source[] {
  if (!comingFree) return [];
  const { automated, zone, longitude, latitude, inSteps } = comingFree;
  return comingFree.vehicle.map((vehicle, row) => ({
    fleet: automated[row] ? AV : HV,
    zone: zone[row],
    point: longitude && latitude && [longitude[row], latitude[row]],
    inSteps: inSteps[row],
    isIdle: false,
    vehicles: [vehicle],
  }));
}

function atPoints(observation: ControlObservation, city: City): Supply {
  const { step, idleAvs, idleHvs, positions } = observation;
  const coming = comingSources(observation);
  const groups = ([AV, HV] as const).flatMap((fleet) => {
    const idle = placedVehicles(fleet === AV ? idleAvs : idleHvs, positions as NonNullable<typeof positions>).map(
      ({ vehicle, zone, point }): Source => ({ fleet, zone, point, inSteps: 0, isIdle: true, vehicles: [vehicle] }),
    );
    const own = coming.filter(
      (source) => source.fleet === fleet && source.inSteps * city.stepMinutes <= SOON_MINUTES.atPoints,
    );
    return [idle, own].map((sources) => ({
      sources,
      roads: roadsOf(city, step, fleet),
      index: new PointIndex(observation.requests.length > 0 ? sources.map(({ point }) => point as Point) : []),
    }));
  });
  return {
    sources: groups.flatMap(({ sources }) => sources),
    approachesTo: (request) =>
      groups.flatMap(({ sources, roads, index }) =>
        index
          .nearest(request.originPoint as Point, NEAREST, (at) => sources[at].vehicles.length > 0)
          .flatMap((at) => approachBy(sources[at], request, roads, straightLineTimes(roads).drive) ?? []),
      ),
  };
}

function inZones(observation: ControlObservation, city: City): Supply {
  const { step, idleAvs, idleHvs, batteries } = observation;
  const byZone = [HV, AV].map(() => times(city.zones, (): Source[] => []));
  const alike = new Map<string, Source>();
  const add = (source: Source): void => {
    const { fleet, zone, inSteps, vehicles } = source;
    // Electric AVs differ in their charge.
    const key = `${fleet} ${zone} ${inSteps} ${batteries && fleet === AV ? vehicles : ''}`;
    const known = getOrInsert(alike, key, () => source);
    if (known === source) byZone[fleet][zone].push(source);
    else known.vehicles.push(...vehicles);
  };
  for (const [fleet, idle] of [
    [AV, idleAvs],
    [HV, idleHvs],
  ] as const) {
    for (const [zone, ids] of idle.entries()) {
      const groups = batteries && fleet === AV ? ids.map((vehicle) => [vehicle]) : ids.length > 0 ? [[...ids]] : [];
      for (const vehicles of groups) add({ fleet, zone, inSteps: 0, isIdle: true, vehicles });
    }
  }
  for (const source of comingSources(observation)) {
    if (source.inSteps * city.stepMinutes <= SOON_MINUTES.inZones)
      add({ ...source, inSteps: Math.ceil(source.inSteps) });
  }
  const pickupsTo = ([HV, AV] as const).map((fleet) => {
    const idle = (fleet === AV ? idleAvs : idleHvs).map((ids) => ids.length);
    return groupByDestination(roadsOf(city, step, fleet).pickupsAmong(idle), city.zones);
  });
  return {
    sources: [...alike.values()],
    approachesTo({ origin }) {
      const approaches: Approach[] = [];
      for (const fleet of [AV, HV]) {
        for (const { from, steps, km } of pickupsTo[fleet][origin]) {
          let count = 0;
          for (const source of byZone[fleet][from]) {
            if (source.vehicles.length > 0 && count++ < NEAREST)
              approaches.push({ source, driveSteps: steps, steps, km });
          }
        }
      }
      return approaches;
    },
  };
}
