import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fork, report, serve } from '../../../index.ts';
import { sum } from '../../../shared/collections.ts';
import { UNCHECKED_WAITS } from '../../../shared/look/unchecked-waits.ts';
import { busyStagedTown } from '../../support/busy-town.ts';
import { eagerController } from '../../support/eager-controller.ts';
import { tempFolder } from '../../support/folders.ts';
import { zoneTown } from '../../support/lever-town.ts';
import { query, runKept } from '../../support/run-file.ts';
import { inBrowser, open, soon } from './browser.ts';

async function served(...files: string[]) {
  const { url, stop } = await serve(files);
  onTestFinished(stop);
  const get = async (path: string) => {
    const reply = await fetch(`${url}/api/${path}`);
    expect(reply.status, path).toBe(200);
    return reply.json();
  };
  return { url, get };
}

test('every frame has each vehicle once, and a ride at the times of its stages', async () => {
  const { file, run, queuedRides, cancelled } = await runKept({ scenario: busyStagedTown() });
  expect(Math.min(queuedRides, cancelled)).toBeGreaterThan(3);
  const { get } = await served(file);
  const trips = query(file, 'SELECT * FROM trips ORDER BY request');
  for (let step = 0; step < 50; step++) {
    const { drives, standing } = await get(`runs/${run}/steps/${step}`);
    expect(new Set(drives.vehicle).size).toBe(drives.vehicle.length);
    expect(drives.vehicle.length + standing.automated.length, `step ${step}`).toBe(8);
    const aboard = trips.filter((trip) => trip.pickup_minute < step + 1 && trip.dropoff_minute >= step + 1);
    for (const { request, departed_minute, arrived_minute, pickup_minute, dropoff_minute } of aboard) {
      const times = drives.times[drives.request.indexOf(request)];
      expect(times).toEqual([departed_minute, arrived_minute, pickup_minute, dropoff_minute]);
    }
  }
});

test('so it has without coordinates, where traffic ends rides between steps', async () => {
  const settings = { steps: 30, controller: 'greedy', cancelAfterMinutes: 6, avKerbMinutes: 1.3, travelTimeNoise: 0.2 };
  const { file, run } = await runKept({ scenario: 'small', settings });
  const { get } = await served(file);
  for (let step = 0; step < 30; step++) {
    const { zones, drives } = await get(`runs/${run}/steps/${step}`);
    expect(sum(zones.map((zone) => zone.idle_avs + zone.idle_hvs)) + drives.vehicle.length).toBe(300);
  }
});

test("so it has without stages, where an AV's next ride is drawn once the drive before it has ended", async () => {
  const settings = { steps: 30, patienceMinutes: 4 };
  const { file, run } = await runKept({ scenario: zoneTown(), controller: eagerController, settings });
  const { get } = await served(file);
  const queued = query(file, 'SELECT * FROM trips WHERE departed_minute > accepted_minute');
  const afterMoves = query(file, 'SELECT 1 FROM trips JOIN moves USING (vehicle) WHERE arrival_step = departed_minute');
  expect(Math.min(afterMoves.length, queued.length - afterMoves.length)).toBeGreaterThan(0);
  for (let step = 0; step < 30; step++) {
    const { zones, drives } = await get(`runs/${run}/steps/${step}`);
    expect(sum(zones.map((zone) => zone.idle_avs + zone.idle_hvs)) + drives.vehicle.length).toBe(12);
    for (const { request, departed_minute, dropoff_step } of queued) {
      const at = drives.request.indexOf(request);
      const isDrawn = departed_minute <= step && step < dropoff_step;
      expect(at < 0 ? null : drives.times[at][0], `${request} in ${step}`).toBe(isDrawn ? departed_minute : null);
    }
  }
});

test.each([1, 2, 3])('a run file of format %i is served and reported', async (format) => {
  const file = join(tempFolder(), 'old.db');
  copyFileSync(`test/fixtures/run-v${format}.db`, file);
  const { get } = await served(file);
  const [{ run, steps, hasStages }] = await get('runs');
  expect(hasStages).toBe(false);
  const { measures } = await get(`runs/${run}/steps/${steps - 1}`);
  expect([measures.cancelled, measures.avUtilisation]).toEqual([0, undefined]);
  for (const path of ['steps', 'steps/1/zones/0', 'vehicles/0', 'requests/0', `period?from=0&to=${steps}`]) {
    await get(`runs/${run}/${path}`);
  }
  expect((await report([file], { out: `${file}.html` })).runs[0].steps).toBe(steps);
});

inBrowser('the dashboard of a run with stages', () => {
  test('a cancelled ride earns nothing, and its wait is marked', async () => {
    const { file, run } = await runKept({ scenario: busyStagedTown() });
    const [{ request, vehicle }] = query(file, "SELECT * FROM trips WHERE reason = 'cancelled'");
    const rides = query(file, `SELECT * FROM trips WHERE outcome = 'served' AND vehicle = ${vehicle}`).length;
    const { page, problems } = await open(`${(await served(file)).url}/?run=${run}&panel=why&vehicle=${vehicle}`);
    await soon(() => page.innerText('aside')).toMatch(
      new RegExp(`trips ${rides}, cancelled .* fares ${10 * rides}.00`),
    );
    await page.getByRole('button', { name: `Request ${request}`, exact: true }).click();
    await soon(() => page.innerText('aside')).toMatch(new RegExp(`Nothing was paid[^]*Cancelled.*${UNCHECKED_WAITS}`));
    expect(await page.innerText('.headlines')).toContain(UNCHECKED_WAITS);
    expect(problems).toEqual([]);
  });

  test('means and shares since a fork are those of the steps after it', async () => {
    const { file, run } = await runKept({ scenario: busyStagedTown() });
    const out = join(tempFolder(), 'fork.db');
    const forked = await fork(file, { at: 20, out, settings: { avKerbMinutes: 5 } });
    const { page } = await open(`${(await served(file, out)).url}/?run=${run}&compare=${forked.run}&panel=measures`);
    const [{ wait, share }] = query(
      out,
      `SELECT avg(pickup_minute - arrived_minute) FILTER (WHERE matched_step >= 20) AS wait,
        100 * total(max(0, min(50, pickup_minute) - max(20, arrived_minute))) / (8 * 30) AS share FROM trips`,
    );
    const shown = async (key: string) => Number(await page.innerText(`[data-measure=${key}] td:nth-of-type(2)`));
    await soon(() => shown('meanKerbMinutes')).toBeCloseTo(wait, 1);
    expect(await shown('kerbTimeShare')).toBeCloseTo(share, 1);
    const [byFleet] = query(
      out,
      `SELECT 100 * total(occupied_avs) / sum(avs_at_work) AS avUtilisation, total(served_by_hvs) * 60 / sum(hvs_at_work) AS hvTripsPerHour,
        total(av_mean_wait_minutes * served_by_avs) / sum(served_by_avs) AS avMeanWaitMinutes FROM steps WHERE step >= 20`,
    );
    for (const [key, value] of Object.entries(byFleet)) expect(await shown(key), key).toBeCloseTo(value, 1);
  });
});
