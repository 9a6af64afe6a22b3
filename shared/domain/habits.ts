import { perObject, roundTo, sum, times } from '../collections.ts';
import type { MoveOrder } from '../protocol/decisions.ts';
import { normal, searchCumulative } from '../random.ts';
import { periodAt } from '../scenario/clock.ts';
import type { Habits } from '../scenario/fleet-schema.ts';
import { zoneAfter, zoneNumbers } from '../scenario/locate.ts';
import { type Point, pointBeside } from '../scenario/point.ts';
import { nearestOf } from '../scenario/point-index.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { City } from './city.ts';
import type { PlacedVehicle } from './idle-vehicles.ts';

type Period = Habits['periods'][number];

interface Place {
  readonly place: number;
  readonly zone: number;
  readonly point?: Point;
}

/** A scenario's habits of drivers at one time of day: by place for drivers, and summed up by zone for a plan. */
export interface HabitsNow {
  /** The number of the place that a vehicle or a trip's end is at. */
  placeAt(zone: number, point?: Point): number;
  readonly places: Period['places'];
  /** Where a free driver at a place heads, for a random number from 0 to 1. */
  nextFrom(place: number, draw: number): Place | undefined;
  readonly zoneValueMinutes: readonly number[];
  /** `[from][to]`: the chance that an unmatched driver leaves one zone for another in a step. */
  readonly zoneChances: readonly Float64Array[];
}

const habitsByPeriod = perObject((scenario: Scenario) => {
  const map = mapPlaces(scenario);
  return perObject((period: Period) => habitsIn(period, map, scenario.clock.stepMinutes));
});

export function habitsAt(city: City, step: number): HabitsNow | undefined {
  const { scenario } = city;
  const periods = scenario.habits?.periods;
  return periods && habitsByPeriod(scenario)(periods[periodAt(periods, city.minuteAt(step))]);
}

/**
 * A vehicle that has just come free heads where drivers found their next passenger, at once or after a stay. After a stay
 * there it chooses again. Nothing in a scenario without habits.
 */
export function habitualMoves(standing: readonly PlacedVehicle[], city: City, step: number): MoveOrder[] | undefined {
  const habits = habitsAt(city, step);
  if (!habits) return undefined;
  const random = city.random(step, 'reposition');
  const { cruiseShare = 1, scatterKm = 0 } = city.scenario.habits as Habits;
  // By the step in which a vehicle came free, so that it has one chance to set off at once, though it is asked twice.
  const cruising = [step, step - 1].map((freeStep) => city.random(freeStep, 'sets off'));
  const moves: MoveOrder[] = [];
  for (const { vehicle, zone, point, idleSteps } of standing) {
    const place = habits.placeAt(zone, point);
    const leavesAtOnce = idleSteps <= 1 && cruising[idleSteps](vehicle) < cruiseShare;
    if (!leavesAtOnce && random(vehicle, 1) * habits.places[place].stayMinutes > city.stepMinutes) continue;
    const next = habits.nextFrom(place, random(vehicle));
    if (!next || next.place === place) continue;
    if (next.point && scatterKm > 0) {
      const stand = pointBeside(
        next.point,
        scatterKm * normal(random, vehicle, 2),
        scatterKm * normal(random, vehicle, 3),
      );
      moves.push({ vehicle, to: zoneAfter(city.scenario.zones, next.zone, stand), point: stand });
    } else moves.push({ vehicle, to: next.zone, point: next.point });
  }
  return moves;
}

interface PlaceMap extends Pick<HabitsNow, 'placeAt'> {
  readonly places: readonly Place[];
  /** The places that stand for each zone, with shares that add up to one. */
  readonly ofZone: readonly (readonly { readonly place: number; readonly share: number }[])[];
}

function mapPlaces(scenario: Scenario): PlaceMap {
  const numbers = zoneNumbers(scenario);
  const places = (scenario.habits as Habits).places.map((given, place) => ({
    ...given,
    place,
    zone: numbers.get(given.zone) as number,
  }));
  const points = places.flatMap(({ point }) => (point ? [point] : []));
  const nearest = points.length === places.length ? nearestOf(points) : undefined;
  const ofZone = scenario.zones.map(({ longitude = 0, latitude = 0 }, zone) => {
    const inside = times(places.length, (place) => place).filter((place) => places[place].zone === zone);
    const own = inside.length > 0 ? inside : [nearest?.([longitude, latitude]) ?? 0];
    const weight = sum(own.map((place) => places[place].weight));
    return own.map((place) => ({ place, share: places[place].weight / weight }));
  });
  return { places, ofZone, placeAt: (zone, point) => (point && nearest?.(point)) ?? ofZone[zone][0].place };
}

function habitsIn({ places }: Period, map: PlaceMap, stepMinutes: number): HabitsNow {
  const totals = places.map(({ weights }) => {
    const running = Float64Array.from(weights);
    for (let at = 1; at < running.length; at++) running[at] += running[at - 1];
    return running;
  });
  const totalOf = (place: number): number => totals[place].at(-1) ?? 0;
  return {
    places,
    placeAt: map.placeAt,
    nextFrom: (place, draw) => map.places[places[place].next[searchCumulative(totals[place], draw * totalOf(place))]],
    zoneValueMinutes: map.ofZone.map((own) =>
      roundTo(sum(own.map(({ place, share }) => share * places[place].valueMinutes)), 6),
    ),
    zoneChances: map.ofZone.map((own, zone) => {
      const chances = new Float64Array(map.ofZone.length);
      for (const { place, share } of own) {
        const { next, weights, stayMinutes } = places[place];
        const perWeight = (share * Math.min(1, stepMinutes / stayMinutes)) / totalOf(place);
        for (let at = 0; at < next.length; at++) chances[map.places[next[at]].zone] += perWeight * weights[at];
      }
      chances[zone] = 0;
      return chances;
    }),
  };
}
