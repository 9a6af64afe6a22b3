import { keyedRandom, normal, poisson } from '../../shared/random.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';

export const APP_DAY = '2024-03-13';
/** Options that import the middle hours of that day. */
export const APP_WINDOW = { date: APP_DAY, from: '08:00', to: '10:00' };

const DEFAULTS = {
  dates: [APP_DAY],
  vehicles: 70,
  /** From 06:00 to 12:00. */
  perHour: [180, 180, 180, 180, 180, 180],
  fixedMinutes: 1.5,
  kerbMinutes: 2,
  /** The chance that a passenger cancels in the first minute. It grows with the square of the wait. */
  cancelling: 0,
};

/**
 * The records of a synthetic app's fleet, from a simulator that shares no rule with the twin. The nearest free vehicle is
 * sent, and stays where it drops off. Pay follows km and minutes, and fares do so only loosely.
 */
export function appTrips(options = {}): Record<string, string | number>[] {
  const { dates, vehicles, perHour, fixedMinutes, kerbMinutes, cancelling } = { ...DEFAULTS, ...options };
  const rows = [];
  for (const [day, date] of dates.entries()) {
    const stamp = (minute) => new Date(Date.parse(`${date}T00:00Z`) + 60_000 * minute).toISOString().slice(0, 19);
    const random = keyedRandom(day, 0, 'app fleet');
    const place = (entity, draw): Point => [
      5 + 0.025 * normal(random, entity, draw),
      52 + 0.015 * normal(random, entity, draw + 1),
    ];
    const fleet = Array.from({ length: vehicles }, (_, id) => ({ id, freeAt: 0, at: place(-1 - id, 0) }));
    for (let [tick, trip] = [3600, 0]; tick < 3600 + 600 * perHour.length; tick++) {
      const asked = tick / 10;
      const rate = perHour[Math.floor((tick - 3600) / 600)] / 600;
      for (let left = poisson(keyedRandom(day, 1, 'app fleet'), tick, rate); left > 0; left--, trip++) {
        const [from, to] = [place(trip, 0), place(trip, 2)];
        const around = (draw) => 2 * random(trip, 10 + draw);
        const km = 1.3 * kmBetween(from, to);
        const readyAt = (each) => (each.freeAt > asked ? 1000 + each.freeAt : kmBetween(each.at, from));
        const vehicle = fleet.reduce((best, each) => (readyAt(each) < readyAt(best) ? each : best));
        if (km < 0.7) continue;
        const accepted = Math.max(asked, vehicle.freeAt) + 0.4 * around(0);
        const onScene = accepted + (fixedMinutes + 2.6 * kmBetween(vehicle.at, from)) * (0.7 + 0.3 * around(1));
        const pickup = onScene + kerbMinutes * around(2);
        const minutes = 2 * fixedMinutes + 2 * km * (0.8 + 0.2 * around(3));
        const isCancelled = random(trip, 20) < cancelling * (onScene - asked) ** 2;
        const ifServed = (minute) => (isCancelled ? '' : stamp(minute));
        rows.push({
          vehicle_id: `car-${vehicle.id}`,
          status: isCancelled ? 'cancelled' : 'completed',
          request_time: stamp(asked),
          driver_accepted_on: stamp(accepted),
          driver_arrived_at: ifServed(onScene),
          pickup_time: ifServed(pickup),
          dropoff_time: ifServed(pickup + minutes),
          pickup_lon: from[0].toFixed(5),
          pickup_lat: from[1].toFixed(5),
          dropoff_lon: to[0].toFixed(5),
          dropoff_lat: to[1].toFixed(5),
          distance_km: km.toFixed(2),
          fare: ((6 + 2 * km) * (0.7 + 0.3 * around(4))).toFixed(2),
          driver_pay: (1 + 0.7 * km + 0.3 * minutes).toFixed(2),
        });
        if (!isCancelled) Object.assign(vehicle, { freeAt: pickup + minutes, at: to });
      }
    }
  }
  return rows;
}

export function withoutColumns(rows: readonly object[], ...names: string[]): object[] {
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !names.includes(key))));
}
