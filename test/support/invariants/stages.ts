import { expect } from 'vitest';
import { sum } from '../../../shared/collections.ts';
import { eventsOf, type KeptRun, query } from '../run-file.ts';
import { followVehicles } from './vehicles.ts';

const MATCHED = `
  SELECT *, coalesce(dropoff_minute, max(departed_minute, cancelled_minute)) AS free_minute
  FROM trips WHERE accepted_minute IS NOT NULL`;

/** Each query finds the requests that break a rule. Times are rounded to the hundredth of a minute. */
const FAULTS = {
  'stages out of order': `
    SELECT request FROM matched
    WHERE accepted_minute < matched_step * @stepMinutes - 0.0051 OR departed_minute < accepted_minute
      OR arrived_minute < departed_minute OR pickup_minute < arrived_minute OR dropoff_minute < pickup_minute
      OR cancelled_minute < accepted_minute OR coalesce(pickup_minute, cancelled_minute) < wanted_minute - 0.0051
      OR (NOT booked_ahead AND accepted_minute < wanted_minute - 0.0051)`,
  'steps that are not those of the minutes': `
    SELECT request FROM matched
    WHERE pickup_step != max(matched_step, floor(pickup_minute / @stepMinutes + 1e-9))
      OR dropoff_step != max(matched_step + 1, floor(dropoff_minute / @stepMinutes + 1e-9))`,
  'a wait that is not from the wanted time': `
    SELECT request FROM matched
    WHERE abs(coalesce(pickup_minute, cancelled_minute) - wanted_minute - wait_minutes) > 0.0101`,
  'a vehicle in two places': `
    SELECT request FROM (
      SELECT *, lag(free_minute) OVER (PARTITION BY vehicle ORDER BY matched_step) AS last_minute FROM matched)
    WHERE departed_minute < last_minute
    UNION SELECT request FROM matched JOIN moves USING (vehicle)
    WHERE step > matched_step AND cancelled_request IS NULL AND step * @stepMinutes < free_minute - 1e-6`,
  'a cancellation with a ride, or without one unpaid drive': `
    SELECT request FROM trips LEFT JOIN moves ON cancelled_request = request
    WHERE reason = 'cancelled' AND NOT coalesce(
      outcome = 'left' AND coalesce(pickup_step, dropoff_step, ride_km, pickup_minute, moves.bonus) IS NULL
        AND moves.vehicle = trips.vehicle AND step = matched_step AND moves.origin = vehicle_zone, 0)
    UNION SELECT cancelled_request FROM moves
    WHERE cancelled_request IS NOT NULL AND cancelled_request NOT IN (SELECT request FROM trips WHERE reason = 'cancelled')`,
};

/** These hold whatever is swapped during the run. */
export function expectStagesInOrder({ file, steps }: KeptRun): void {
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  for (const [fault, sql] of Object.entries(FAULTS)) {
    expect(query(file, `WITH matched AS (${MATCHED}) ${sql}`, scenario.clock), fault).toEqual([]);
  }
  const told = eventsOf(file, 'RidesCancelled').flatMap(({ step, requests, vehicles }) =>
    requests.map((request, at) => ({ step, request, vehicle: vehicles[at] })),
  );
  const due = `
    SELECT max(matched_step + 1, ceil(free_minute / @stepMinutes - 1e-9)) AS step, request, vehicle
    FROM (${MATCHED}) WHERE reason = 'cancelled' AND step < @steps ORDER BY step, vehicle`;
  expect(told, 'cancellations, told as their vehicles come free').toEqual(
    query(file, due, { ...scenario.clock, steps }),
  );
}

const MEASURES = `
  WITH matched AS (${MATCHED}),
    served AS (SELECT * FROM matched WHERE outcome = 'served' AND requested_step >= @warmupSteps)
  SELECT
    (SELECT count(*) FROM matched WHERE cancelled_minute IS NOT NULL AND requested_step >= @warmupSteps) AS cancelled,
    (SELECT total(departed_minute > accepted_minute) FROM served) AS queuedRides,
    (SELECT total(booked_ahead) FROM served) AS bookedRides,
    (SELECT avg(max(0, accepted_minute - wanted_minute)) FROM served) AS meanAcceptMinutes,
    (SELECT avg(max(0, arrived_minute - max(accepted_minute, wanted_minute))) FROM served) AS meanArriveMinutes,
    (SELECT avg(pickup_minute - max(arrived_minute, wanted_minute)) FROM served) AS meanKerbMinutes,
    (SELECT total(max(0, min(@to, coalesce(arrived_minute, cancelled_minute)) - max(@from, departed_minute)))
      FROM matched) / @workMinutes AS pickupTimeShare,
    (SELECT total(max(0, min(@to, pickup_minute) - max(@from, arrived_minute))) FROM matched)
      / @workMinutes AS kerbTimeShare`;

/** The measures of stages by their definitions. The fleet must not change during the run. */
export function expectStageMeasuresRecomputed(result: KeptRun): void {
  const { file, settings } = result;
  const { warmupSteps, steps } = settings;
  const { stepMinutes } = eventsOf(file, 'RunStarted')[0].scenario.clock;
  const atWork = Array.from(followVehicles(result), ({ step, vehicles }) =>
    step < warmupSteps ? 0 : vehicles.filter(({ onShift, freeAt }) => onShift || freeAt > step).length,
  );
  const span = { from: warmupSteps * stepMinutes, to: steps * stepMinutes, workMinutes: sum(atWork) * stepMinutes };
  const [recomputed] = query(file, MEASURES, { warmupSteps, ...span });
  // A wait is rounded once more where steps do not start on the hundredth.
  const isOnHundredths = Math.abs(100 * stepMinutes - Math.round(100 * stepMinutes)) < 1e-9;
  for (const [name, value] of Object.entries(recomputed)) {
    const tolerance = isOnHundredths ? 1e-7 : name.startsWith('mean') ? 0.02 : 0.002;
    expect(Math.abs(result[name] - (value ?? 0)), name).toBeLessThan(tolerance);
  }
}
