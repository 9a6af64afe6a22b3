import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importTrips } from '../../importer/import-trips.ts';
import { sum } from '../../shared/collections.ts';

const DATA = join(import.meta.dirname, '../../../shared/data');
const zones = join(DATA, 'zones/taxi_zones_small.geojson');
const isPresent = existsSync(zones);
if (!isPresent) console.warn('Skipped importing real TLC records: the data folder is absent.');

describe.skipIf(!isPresent)('real TLC records', { timeout: 60_000 }, () => {
  test('a Manhattan morning is foretold better than by zone-pair medians', async () => {
    const { report, scenario } = await importTrips({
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
