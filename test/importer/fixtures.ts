import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parquetWriteFile } from 'hyparquet-writer';
import { afterAll } from 'vitest';
import { importTrips } from '../../index.ts';

/** The zone scenario alone, which shows most plainly how the records were read. */
export const importZones = (options) => importTrips({ fit: false, ...options });

/** A maker of fresh paths, in a folder that is removed after the test file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'mixfleet-import-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let made = 0;
  return (name) => join(folder, `${made++}-${name}`);
}

export function square(west, south = 40.7, side = 0.01) {
  const corners = [0, 1, 2, 3, 4].map((at) => [
    west + side * Number(at === 1 || at === 2),
    south + side * Number(at === 2 || at === 3),
  ]);
  return { type: 'Polygon', coordinates: [corners] };
}

export function feature(properties, geometry) {
  return { type: 'Feature', properties, geometry };
}

/** A synthetic town of five squares in a row, from west to east. */
export const TOWN = ['Docks', 'Market', 'Hill', 'Park', 'Airport'].map((zone, index) =>
  feature({ LocationID: index + 1, zone, borough: index < 4 ? 'Centre' : 'Outskirts' }, square(-74 + index / 100)),
);

export function writeZones(path, features = TOWN) {
  writeFileSync(path, JSON.stringify({ type: 'FeatureCollection', features }));
  return path;
}

/** A valid trip on a Tuesday, but for the changes given. */
export function trip(changes = {}) {
  return { start: '2024-10-22T08:30:00', minutes: 10, origin: 1, destination: 2, miles: 1, fare: 10, ...changes };
}

export function many(count, changes = {}) {
  return Array.from({ length: count }, () => trip(changes));
}

const PER_MILLISECOND = { MILLIS: 1n, MICROS: 1000n, NANOS: 1000000n };

/** Writes trips in TLC's form. */
export function writeTrips(path, trips, { prefix = 'tpep', unit = 'MICROS', idType = 'INT32', ...writer } = {}) {
  const stamp = (start, minutes) =>
    start === null ? null : BigInt(Date.parse(`${start}Z`) + Math.round(minutes * 60000)) * PER_MILLISECOND[unit];
  const time = { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit } };
  const id = (value) => (idType === 'INT64' && value !== null ? BigInt(value) : value);
  const columns = [
    [`${prefix}_pickup_datetime`, time, (each) => stamp(each.start, 0)],
    [`${prefix}_dropoff_datetime`, time, (each) => stamp(each.start, each.minutes)],
    ['trip_distance', { type: 'DOUBLE' }, (each) => each.miles],
    ['PULocationID', { type: idType }, (each) => id(each.origin)],
    ['DOLocationID', { type: idType }, (each) => id(each.destination)],
    ['fare_amount', { type: 'DOUBLE' }, (each) => each.fare],
    ['total_amount', { type: 'DOUBLE' }, () => 99],
  ];
  mkdirSync(dirname(path), { recursive: true });
  parquetWriteFile({
    filename: path,
    columnData: columns.map(([name, , cell]) => ({ name, data: trips.map(cell) })),
    schema: [
      { name: 'root', num_children: columns.length },
      ...columns.map(([name, type]) => ({ name, repetition_type: 'OPTIONAL', ...type })),
    ],
    ...writer,
  });
  return path;
}
