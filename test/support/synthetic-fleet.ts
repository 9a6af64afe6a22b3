import { writeFileSync } from 'node:fs';
import { keyedRandom } from '../../shared/random.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';

export const DAYS = ['2024-03-12', '2024-03-13', '2024-03-14'];
export const CABS = 24;
/** Options that import the middle day's middle hours. */
export const WINDOW = { date: DAYS[1], from: '08:00', to: '10:00' };

/**
 * The records of a synthetic fleet. Every ride goes from the west of a town to its east, so drivers must go back empty.
 * Cabs work from 07:00, and every third one stops at 09:00.
 */
export function fleetTrips(): Record<string, string | number>[] {
  const trips = [];
  DAYS.forEach((day, number) => {
    const stamp = (minute) => new Date(Date.parse(`${day}T00:00Z`) + 60_000 * minute).toISOString().slice(0, 19);
    for (let cab = 0; cab < CABS; cab++) {
      const random = keyedRandom(number, cab, 'synthetic fleet');
      let last: Point | undefined;
      for (let [minute, trip] = [420 + cab, 0]; minute < (cab % 3 ? 690 : 540); trip++) {
        const place = (west, at): Point => [west + 0.02 * random(trip, at), 52.36 + 0.012 * random(trip, at + 1)];
        const [from, to] = [place(4.86, 0), place(4.92, 2)];
        const [km, emptyKm] = [1.3 * kmBetween(from, to), last ? 1.3 * kmBetween(last, from) : 0];
        minute += last ? 2 * emptyKm + 12 * random(trip, 4) : 0;
        const minutes = 2 * km * (0.8 + 0.4 * random(trip, 5));
        trips.push({
          vehicle_id: `cab-${cab}`,
          pickup_datetime: stamp(minute),
          dropoff_datetime: stamp(minute + minutes),
          pickup_longitude: from[0].toFixed(5),
          pickup_latitude: from[1].toFixed(5),
          dropoff_longitude: to[0].toFixed(5),
          dropoff_latitude: to[1].toFixed(5),
          distance_km: km.toFixed(2),
          empty_km_before: last ? emptyKm.toFixed(2) : '',
          fare: (3 + 2 * km).toFixed(2),
        });
        [minute, last] = [minute + minutes, to];
      }
    }
  });
  return trips;
}

export function writeCsv(path: string, rows: readonly object[]): string {
  writeFileSync(path, [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => row.join(',')).join('\n'));
  return path;
}
