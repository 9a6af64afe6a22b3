import { expect } from 'vitest';
import { eventsOf, type KeptRun, query } from '../run-file.ts';

const fromSteps = (fleet: string) => `
  SELECT total(${fleet}s_at_work) * @stepMinutes / 60 AS Hours,
    total(occupied_${fleet}s) / sum(${fleet}s_at_work) AS Utilisation,
    total(served_by_${fleet}s) * 60 / (sum(${fleet}s_at_work) * @stepMinutes) AS TripsPerHour,
    total(${fleet}_mean_wait_minutes * served_by_${fleet}s) / sum(served_by_${fleet}s) AS MeanWaitMinutes,
    total(${fleet}_loaded_km) AS LoadedKm, total(${fleet}_pickup_km) AS PickupKm,
    total(${fleet}_unassigned_km) AS UnassignedKm
  FROM steps WHERE measured`;

const fromDrives = (fleet: string) => `
  WITH rides AS (SELECT * FROM trips WHERE fleet = '${fleet}' AND outcome = 'served'),
    moved AS (SELECT * FROM moves WHERE fleet = '${fleet}' AND measured),
    worked AS (SELECT * FROM steps WHERE measured)
  SELECT avg(wait_minutes) AS MeanWaitMinutes, total(ride_km) AS LoadedKm,
    total(pickup_km) + (SELECT total(km) FROM moved WHERE cancelled_request NOTNULL) AS PickupKm,
    (SELECT total(km) FROM moved WHERE cancelled_request ISNULL) AS UnassignedKm,
    (SELECT total(1) FROM rides JOIN worked ON step >= pickup_step AND step < dropoff_step)
      / (SELECT sum(${fleet}s_at_work) FROM worked) AS Utilisation
  FROM rides WHERE measured`;

/** Each fleet's measures follow from the steps, and from the trips and moves. Together they give the totals. */
export function expectFleetsAddUp(result: KeptRun): void {
  const { file } = result;
  const [{ scenario }] = eventsOf(file, 'RunStarted');
  for (const fleet of ['av', 'hv']) {
    for (const sql of [fromSteps(fleet), fromDrives(fleet)]) {
      for (const [part, value] of Object.entries(query(file, sql, scenario.clock)[0]))
        expect(value ?? 0, fleet + part).toBeCloseTo(result[fleet + part], 7);
    }
  }
  const both = (part: string, av = 1, hv = 1): number => av * result[`av${part}`] + hv * result[`hv${part}`];
  const totals = {
    emptyKm: both('PickupKm') + both('UnassignedKm'),
    totalKm: both('LoadedKm') + result.emptyKm,
    served: both('TripsPerHour', result.avHours, result.hvHours),
    utilisation: both('Utilisation', result.avHours, result.hvHours) / (both('Hours') || 1),
    meanWaitMinutes: both('MeanWaitMinutes', result.servedByAvs, result.servedByHvs) / (result.served || 1),
  };
  for (const [name, value] of Object.entries(totals)) expect(value, `${name} of both`).toBeCloseTo(result[name], 7);
}
