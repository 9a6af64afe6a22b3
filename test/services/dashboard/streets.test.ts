import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { run, serve } from '../../../index.ts';
import { sum } from '../../../shared/collections.ts';
import { suiteFolder } from '../../support/folders.ts';
import { query } from '../../support/run-file.ts';
import { importOnStreets } from '../../support/street-town.ts';
import { field, inBrowser, open, picture, soon } from './browser.ts';

const folder = suiteFolder();
const file = `${folder}/run.db`;
let id: string;
beforeAll(async () => {
  const { scenario } = await importOnStreets(folder);
  id = (await run({ scenario, settings: { controller: 'greedy', fleet: 12, steps: 100 }, out: file })).run;
});

async function served() {
  const { url, stop } = await serve([file]);
  onTestFinished(stop);
  return url;
}

test("a period's sums are those of its trips, by zone and by street", async () => {
  const url = await served();
  const get = async (path) => (await fetch(`${url}/api/runs/${id}/${path}`)).json();
  const { zones, drives } = await get('period?from=20&to=75&streets=loaded');
  const [made] = query(
    file,
    "SELECT count(*) AS requests, total(outcome = 'left') AS lost FROM trips WHERE requested_step BETWEEN 20 AND 74",
  );
  expect(made.lost).toBeGreaterThan(0);
  expect({ requests: sum(zones.map((zone) => zone.requests)), lost: sum(zones.map((zone) => zone.lost)) }).toEqual(
    made,
  );
  // Every ride crosses the middle of the town once, eastwards.
  const { nodes, edges } = (await get('city')).streets;
  const crosses = (edge) => nodes.longitude[edges.from[edge]] < 4.901 && nodes.longitude[edges.to[edge]] > 4.901;
  const [{ rides }] = query(file, 'SELECT count(*) AS rides FROM trips WHERE matched_step BETWEEN 20 AND 74');
  expect(sum(drives.filter((_, edge) => crosses(edge)))).toBe(rides);
  const halves = await Promise.all(['from=0&to=50', 'from=50&to=100'].map((span) => get(`period?${span}`)));
  const most = Math.max(...halves.flatMap((half) => half.zones.map((zone) => zone.requests)));
  expect((await get('reach?every=50&from=0')).requests).toBe(most);
  expect((await get('period?from=0&to=9&streets=busy')).error.message).toContain('empty or loaded');
});

inBrowser('the map of a city with streets', () => {
  test('credits them, and colours them over a period', async () => {
    const { page, problems } = await open(`${await served()}/?step=70`);
    await page.getByText('© OpenStreetMap contributors').waitFor();
    await page.getByText('08:00 to 09:00').waitFor();
    const zones = await picture(page, 0);
    await field(page, 'Colour zones by').selectOption('empty');
    await page.getByText('Empty drives along each street').waitFor();
    await soon(() => picture(page, 0)).not.toBe(zones);
    expect(problems).toEqual([]);
  });
});
