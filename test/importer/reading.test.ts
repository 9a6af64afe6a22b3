import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parquetWriteFile } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { DROP_REASONS } from '../../importer/trips/cleaning.ts';
import { sum } from '../../shared/collections.ts';
import { InputError } from '../../shared/errors.ts';
import { importZones, many, scratch, trip, writeTrips, writeZones } from './fixtures.ts';

const path = scratch();
const zones = writeZones(path('zones.geojson'));
const load = (files, options = {}) => importZones({ files, zones, from: '08:00', to: '10:00', ...options });

test('each bad row is counted once, under its reason', async () => {
  const bad = {
    missingTime: [{ start: null }],
    missingZone: [{ origin: null }, { destination: null, fare: -1 }],
    unknownZone: [{ destination: 264 }],
    outsideArea: [{ origin: 5 }],
    endsBeforeStart: [{ minutes: -50 }],
    tooShort: [{ minutes: 0.5 }],
    tooLong: [{ minutes: 1400 }],
    noFare: [{ fare: -10 }, { fare: 0 }],
    implausibleFare: [{ fare: 40000 }],
    noMovement: [{ destination: 1, miles: 0 }],
    implausibleSpeed: [{ miles: 300 }],
  };
  expect(Object.keys(bad)).toEqual(Object.keys(DROP_REASONS).slice(4, -1));
  const rows = [trip(), trip({ miles: 0 }), trip({ miles: null, fare: null }), ...Object.values(bad).flat().map(trip)];
  const { report, scenario } = await load([writeTrips(path('t.parquet'), rows)], { where: ['borough=Centre'] });
  expect(report.dropped).toEqual(Object.fromEntries(Object.entries(bad).map(([key, list]) => [key, list.length])));
  expect(report).toMatchObject({ rowsRead: rows.length, rowsKept: 3, requests: 3 });
  expect(scenario.travel[0].distanceKm[0][1]).toBe(1.61);
});

test('the same trips come back from any timestamp unit, id type, row groups and pages', async () => {
  const row = fc.record({
    second: fc.integer({ min: 0, max: 7199 }),
    origin: fc.integer({ min: 1, max: 6 }),
    destination: fc.integer({ min: 1, max: 5 }),
    cents: fc.integer({ min: 1, max: 9999 }),
  });
  const form = fc.record({
    prefix: fc.constantFrom('tpep', 'lpep', 'TPEP'),
    unit: fc.constantFrom('MILLIS', 'MICROS', 'NANOS'),
    idType: fc.constantFrom('INT32', 'INT64', 'DOUBLE'),
    rowGroupSize: fc.integer({ min: 5, max: 100 }),
    pageSize: fc.integer({ min: 16, max: 400 }),
  });
  const line = (...parts) => parts.join(' ');
  const property = fc.asyncProperty(fc.array(row, { minLength: 30, maxLength: 90 }), form, async (rows, written) => {
    const trips = rows.map(({ second, cents, ...ends }) =>
      trip({
        ...ends,
        fare: cents / 100,
        start: new Date(Date.UTC(2024, 9, 22, 8, 0, second)).toISOString().slice(0, 19),
      }),
    );
    const { report, scenario } = await load([writeTrips(path('t.parquet'), trips, written)]);
    const read = scenario.demand.recorded.map((r) =>
      line(Math.round(r.atMinute * 60), r.origin, r.destination, r.fare),
    );
    const known = rows.filter(({ origin }) => origin <= 5);
    expect(read.sort()).toEqual(known.map((r) => line(r.second, r.origin, r.destination, r.cents / 100)).sort());
    expect(report.rowsKept + sum(Object.values(report.dropped))).toBe(rows.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('folders are searched at any depth, and a file named twice is read once', async () => {
  const folder = path('trips');
  const yellow = writeTrips(join(folder, 'yellow.parquet'), many(2));
  writeTrips(join(folder, 'deep', 'green.parquet'), many(3), { prefix: 'lpep' });
  for (const name of ['_SUCCESS', '._yellow.parquet', 'notes.txt']) writeFileSync(join(folder, name), 'not trips');
  const { report } = await load([folder, yellow]);
  expect(report).toMatchObject({ files: 2, rowsRead: 5 });
  expect(report.layouts.map(({ name }) => name)).toEqual(['TLC green', 'TLC yellow']);
});

test('files that cannot give trips are refused with the cause', async () => {
  const good = writeTrips(path('good.parquet'), many(50));
  const [cut, empty, other] = ['cut', 'empty', 'other'].map((name) => path(`${name}.parquet`));
  writeFileSync(cut, readFileSync(good).subarray(0, 200));
  writeFileSync(empty, '');
  parquetWriteFile({ filename: other, columnData: [{ name: 'PULocationID', data: [1] }] });
  for (const [file, message] of [
    [cut, /Cannot read .*cut.parquet as Parquet/],
    [empty, /Cannot read .*empty.parquet as Parquet/],
    [other, /no start time and no destination/],
    [good.replace('good', 'god'), /does not exist. Did you mean ".*good.parquet"/],
    [writeTrips(path('none.parquet'), []), /have no rows/],
    [writeTrips(path('far.parquet'), many(4, { origin: 99 })), /All 4 rows were dropped.*--zone-id/],
  ]) {
    const error = await load([file]).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
});
