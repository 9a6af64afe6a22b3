import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { importTrips as importFitted } from '../../index.ts';
import { sum } from '../../shared/collections.ts';
import { importZones, scratch } from '../importer/fixtures.ts';
import { RUNS_SLOW } from '../support/slow.ts';

/** Fitting every file takes a minute more. */
const importTrips = (options) => (process.env.MIXFLEET_SLOW_TESTS ? importFitted : importZones)(options);
const path = scratch();
const DATA = join(import.meta.dirname, '../../../shared/data');
const zones = join(DATA, 'zones/taxi_zones_small.geojson');
const isPresent = existsSync(zones);
if (!isPresent) console.warn('Skipped importing real TLC records: the data folder is absent.');

describe.runIf(isPresent && RUNS_SLOW)('real TLC records', { timeout: 60_000 }, () => {
  test('a Manhattan morning is foretold better than by zone-pair medians', async () => {
    const { report, scenario } = await importZones({
      files: ['15', '16', '17', '22'].map((day) => join(DATA, `nyc-2024/2024-10-${day}`)),
      zones,
      where: ['borough=Manhattan'],
      date: '2024-10-22',
      from: '08:00',
      to: '10:00',
    });
    expect(report.rowsRead).toBe(125_420 + 131_382 + 133_054 + 118_415);
    expect(report.rowsKept + sum(Object.values(report.dropped))).toBe(report.rowsRead);
    expect(report).toMatchObject({
      zones: 66,
      requests: 10_243,
      learnedFrom: ['2024-10-15', '2024-10-16', '2024-10-17'],
    });
    expect(report.meanError.minutes.scenario).toBeLessThan(report.meanError.minutes.pairMedians);
    expect(report.meanError.fare.scenario).toBeLessThan(report.meanError.fare.pairMedians);
    const expected = sum(scenario.demand.mean.slice(0, 2).flatMap((period) => period.requestsPerHour.flat()));
    expect(Math.abs(expected / report.requests - 1)).toBeLessThan(0.15);
  });

  test('trips across the change of the clocks keep their true length', async () => {
    const files = [join(DATA, 'nyc-2024/2024-11-03')];
    const { report } = await importTrips({ files, zones, where: ['borough=Manhattan'], from: '01:00', to: '02:00' });
    expect(report.rowsRead).toBe(119_504);
    expect(report.acrossClockChange).toBeGreaterThanOrEqual(988);
    expect(report.dropped.endsBeforeStart).toBeLessThan(5);
  });

  test.each([
    ['chicago_taxi_portal_dollars.csv', 1_250, { zones: join(DATA, 'zones/chicago_community_areas.geojson') }, 0.6],
    ['fhv_2021-06_head.csv', 100, {}, 0.5],
    ['nyc_2013-03-01_8-12.csv', 24_513, {}, 0.9],
    ['yellow_2015-06_latlon.csv', 9_999, { zones: join(DATA, 'zones/taxi_zones.zip') }, 0.9],
    ['yellow_2019-01_sample.csv', 10_000, {}, 0.9],
    ['yellow_2025-01_head.csv', 10_000, {}, 0.9],
  ])('%s imports, and its rows add up', async (name, rows, options, leastKept) => {
    const { report } = await importTrips({ files: [join(DATA, 'formats', name)], ...options });
    expect(report.rowsRead).toBe(rows);
    expect(report.rowsKept + sum(Object.values(report.dropped))).toBe(rows);
    expect(report.rowsKept / rows).toBeGreaterThan(leastKept);
  });

  test('an unpacked shapefile, with endings in capitals, gives the zones of its zip', async () => {
    const zipped = join(DATA, 'zones/taxi_zones.zip');
    const stem = path('zones');
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(zipped)))) {
      writeFileSync(stem + extname(name).toUpperCase(), bytes);
    }
    const files = [join(DATA, 'formats/fhv_2021-06_head.csv')];
    const { scenario } = await importTrips({ files, zones: `${stem}.SHP` });
    expect(scenario).toEqual((await importTrips({ files, zones: zipped })).scenario);
  });

  test("each of TLC's headers is understood, and only files without trips are refused", async () => {
    const folder = join(DATA, 'formats/tlc-headers');
    const refused = {};
    for (const name of readdirSync(folder)) {
      await importTrips({ files: [join(folder, name)] }).then(
        ({ report }) => expect(report.layouts[0].name).toMatch(/^TLC/),
        (error) => Object.assign(refused, { [name]: error.message }),
      );
    }
    const noEnds = expect.stringMatching(/no destination/);
    expect(refused).toEqual({
      'fhv_tripdata_2015-01.csv': noEnds,
      'fhv_tripdata_2017-01.csv': noEnds,
      'fhv_tripdata_2019-01.csv': noEnds,
      'green_tripdata_2013-08.csv': noEnds,
    });
  });

  test.each([
    ['green_tripdata_2023-01.parquet', 68_211, '2023-01'],
    ['green_tripdata_2024-10.parquet', 56_147, '2024-10'],
    ['yellow_2025-02_sample.parquet', 5_000, '2025-02'],
  ])('%s imports as published, and its misdated trips teach nothing', async (name, rows, month) => {
    const { report } = await importTrips({ files: [join(DATA, 'formats', name)], zones });
    expect(report.rowsRead).toBe(rows);
    expect(report.rowsKept + sum(Object.values(report.dropped))).toBe(rows);
    expect(report.rowsKept / rows).toBeGreaterThan(0.9);
    expect(new Set([report.date, ...report.learnedFrom].map((date) => date.slice(0, 7)))).toEqual(new Set([month]));
  });
});
