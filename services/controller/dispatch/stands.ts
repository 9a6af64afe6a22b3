// The places at which spare AVs may stand: in each small square of the city, the one where most trips start.
import { groupBy, perObject, zeros } from '../../../shared/collections.ts';
import { zoneNumbers } from '../../../shared/scenario/locate.ts';
import { KM_PER_DEGREE, kmPerDegreeEast, type Point, pointAt } from '../../../shared/scenario/point.ts';
import { nearestOf } from '../../../shared/scenario/point-index.ts';
import type { Scenario } from '../../../shared/scenario/schema.ts';

const SQUARE_KM = 0.3;

export interface Stand {
  readonly zone: number;
  readonly point: Point;
  /** Of the requests of each zone that it covers a part of. */
  readonly shares: readonly (readonly [zone: number, share: number])[];
}

export interface Stands {
  readonly stands: readonly Stand[];
  /** The number of the stand that a vehicle at this point counts for. */
  standAt(point: Point): number;
}

export const standsOf = perObject((scenario: Scenario): Stands => {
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
  const eastKm = kmPerDegreeEast(places[0].point[1]);
  const squareOf = ([east, north]: Point): string =>
    `${Math.floor((east * eastKm) / SQUARE_KM)} ${Math.floor((north * KM_PER_DEGREE) / SQUARE_KM)}`;
  const squares = [...groupBy(places, ({ point }) => squareOf(point)).values()];
  const stands = squares.map((own): Stand => {
    const { zone, point } = own.reduce((most, each) => (each.weight > most.weight ? each : most));
    return { zone, point, shares: own.map((each) => [each.zone, each.weight / (weightIn[each.zone] || 1)] as const) };
  });
  const standOfPlace = new Map(squares.flatMap((own, stand) => own.map((place) => [place, stand] as const)));
  const nearest = nearestOf(places.map(({ point }) => point));
  return { stands, standAt: (point) => standOfPlace.get(places[nearest(point)]) as number };
});
