// What only the whole of the records can show: which city, currency and clock they should have been read with.
import { InputError } from '../../shared/errors.ts';
import { timeOfDay } from '../../shared/scenario/clock.ts';
import type { Source } from '../columns/layout.ts';
import { hasPoints } from '../columns/places.ts';
import type { Note } from '../note.ts';
import { REACH_KM } from '../zones/clusters.ts';
import type { Place } from '../zones/geometry.ts';
import type { Locator } from '../zones/locator.ts';
import type { CityClock } from './city-clock.ts';
import type { Offsets } from './offsets.ts';
import type { Selection } from './selection.ts';

/** Far points up to this share are stray ones, not another city. */
const STRAY_SHARE = 0.05;

/** What an earlier reading has settled. */
export interface Settled {
  readonly middle?: Place;
  readonly city?: string;
  readonly currency?: string;
  readonly clock?: CityClock;
}

export interface Seen {
  readonly sources: readonly Source[];
  readonly locator: Locator;
  readonly selection: Selection;
  readonly offsets: Offsets;
}

/** One thing to read the files again with, or undefined if this reading stands. */
export function secondThought(
  seen: Seen,
  settled: Settled,
  givenCurrency: string | undefined,
  note: Note,
): Settled | undefined {
  const { sources, locator, selection, offsets } = seen;
  const cluster = locator.clusters?.largest();
  if (cluster?.isBetter && !settled.middle) return { middle: cluster.middle };

  const cities = [...selection.cities].sort(([, a], [, b]) => b.rows - a.rows);
  const column = sources.find(({ layout }) => layout.columns.city)?.layout.columns.city;
  const choose = `--where ${column ?? 'COLUMN'}=NAME chooses`;
  const isApart = cities.slice(1).every(([, { zones }]) => ![...zones].some((zone) => cities[0][1].zones.has(zone)));
  if (
    cities.length > 1 &&
    isApart &&
    !sources.some(({ layout }) => hasPoints(layout.columns)) &&
    !selection.isChosen(column)
  ) {
    note(
      `The records cover ${cities.length} cities that share no zone, so only ${cities[0][0]}, the largest, is kept. ${choose} another.`,
      'warning',
    );
    return { city: cities[0][0] };
  }

  const currencies = [...selection.currencies].sort(([, a], [, b]) => b - a);
  if (currencies.length > 1) {
    const listed = currencies
      .slice(0, 8)
      .map(([code, rows]) => `${code} (${rows} rows)`)
      .join(', ');
    const currency = givenCurrency?.toUpperCase() ?? currencies[0][0];
    if (!selection.currencies.has(currency))
      throw new InputError(`--currency is ${givenCurrency}, but the fares are in ${listed}. Name one of those.`);
    note(`The fares are in ${listed}. Only those in ${currency} are kept; --currency chooses another.`, 'warning');
    return { currency };
  }

  const common = settled.clock || sources.some(({ layout }) => layout.timeZone) ? undefined : offsets.commonClock();
  if (common) {
    const offset = `${common.offset < 0 ? '-' : '+'}${timeOfDay(Math.abs(common.offset) / 60)}`;
    note(
      `The times have mixed offsets from UTC, so all are moved to the clock of the rows in ${offset}. --time-zone names the city's own.`,
    );
    return { clock: common.clock };
  }

  if (cluster && (locator.clusters?.farShare ?? 0) > STRAY_SHARE) {
    const { longitude, latitude } = cluster.middle;
    note(
      `The records cover places over ${REACH_KM} km apart, as of several cities. Only the largest cluster is kept, around latitude ${latitude.toFixed(2)} and longitude ${longitude.toFixed(2)}. ${choose} another.`,
      'warning',
    );
  }
  if (cities.length > 1 && !selection.isChosen(column)) {
    note(`"${column}" names ${cities.length} places, which are all taken as one city. ${choose} one.`, 'warning');
  }
  if (selection.keptRepeats > 0) {
    note(
      `${selection.keptRepeats} rows repeat an earlier one. They are kept, as no id shows them to be the same trip; --drop-repeats drops them.`,
      'warning',
    );
  }
  return undefined;
}
