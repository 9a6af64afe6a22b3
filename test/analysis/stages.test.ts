import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatResult } from '../../cli/result-table.ts';
import { bound, exportRun, report, run, size, sweep } from '../../index.ts';
import { sum, times } from '../../shared/collections.ts';
import { UNCHECKED_WAITS } from '../../shared/look/unchecked-waits.ts';
import { busyStagedTown } from '../support/busy-town.ts';
import { cli } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';
import { query, runKept } from '../support/run-file.ts';

const marksIn = (text: string) => text.split(UNCHECKED_WAITS).length - 1;
const textOf = (...path: string[]) => readFileSync(join(...path), 'utf8');

test("the table's parts add up to the requests, and it marks only waits that were never checked", async () => {
  const result = await run({ scenario: busyStagedTown() });
  const table = formatResult(result);
  const parts = table.slice(table.indexOf('Requests'), table.indexOf('Share served')).match(/\d+/g).map(Number);
  expect(result.cancelled).toBeGreaterThan(0);
  expect(sum(parts.slice(1))).toBe(parts[0]);
  expect(table).toMatch(/Mean wait .* minutes, of served passengers only/);
  expect(formatResult({ ...result, stillWaiting: 7 })).toMatch(/Still waiting +7 +of the unserved, when the run ended/);
  expect(table).toMatch(/Queued rides.*wait at the kerb.*Time at the kerb/s);
  expect([table, formatResult({ ...result, waitsAreChecked: true })].map(marksIn)).toEqual([2, 0]);
});

test('tables, reports and diffs list the stages only where a run has them, and mark its waits', async () => {
  const [plain, staged] = [
    await runKept({ scenario: 'small', settings: { steps: 3 } }),
    await runKept({ scenario: busyStagedTown() }),
  ];
  expect(formatResult(plain)).not.toMatch(/kerb/i);
  for (const { file, hasStages } of [plain, staged]) {
    const page = textOf((await report([file], { out: `${file}.html` })).file);
    const { stdout } = await cli(['diff', file, file]);
    expect([page.includes('Wait at the kerb'), stdout.includes('meanKerbMinutes')]).toEqual([hasStages, hasStages]);
    // The conclusion, three tables and a plot.
    expect([page, stdout].map(marksIn)).toEqual([5, 1]);
  }
});

test('a study marks its waits, also when every run was kept from an earlier start', async () => {
  const folder = tempFolder();
  const [study, out] = ['examples/study.yaml', join(folder, 'out')];
  const scenario = writeJson(folder, 'line.json', lineCity({ requestsPerHour: () => 30 }));
  await sweep(study, { scenario, out, jobs: 1 });
  const again = await sweep(study, { scenario, out });
  expect(again).toMatchObject({ performed: 0, waitsAreChecked: false });
  const page = textOf(out, 'report.html');
  expect(marksIn(page)).toBeGreaterThan(0);
  expect(marksIn(page)).toBe(page.split('Mean wait').length - 1);
  expect(page).toContain('Mean wait, AVs');
  // Of two vehicles, a small share makes no AV.
  const [head, ...rows] = textOf(out, 'runs.csv')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => row[head.indexOf(name)]);
  expect(column('avUtilisation').map((cell) => cell === '')).toEqual(column('avShare').map((share) => share < 0.25));
  expect(column('avShare')).toContain('0.1');
});

test('size marks its waits, and does not call pay by length a share of the fare', async () => {
  const scenario = lineCity({
    zones: 1,
    recorded: times(6, (at) => request(10 * at, 0, 0)),
    settings: { fleet: 1, steps: 60 },
  });
  const out = tempFolder();
  const settings = { payPerTrip: 3, payPerKm: 2, avCostPerHour: 1 };
  const { answer } = await size({ scenarios: [scenario], out, avs: 1, quick: true, jobs: 1, settings });
  expect(answer.points.find(({ topic }) => topic === 'Passengers').text).toContain(UNCHECKED_WAITS);
  const page = textOf(out, 'report.html');
  // The sentence, the chart and the table.
  expect(marksIn(page)).toBe(3);
  expect(page).toContain('Today its profit is about 60% of the fares');
});

test('paths hold all the driving, never put a vehicle on two lines at once, and mark drives in vain', async () => {
  const { file, totalKm } = await runKept({ scenario: busyStagedTown() });
  const out = join(tempFolder(), 'paths.geojson');
  await exportRun(file, { what: 'paths', out });
  const { features } = JSON.parse(textOf(out));
  expect(sum(features.map(({ properties }) => properties.km))).toBeCloseTo(totalKm, 6);
  const freeAt = new Map();
  for (const { properties, geometry } of features) {
    expect(geometry.coordinates[0][3]).toBeGreaterThanOrEqual(freeAt.get(properties.vehicle) ?? 0);
    freeAt.set(properties.vehicle, geometry.coordinates.at(-1)[3]);
  }
  const inVain = query(file, 'SELECT request FROM trips WHERE cancelled_minute > departed_minute');
  const marked = features.flatMap(({ properties }) => (properties.cancelled ? properties.request : []));
  expect(marked.length).toBeGreaterThan(0);
  expect(marked.sort()).toEqual(inVain.map((trip) => trip.request).sort());
});

test('the bound holds where stages make a pickup quicker than its whole steps', async () => {
  const none = { meanMinutes: 0, spread: 0 };
  const stages = { accept: none, kerb: none, pickup: { fixedMinutes: 0, driveFactor: 0.1, spread: 0 } };
  const scenario = { ...lineCity({ recorded: [request(0, 1, 1)] }), version: 4, stages };
  const { file, systemEarnings, served } = await runKept({ scenario, settings: { avShare: 1 } });
  expect(served).toBe(1);
  expect((await bound(file)).bound).toBeGreaterThanOrEqual(systemEarnings);
});
