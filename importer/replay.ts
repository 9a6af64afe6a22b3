import { InputError } from '../shared/errors.ts';
import { keyedRandom } from '../shared/random.ts';
import { type TypicalDay, usualFor } from './learn/typical-day.ts';
import type { Note } from './note.ts';
import type { ReplayedTrip, Window } from './window.ts';

/** More would make a scenario file too large to read back. */
const MOST_REQUESTS = 2_000_000;
/** A copy of a trip starts within this many minutes of it. */
const COPY_MINUTES = 15;

/** Gives a trip without a fare or a duration those of its zone pair. */
export function completeTrips(
  trips: readonly ReplayedTrip[],
  typical: TypicalDay,
  window: Window,
  note: Note,
): ReplayedTrip[] {
  const withoutFare = trips.filter((trip) => trip.fare === 0).length;
  if (withoutFare > 0 && withoutFare < trips.length)
    note(`${withoutFare} replayed trips have no fare, and take their zone pair's estimate.`);
  return trips.map((trip) => {
    if (trip.fare > 0 && trip.minutes > 0) return trip;
    const usual = (measure: 'fare' | 'minutes'): number => trip[measure] || usualFor(typical, window, trip, measure);
    return { ...trip, fare: usual('fare'), minutes: usual('minutes') };
  });
}

/** Thins or copies the trips evenly. Copies are moved a little, so that they do not arrive as a burst. */
export function scaleTrips(trips: readonly ReplayedTrip[], scale: number, window: Window): readonly ReplayedTrip[] {
  if (scale === 1) return trips;
  const total = Math.round(trips.length * scale);
  if (total < 1 || total > MOST_REQUESTS) {
    throw new InputError(
      `--scale ${scale} makes ${total} requests of ${trips.length}, but there must be from 1 to ${MOST_REQUESTS}. Change it, or the window.`,
    );
  }
  const random = keyedRandom(0, 0, 'copied trip');
  return trips
    .flatMap((trip, index) =>
      Array.from({ length: Math.round((index + 1) * scale) - Math.round(index * scale) }, (_, copy) => {
        if (copy === 0) return trip;
        const earliest = Math.max(0, trip.atMinute - COPY_MINUTES);
        const latest = Math.min(window.minutes - 1 / 60, trip.atMinute + COPY_MINUTES);
        return { ...trip, atMinute: earliest + random(index, copy) * (latest - earliest) };
      }),
    )
    .sort((a, b) => a.atMinute - b.atMinute);
}
