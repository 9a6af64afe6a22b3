import { expect } from 'vitest';
import { sum } from '../../../shared/collections.ts';
import { eventsOf, type KeptRun, query } from '../run-file.ts';
import { expectFleetsAddUp } from './fleets.ts';

const STEPS = `
  SELECT total(requests) AS requests, total(served_by_avs) AS servedByAvs, total(served_by_hvs) AS servedByHvs,
    total(av_fares + hv_fares) AS fares, total(av_km + hv_km) AS totalKm, total(empty_km) AS emptyKm,
    total(system_earnings) AS systemEarnings, total(operator_profit) AS operatorProfit,
    total(driver_earnings) AS driverEarnings, total(bonuses) AS bonuses, total(consumer_surplus) AS consumerSurplus,
    total(energy_used_kwh) AS energyUsedKwh, total(energy_charged_kwh) AS energyChargedKwh,
    max(plugs_in_use) AS mostPlugsInUse, total(plug_queue) * @stepMinutes AS plugQueueMinutes,
    total(requests - served_by_avs - served_by_hvs - gave_up) AS stillWaiting, total(cancelled) AS cancelled,
    total(mean_wait_minutes * (served_by_avs + served_by_hvs)) / sum(served_by_avs + served_by_hvs) AS meanWaitMinutes,
    (SELECT total(refused) FROM steps) AS refusedDecisions
  FROM steps WHERE measured`;

const ZONES = `
  SELECT total(requests) AS requests, total(served_by_avs) AS servedByAvs, total(served_by_hvs) AS servedByHvs,
    total(plug_queue) * @stepMinutes AS plugQueueMinutes, total(cancelled) AS cancelled,
    total(mean_wait_minutes * (served_by_avs + served_by_hvs)) / sum(served_by_avs + served_by_hvs) AS meanWaitMinutes
  FROM zones WHERE step IN (SELECT step FROM steps WHERE measured)`;

const DRIVES = `
  WITH drives AS (
    SELECT fleet, pickup_km AS empty_km, pickup_km + ride_km AS km, iif(fleet = 'hv', bonus, 0) AS bonus
    FROM trips WHERE measured AND outcome = 'served'
    UNION ALL SELECT fleet, km, km, bonus FROM moves WHERE measured)`;

const TRIPS_AND_MOVES = `${DRIVES}
  SELECT count(*) AS requests, total(fare * (outcome = 'served')) AS fares,
    total(reason = 'no-vehicle-near') AS noVehicleNear, total(reason = 'declined-by-drivers') AS declinedByDrivers,
    total(reason = 'declined-by-controller') AS declinedByController, total(reason = 'price-too-high') AS turnedDownPrice,
    total(reason = 'wait-too-long') AS turnedDownWait, total(reason = 'only-avs-near') AS turnedDownAv,
    total(reason = 'cancelled') AS cancelled,
    (SELECT total(km) FROM drives) AS totalKm, (SELECT total(empty_km) FROM drives) AS emptyKm,
    (SELECT total(bonus) FROM drives) AS bonuses
  FROM trips WHERE measured`;

/** In every table, the measured rows add up to the measures. */
export function expectColumnsAddUp(result: KeptRun): void {
  const { file } = result;
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  for (const [table, sql] of Object.entries({ steps: STEPS, zones: ZONES, trips: TRIPS_AND_MOVES })) {
    const [sums] = query(file, sql, scenario.clock);
    for (const [name, value] of Object.entries(sums))
      expect(value ?? 0, `${name} in ${table}`).toBeCloseTo(result[name], 7);
  }
  const avKm = query(file, `${DRIVES} SELECT km FROM drives WHERE fleet = 'av'`).map(({ km }) => km);
  expect(query(file, 'SELECT total(av_km) AS km FROM steps WHERE measured')[0].km).toBeCloseTo(sum(avKm), 7);
  expectFleetsAddUp(result);
}
