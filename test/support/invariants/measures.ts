import { expect } from 'vitest';
import { eventsOf, type KeptRun, query } from '../run-file.ts';

/** The measures by their definitions, from the trips and moves tables and none of the projector's arithmetic. */
const MEASURES = `
  WITH RECURSIVE
    asked AS (SELECT * FROM trips WHERE requested_step >= @warmupSteps),
    served AS (
      SELECT *, coalesce(pickup_minute - wanted_minute, (pickup_step - requested_step) * @stepMinutes) AS waited
      FROM asked WHERE outcome = 'served'),
    driving AS (
      SELECT vehicle, fleet, fare, pay, pickup_km AS empty_km, pickup_km + ride_km AS km FROM served
      UNION ALL SELECT vehicle, fleet, 0, 0, km, km FROM moves WHERE step >= @warmupSteps),
    span(hours) AS (SELECT (@steps - @warmupSteps) * @stepMinutes / 60.0),
    ids(id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids WHERE id + 1 < @fleet),
    drivers AS (
      SELECT (SELECT total(pay - @costPerKm * km) FROM driving WHERE vehicle = id) / hours AS hourly
      FROM ids, span WHERE id NOT IN (SELECT value FROM json_each(@avs))),
    ranked_drivers AS (SELECT hourly, cume_dist() OVER (ORDER BY hourly) AS share FROM drivers),
    ranked_waits AS (SELECT waited, cume_dist() OVER (ORDER BY waited) AS share FROM served)
  SELECT
    (SELECT count(*) FROM asked) AS requests,
    (SELECT count(*) FROM served) AS served,
    (SELECT count(*) FROM served WHERE fleet = 'av') AS servedByAvs,
    (SELECT count(*) FROM served WHERE fleet = 'hv') AS servedByHvs,
    (SELECT count(*) FROM asked WHERE reason = 'no-vehicle-near') AS noVehicleNear,
    (SELECT count(*) FROM asked WHERE reason = 'declined-by-drivers') AS declinedByDrivers,
    (SELECT count(*) FROM asked WHERE reason = 'declined-by-controller') AS declinedByController,
    (SELECT count(*) FROM asked WHERE outcome = 'waiting') AS stillWaiting,
    (SELECT avg(outcome = 'served') FROM asked) AS acceptanceRate,
    (SELECT total(fare) FROM served) AS fares,
    (SELECT total(fare - @costPerKm * km) FROM driving)
      - @waitCostPerMinute * (SELECT total(wait_minutes) FROM asked) AS systemEarnings,
    (SELECT total(iif(fleet = 'av', fare - @costPerKm * km, fare - pay)) FROM driving)
      - @avCostPerHour * json_array_length(@avs) * (SELECT hours FROM span) AS operatorProfit,
    (SELECT total(pay - @costPerKm * km) FROM driving WHERE fleet = 'hv') AS driverEarnings,
    (SELECT avg(hourly) FROM drivers) AS driverEarningsPerHour,
    (SELECT sqrt(avg(pow(hourly - (SELECT avg(hourly) FROM drivers), 2))) FROM drivers) AS driverEarningsPerHourSd,
    (SELECT min(hourly) FROM ranked_drivers WHERE share >= 0.1) AS driverEarningsPerHourP10,
    (SELECT min(hourly) FROM ranked_drivers WHERE share >= 0.9) AS driverEarningsPerHourP90,
    (SELECT avg(waited) FROM served) AS meanWaitMinutes,
    (SELECT min(waited) FROM ranked_waits WHERE share >= 0.5) AS medianWaitMinutes,
    (SELECT min(waited) FROM ranked_waits WHERE share >= 0.9) AS p90WaitMinutes,
    (SELECT total(max(0, min(dropoff_step, @steps) - max(pickup_step, @warmupSteps))) FROM trips)
      / (@fleet * (@steps - @warmupSteps)) AS utilisation,
    (SELECT total(empty_km) FROM driving) AS emptyKm,
    (SELECT total(km) FROM driving) AS totalKm`;

export function expectMeasuresRecomputed(result: KeptRun): void {
  const { file, settings } = result;
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  const [{ avs }] = eventsOf(file, 'FleetPlaced');
  const parameters = { ...settings, stepMinutes: scenario.clock.stepMinutes, avs: JSON.stringify(avs) };
  const [recomputed] = query(file, MEASURES, parameters);
  for (const [name, value] of Object.entries(recomputed)) expect(result[name], name).toBeCloseTo(value ?? 0, 7);

  const stored = Object.fromEntries(query(file, 'SELECT * FROM measures').map(({ name, value }) => [name, value]));
  expect(Object.keys(stored)).toEqual(expect.arrayContaining(Object.keys(recomputed)));
  expect(result).toMatchObject(stored);
}
