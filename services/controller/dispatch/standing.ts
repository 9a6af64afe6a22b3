// Where spare AVs should stand. The k-th vehicle at a stand is worth the chance that k requests come there soon.

import * as z from 'zod';
import { sum, times } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { straightLineTimes } from '../../../shared/domain/idle-vehicles.ts';
import { AV } from '../../../shared/domain/state.ts';
import type { ControlObservation, MoveOrder } from '../../../shared/protocol/decisions.ts';
import type { Point } from '../../../shared/scenario/point.ts';
import { PointIndex } from '../../../shared/scenario/point-index.ts';
import { type Stand, standsOf } from './stands.ts';
import type { Source } from './supply.ts';
import type { Worth } from './worth.ts';

/** Requests and vehicles are counted over so many minutes ahead. */
const LOOK_MINUTES = 15;
/** A stand's requests vary by this multiple of a Poisson count's variance, as their mean is itself a guess. */
const DISPERSION = 2;
/** In chances of a request: what a minute's drive costs, and the least gain for which an AV moves. */
const DRIVE_COST = 0.015;
const LEAST_GAIN = 0.05;
/** A chance fades over so many minutes of driving, in which others may take it. */
const FADE_MINUTES = 60;
/** The plan's worth of a zone is read so far ahead, and a mean fare of it counts as so many chances. */
const WORTH = { minutesAhead: 5, chancesPerFare: 2 };
/** A free driver covers a stand less surely than an AV, as they may drive on or decline. */
const DRIVER_WEIGHT = 0.8;
/** So many of the nearest spare AVs are weighed for a stand. */
const NEAREST = 4;

/** The stand that each moving AV is bound for. */
const memoSchema = z.object({ targets: z.array(z.tuple([z.number(), z.number()])) });

export interface Standing {
  readonly moves: MoveOrder[];
  readonly memo: object;
}

interface Move {
  readonly stand: number;
  /** The AV's number among the spare ones. */
  readonly spare: number;
  readonly gain: number;
}

/** Makes the best move again and again, until none gains enough. `sources` have points, and hold the unmatched vehicles. */
export function standSpareAvs(
  observation: ControlObservation,
  city: City,
  sources: readonly Source[],
  worth: Worth,
): Standing {
  const free = sources.filter(({ isIdle, vehicles }) => isIdle && vehicles.length > 0);
  const spares = free.filter(({ fleet }) => fleet === AV);
  if (spares.length === 0) return { moves: [], memo: {} };
  const { stands, standAt } = standsOf(city.scenario);
  const { requests, vehicles } = expectedAt(stands, observation, city);
  const targets = recallTargets(observation, stands.length);
  const goalOf = ({ vehicles: [vehicle], point }: Source): number => targets.get(vehicle) ?? standAt(point as Point);
  const goals = spares.map(goalOf);
  for (const goal of goals) vehicles[goal]++;
  for (const source of free) if (source.fleet !== AV) vehicles[goalOf(source)] += DRIVER_WEIGHT;

  const { count, fare } = observation.forecast;
  const perWorth = (WORTH.chancesPerFare * sum(count)) / sum(fare.map((each, at) => each * count[at]));
  const zoneValues = times(city.zones, (zone) =>
    Number.isFinite(perWorth) ? perWorth * worth(AV, zone, WORTH.minutesAhead / city.stepMinutes) : 0,
  );
  // For each stand, the chance of its last vehicle.
  const kept = stands.map((_, stand) => chanceOf(requests[stand], vehicles[stand]));
  const lowest = Math.min(...goals.map((goal) => kept[goal]));
  const roads = city.avRoads(observation.step);
  const drive = straightLineTimes(roads).drive as NonNullable<typeof roads.drive>;
  const index = new PointIndex(spares.map(({ point }) => point as Point));
  const sent = new Set<number>();
  const valueAt = (stand: number, chance: number, from?: Point): number => {
    const minutes = from ? drive(from, stands[stand].point).steps * city.stepMinutes : 0;
    return chance * Math.exp(-minutes / FADE_MINUTES) - DRIVE_COST * minutes + zoneValues[stands[stand].zone];
  };
  const bestMoveTo = (stand: number): Move | undefined => {
    const wanted = chanceOf(requests[stand], vehicles[stand] + 1);
    if (wanted <= lowest + LEAST_GAIN) return undefined;
    const isWorseOff = (at: number): boolean => kept[goals[at]] < wanted - LEAST_GAIN && !sent.has(at);
    let best: Move | undefined;
    for (const spare of index.nearest(stands[stand].point, NEAREST, isWorseOff)) {
      const { point, vehicles: own } = spares[spare];
      const goal = goals[spare];
      const gain = valueAt(stand, wanted, point) - valueAt(goal, kept[goal], targets.has(own[0]) ? point : undefined);
      if (goal !== stand && gain > (best?.gain ?? LEAST_GAIN)) best = { stand, spare, gain };
    }
    return best;
  };

  const moves: MoveOrder[] = [];
  const queue = stands
    .flatMap(({ zone }, stand) => (city.avsServe(zone) && bestMoveTo(stand)) || [])
    .sort((a, b) => a.gain - b.gain);
  for (let top = queue.pop(); top; top = queue.pop()) {
    // Earlier moves may have lowered its gain.
    const move = bestMoveTo(top.stand);
    if (!move) continue;
    const { stand, spare, gain } = move;
    if (gain >= (queue.at(-1)?.gain ?? 0)) {
      const [vehicle] = spares[spare].vehicles;
      kept[goals[spare]] = chanceOf(requests[goals[spare]], --vehicles[goals[spare]]);
      kept[stand] = chanceOf(requests[stand], ++vehicles[stand]);
      sent.add(spare);
      targets.set(vehicle, stand);
      moves.push({ vehicle, to: stands[stand].zone, point: stands[stand].point });
    }
    queue.splice(queue.findLastIndex((other) => other.gain <= gain) + 1, 0, move);
  }
  return { moves, memo: { targets: [...targets] } };
}

/** That at least `place` requests come where `mean` are expected, by the logistic curve nearest to a normal distribution. */
function chanceOf(mean: number, place: number): number {
  return Math.min(mean, 1 / (1 + Math.exp((1.7 * (place - 0.5 - mean)) / Math.sqrt(mean * DISPERSION + 0.3))));
}

/** By stand: the requests that will come, and the busy vehicles that will come free, which count for less the later they do. */
function expectedAt(
  stands: readonly Stand[],
  { step, arrivingAvs, arrivingHvs }: ControlObservation,
  city: City,
): Record<'requests' | 'vehicles', number[]> {
  const lookSteps = LOOK_MINUTES / city.stepMinutes;
  const { originPerHour, toStep } = city.meanDemand(step + Math.round(lookSteps / 2));
  const arriving = times(city.zones, (zone) =>
    sum(arrivingAvs.map((row, ahead) => Math.max(0, 1 - ahead / lookSteps) * (row[zone] + arrivingHvs[ahead][zone]))),
  );
  const spread = (byZone: readonly number[], factor: number): number[] =>
    stands.map(({ shares }) => factor * shares.reduce((total, [zone, share]) => total + share * byZone[zone], 0));
  return { requests: spread(originPerHour, toStep * lookSteps), vehicles: spread(arriving, 1) };
}

function recallTargets({ memo, positions }: ControlObservation, standCount: number): Map<number, number> {
  const moving = new Set(positions?.vehicle.filter((_, row) => positions.heading[row] >= 0));
  const { targets = [] } = memoSchema.safeParse(memo).data ?? {};
  return new Map(targets.filter(([vehicle, stand]) => moving.has(vehicle) && stand < standCount));
}
