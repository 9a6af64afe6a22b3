// Where spare AVs should stand. The k-th vehicle at a place is worth the chance that k requests come there soon.
import * as z from 'zod';
import { perObject, sum, times, zeros } from '../../../shared/collections.ts';
import type { City } from '../../../shared/domain/city.ts';
import { AV } from '../../../shared/domain/state.ts';
import type { ControlObservation, MoveOrder } from '../../../shared/protocol/decisions.ts';
import { zoneNumbers } from '../../../shared/scenario/locate.ts';
import { KM_PER_DEGREE, kmPerDegreeEast, type Point, pointAt } from '../../../shared/scenario/point.ts';
import { nearestOf, PointIndex } from '../../../shared/scenario/point-index.ts';
import type { Scenario } from '../../../shared/scenario/schema.ts';
import type { Source } from './supply.ts';
import type { Worth } from './worth.ts';

const K = (name: string, usual: number): number => Number(process.env[name] ?? usual);

interface Stand {
  readonly zone: number;
  readonly point: Point;
  /** Of the requests of each zone that it covers a part of. */
  readonly shares: readonly (readonly [zone: number, share: number])[];
}

const memoSchema = z.object({ targets: z.array(z.tuple([z.number(), z.number()])) });

const standsOf = perObject((scenario: Scenario) => {
  const numbers = zoneNumbers(scenario);
  const known = (scenario.habits?.places ?? []).flatMap(({ zone, point, weight }) =>
    point ? { zone: numbers.get(zone) as number, point, weight } : [],
  );
  const weightIn = zeros(scenario.zones.length);
  for (const { zone, weight } of known) weightIn[zone] += weight;
  const centres = scenario.zones.flatMap(({ longitude = 0, latitude = 0, spots }, zone) =>
    weightIn[zone] > 0 ? [] : { zone, point: spots?.[0] ?? pointAt(longitude, latitude), weight: 1 },
  );
  const places = [...known, ...centres];
  const km = K('CELL', 1);
  const eastKm = kmPerDegreeEast(places[0].point[1]);
  const cells = new Map<string, typeof places>();
  for (const place of places) {
    const key = `${Math.floor((place.point[0] * eastKm) / km)} ${Math.floor((place.point[1] * KM_PER_DEGREE) / km)}`;
    cells.set(key, [...(cells.get(key) ?? []), place]);
  }
  const stands = [...cells.values()].map((own): Stand => {
    const { zone, point } = own.reduce((most, each) => (each.weight > most.weight ? each : most));
    return { zone, point, shares: own.map((each) => [each.zone, each.weight / (weightIn[each.zone] || 1)] as const) };
  });
  const standOfPlace = new Map(
    [...cells.values()].flatMap((own, stand) => own.map((place) => [place, stand] as const)),
  );
  const nearest = nearestOf(places.map(({ point }) => point));
  return { stands, standAt: (point: Point): number => standOfPlace.get(places[nearest(point)]) as number };
});

export function standSpareAvs(
  observation: ControlObservation,
  city: City,
  sources: readonly Source[],
  worth: Worth,
): { moves: MoveOrder[]; memo: object } {
  const { step, positions, arrivingAvs, arrivingHvs } = observation;
  const { stands, standAt } = standsOf(city.scenario);
  const free = sources.filter(({ isIdle, vehicles }) => isIdle && vehicles.length > 0);
  const spare = free.filter(({ fleet }) => fleet === AV);
  if (spare.length === 0 || !positions) return { moves: [], memo: { targets: [] } };
  const lookSteps = K('LOOK', 15) / city.stepMinutes;
  const { originPerHour, toStep } = city.meanDemand(step + Math.round(lookSteps / 2));
  const hv = K('HVW', 1);
  const arriving = times(city.zones, (zone) =>
    sum(
      arrivingAvs.map(
        (row, ahead) => Math.max(0, 1 - ahead / lookSteps) * K0 * (row[zone] + hv * arrivingHvs[ahead][zone]),
      ),
    ),
  );
  const requests = stands.map(({ shares }) =>
    sum(shares.map(([zone, share]) => share * originPerHour[zone] * toStep * lookSteps)),
  );
  const vehicles = stands.map(({ shares }) => sum(shares.map(([zone, share]) => share * arriving[zone])));
  const isMoving = new Set(positions.vehicle.filter((_, row) => positions.heading[row] >= 0));
  const targets = new Map(
    memoSchema
      .safeParse(observation.memo)
      .data?.targets.filter(([vehicle, stand]) => isMoving.has(vehicle) && stand < stands.length),
  );
  const goalOf = ({ vehicles: [vehicle], point }: Source): number => targets.get(vehicle) ?? standAt(point as Point);
  for (const source of free) vehicles[goalOf(source)] += source.fleet === AV ? 1 : hv;
  const [spread, drive, least, kz] = [K('SPREAD', 2), K('DRIVE', 0.015), K('LEAST', 0.05), K('SZ', 0)];
  const chanceOf = (stand: number, place: number): number => {
    const mean = requests[stand];
    return Math.min(mean, 1 / (1 + Math.exp((1.7 * (place - 0.5 - mean)) / Math.sqrt(mean * spread + 0.3))));
  };
  const roads = city.avRoads(step);
  const time = (roads.guess ?? roads.drive) as NonNullable<typeof roads.drive>;
  const index = new PointIndex(spare.map(({ point }) => point as Point));
  const sent = new Set<Source>();
  const moves: MoveOrder[] = [];
  const bestFor = (stand: number): { stand: number; source?: Source; gain: number } => {
    const wanted = chanceOf(stand, vehicles[stand] + 1);
    let best: { stand: number; source?: Source; gain: number } = { stand, gain: least };
    if (wanted <= least) return best;
    const isSpare = (at: number): boolean =>
      !sent.has(spare[at]) && chanceOf(goalOf(spare[at]), vehicles[goalOf(spare[at])]) < wanted - least;
    for (const at of index.nearest(stands[stand].point, NS, isSpare)) {
      const source = spare[at];
      const goal = goalOf(source);
      const valueAt = (target: number, chance: number, minutes: number): number =>
        chance * Math.exp(-minutes / DEC) - drive * minutes + kz * worth(AV, stands[target].zone, 1);
      const minutesTo = (target: number): number =>
        time(source.point as Point, stands[target].point).steps * city.stepMinutes;
      const gain =
        valueAt(stand, wanted, minutesTo(stand)) -
        valueAt(goal, chanceOf(goal, vehicles[goal]), targets.has(source.vehicles[0]) ? minutesTo(goal) : 0);
      if (goal !== stand && gain > best.gain) best = { stand, source, gain };
    }
    return best;
  };
  let queue = stands
    .flatMap(({ zone }, stand) => (city.avsServe(zone) ? bestFor(stand) : []))
    .filter(({ source }) => source);
  while (queue.length > 0) {
    queue.sort((a, b) => a.gain - b.gain);
    const top = queue.pop() as (typeof queue)[number];
    const now = bestFor(top.stand);
    if (now.source && now.gain >= (queue.at(-1)?.gain ?? 0)) {
      const { source, stand } = now;
      vehicles[goalOf(source)]--;
      vehicles[stand]++;
      sent.add(source);
      targets.set(source.vehicles[0], stand);
      moves.push({ vehicle: source.vehicles[0], to: stands[stand].zone, point: stands[stand].point });
    }
    if (now.source) queue = [...queue, now];
  }
  return { moves, memo: { targets: [...targets] } };
}
const [K0, NS, DEC] = [K('COMING', 1), K('NS', 4), K('DEC', 60)];
