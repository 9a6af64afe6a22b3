import { roundTo, sum, times } from '../../shared/collections.ts';
import { type DistanceTable, drivingByDistance } from '../../shared/domain/driving.ts';
import type { Point } from '../../shared/scenario/point.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Periods } from '../learn/periods.ts';
import type { Note } from '../note.ts';
import type { ReplayedTrip } from '../window.ts';
import { learnSpeeds } from './learn-speeds.ts';
import { networkOf, type StreetReport } from './network.ts';
import type { StreetMap } from './ways.ts';
import { zoneTravel } from './zone-travel.ts';

const BAND_HOURS = 3;
/** Edges times bands. Each takes about five bytes of the file. */
const MOST_TIMES = 1_500_000;

export interface Laid {
  readonly streets: Scenario['streets'];
  readonly travel: Scenario['travel'];
  readonly report: StreetReport & { readonly tripsLearnedFrom: number };
}

/** Puts a scenario with coordinates on streets, whose speeds the history's trips teach. */
export function layStreets(
  map: StreetMap,
  { zones, travel }: Pick<Scenario, 'zones' | 'travel'>,
  history: readonly ReplayedTrip[],
  periods: Periods,
  note: Note,
): Laid {
  const ends = history.flatMap((trip) => [trip.originPoint as Point, trip.destinationPoint as Point]);
  const { network, report } = networkOf(map, ends, note);
  const bandOfPeriod = bandsOf(periods, Math.max(1, Math.floor(MOST_TIMES / network.edges.from.length)));
  const straight = travel.map(({ byDistance }) => drivingByDistance(byDistance as DistanceTable));
  // The history also has the hours around the periods, which teach the nearest.
  const periodOf = times(24, (hour) => {
    const near = [0, 23, 1, 22, 2, 21].map((shift) => periods.ofHour[(hour + shift) % 24]);
    return near.find((period) => period >= 0) ?? -1;
  });
  const bandOf = periodOf.map((period) => bandOfPeriod[period] ?? -1);
  const { speeds, kmFactor, hourFactors, trips } = learnSpeeds(
    network,
    history,
    bandOf,
    (hour) => straight[periodOf[hour]],
  );
  const streets = { ...network, kmFactor, speeds };
  const byBand = speeds.map((_, band) => zoneTravel(streets, band, zones, straight[bandOfPeriod.indexOf(band)]));
  return {
    streets,
    travel: travel.map((period, index) => {
      const hours = periods.hours[index];
      const factor = roundTo(sum(hours.map((hour) => hourFactors[hour])) / hours.length, 3);
      return { ...period, ...byBand[bandOfPeriod[index]](factor), onStreets: { speeds: bandOfPeriod[index], factor } };
    }),
    report: { ...report, tripsLearnedFrom: trips },
  };
}

/** For each period, the number of its set of speeds. */
function bandsOf({ hours }: Periods, most: number): number[] {
  const perBand = Math.max(Math.ceil(BAND_HOURS / hours[0].length), Math.ceil(hours.length / most));
  return hours.map((_, period) => Math.floor(period / perBand));
}
