import { groupBy, roundTo, sum, times } from '../../shared/collections.ts';
import { gapOf } from '../../shared/domain/consecutive-trips.ts';
import type { Habits } from '../../shared/scenario/fleet-schema.ts';
import { hourOf, type ReplayedTrip } from '../window.ts';
import type { Places } from './places.ts';
import type { DrivenTrip } from './vehicle-trips.ts';

export type PlaceHabits = Habits['periods'][number]['places'];

/** A place with fewer drop-offs in a period borrows from its neighbours, and then from other times of day. */
const FEWEST_SAMPLES = 20;
const NEIGHBOUR_MINUTES = 4;
/** Of the time between trips that the drive straight there does not explain, the share spent standing. */
const STANDING_SHARE = 1 / 3;
const SHORTEST_STAY_MINUTES = 2;

/** What one driver did between two passengers. */
interface Search {
  readonly from: number;
  readonly to: number;
  readonly hour: number;
  /** The gap, less the drive straight there. */
  readonly spareMinutes: number;
  /** What the next trip paid, in minutes of mean earnings, less the time until it ended. */
  readonly valueMinutes: number;
}

/** The paper's P and φ, from vehicles' consecutive trips, for each list of hours. */
export function learnHabits(
  pairs: readonly [DrivenTrip, DrivenTrip][],
  places: Places,
  bands: readonly (readonly number[])[],
  earningsOf: (trip: ReplayedTrip) => number,
): PlaceHabits[] {
  const cycleOf = (pair: [DrivenTrip, DrivenTrip]): number => Math.max(0, gapOf(pair)) + pair[1].trip.minutes;
  const perMinute = sum(pairs.map(([, next]) => earningsOf(next.trip))) / sum(pairs.map(cycleOf));
  const searches = pairs.map((pair): Search => {
    const [{ trip: last, dropoffMinute }, { trip: next }] = pair;
    const [from, to] = [places.at(last.destination, last.destinationPoint), places.at(next.origin, next.originPoint)];
    return {
      from,
      to,
      hour: hourOf(dropoffMinute),
      spareMinutes: gapOf(pair) - places.minutes(from, to),
      valueMinutes: (perMinute > 0 ? earningsOf(next) / perMinute : 0) - cycleOf(pair),
    };
  });
  const count = places.list.length;
  const neighbours = times(count, (place) =>
    times(count, (other) => ({ other, minutes: places.minutes(place, other) })).sort((a, b) => a.minutes - b.minutes),
  );
  const byPlace = (some: readonly Search[], end: 'from' | 'to'): ((place: number, within: number) => Search[]) => {
    const groups = groupBy(some, (search) => search[end]);
    return (place, withinMinutes) => {
      let found: Search[] = [];
      for (const { other, minutes } of neighbours[place]) {
        if (found.length >= FEWEST_SAMPLES || minutes > withinMinutes) break;
        found = found.concat(groups.get(other) ?? []);
      }
      return found;
    };
  };
  const allDay = { from: byPlace(searches, 'from'), to: byPlace(searches, 'to') };
  return bands.map((hours) => {
    const own = searches.filter(({ hour }) => hours.includes(hour));
    const inBand = { from: byPlace(own, 'from'), to: byPlace(own, 'to') };
    const around = (place: number, end: 'from' | 'to'): Search[] => {
      const near = inBand[end](place, NEIGHBOUR_MINUTES);
      return near.length >= FEWEST_SAMPLES / 2 ? near : allDay[end](place, Number.POSITIVE_INFINITY);
    };
    const centre = own.length > 0 ? meanOf(own, 'valueMinutes') : 0;
    return times(count, (place) => {
      const leaving = around(place, 'from');
      const weights = new Map<number, number>();
      for (const { to } of leaving) weights.set(to, (weights.get(to) ?? 0) + 1);
      const spareMinutes = meanOf(around(place, 'to'), 'spareMinutes');
      return {
        valueMinutes: roundTo(meanOf(leaving, 'valueMinutes') - centre, 1) + 0,
        stayMinutes: roundTo(Math.max(SHORTEST_STAY_MINUTES, STANDING_SHARE * spareMinutes), 1),
        next: [...weights.keys()],
        weights: [...weights.values()],
      };
    });
  });
}

function meanOf(searches: readonly Search[], key: 'spareMinutes' | 'valueMinutes'): number {
  return sum(searches.map((search) => search[key])) / searches.length;
}
