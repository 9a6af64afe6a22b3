import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parquetMetadata } from 'hyparquet';
import { ByteWriter, parquetWriteFile } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { expect, test } from 'vitest';
import { BATCH_ROWS } from '../../importer/read/table.ts';
import { times } from '../../shared/collections.ts';
import { importZones, scratch, writeZones } from './fixtures.ts';

const path = scratch();
const zones = writeZones(path('zones.geojson'));

function csv(...lines: string[]): string {
  const file = path('t.csv');
  writeFileSync(file, `${lines.join('\n')}\n`);
  return file;
}

/** What the import makes of a file of one trip, which each test writes in its own way. */
async function tripIn(file: string, options = {}): Promise<object> {
  const { clock, demand, travel } = (await importZones({ files: [file], zones, ...options })).scenario;
  const [{ minutes, distanceKm }] = travel;
  return { ...clock, ...demand.recorded[0], minutes: minutes[0][1], km: distanceKm[0][1] };
}
const TRIP = { date: '2024-10-22', start: '08:00', atMinute: 15, origin: '1', destination: '5', minutes: 12 };
const START = '2024-10-22 08:15';
const TIMES = `${START},2024-10-22 08:27`;
const DEGREES = '40.705,-73.995,40.705,-73.955';

test.each([
  ['started_on,completed_on,start_location_lat,start_location_long,end_location_lat,end_location_long', DEGREES],
  ['Begin Trip Time,Dropoff Time,Begin Trip Lat,Begin Trip Lng,Dropoff Lat,Dropoff Lng', DEGREES],
  [
    'ORIGINDATETIME_TR,DESTINATIONDATETIME_TR,ORIGIN_BLOCK_LATITUDE,ORIGIN_BLOCK_LONGITUDE,DESTINATION_BLOCK_LATITUDE,DESTINATION_BLOCK_LONGITUDE',
    DEGREES,
  ],
  ['Start Time,End Time,Council District (Start),Council District (End)', '1,5'],
  ['created_at,finished_at,pickup_zip,dropoff_zip', '1,5'],
  ['Departure,Arrival,Departure station id,Return station id', '1,5'],
  ['start,end,Pickup Location,Drop Location', 'POINT (-73.995 40.705),POINT(-73.955 40.705)'],
  ['start,end,origin,destination', '"(40.705, -73.995)","40.705,-73.955"'],
  ['start,end,POLYLINE', '"[[-73.995,40.705],[-73.975,40.705],[-73.955,40.705]]"'],
  ['start,end,geometry', '"LINESTRING (-73.995 40.705, -73.975 40.705, -73.955 40.705)"'],
])('the ends are found in %s', async (header, ends) => {
  expect(await tripIn(csv(header, `${TIMES},${ends}`))).toMatchObject(TRIP);
});

test('ids or coordinates that are left blank give way to the others', async () => {
  const header = 'start,end,PULocationID,DOLocationID,start_lat,start_lon,end_lat,end_lon';
  const zonesFrom = async (header: string, ends: string): Promise<string> =>
    (await importZones({ files: [csv(header, `${TIMES},${ends}`)] })).report.zonesFrom;
  expect(await zonesFrom(header, `,,${DEGREES}`)).toBe('grid');
  expect(await zonesFrom(header.replace('PULocationID,DOLocationID', 'from,to'), '1,5,,,,')).toBe('ids');
});

test.each([
  'Tue Oct 22 2024 08:15:00 GMT-0500 (Central Daylight Time)',
  'Tue Oct 22 08:15:00 CDT 2024',
  '2024-10-22T08:15+02:00[Europe/Paris]',
  '22-OCT-24 08.15.00.000000 AM',
  '22OCT2024:08:15:00',
  '22.10.2024 8.15',
  '20241022081500',
])('%s is a time', async (start) => {
  expect(await tripIn(csv('start,from,to,minutes', `${start},1,5,12`))).toMatchObject(TRIP);
});

test.each(['0815', '815', '8.15', '08.15.00', '0.34375', '1899-12-30 08:15:00'])(
  'beside a date, %s is a time of day',
  async (time) => {
    expect(await tripIn(csv('date,time,from,to,minutes', `2024-10-22,${time},1,5,12`))).toMatchObject(TRIP);
  },
);

test.each([
  ['duration', '12 min', {}],
  ['duration', '0h 11m 60s', {}],
  ['duration', 'PT12M', {}],
  ['duration', '12:00', { durationUnit: 'minutes' }],
  ['duration', '0:12', { durationUnit: 'hours' }],
  ['duration_ms', '720000', {}],
])('a %s of %s is twelve minutes', async (name, cell, options) => {
  expect(await tripIn(csv(`start,from,to,${name}`, `${START},1,5,${cell}`), options)).toMatchObject(TRIP);
});

test.each([12, 720])('beside times cut to the hour, a duration of %i shows its own unit', async (duration) => {
  const rows = times(40, (at) => {
    const hour = 10 + (at % 4);
    return `2024-10-22 ${hour}:00,2024-10-22 ${hour + Number(at % 5 === 0)}:00,1,5,${duration}`;
  });
  expect(await tripIn(csv('start,end,from,to,duration', ...rows))).toMatchObject({ minutes: 12 });
});

test('units are taken from names and from cells', async () => {
  const read = (names: string, cells: string): Promise<object> =>
    tripIn(csv(`start,end,from,to,${names}`, `${TIMES},1,5,${cells}`));
  expect(await read('distance,fare_cents', '2500 m,1250')).toMatchObject({ km: 2.5, fare: 12.5 });
  expect(await read('MILEAGE,total_fare_amount,meter_fare_amount', '2,15,12')).toMatchObject({ km: 3.22, fare: 12 });
});

test("a column that TLC also has does not make another city's records New York's", async () => {
  const { report } = await importZones({ files: [csv('start,end,from,to,store_and_fwd_flag', `${TIMES},1,5,N`)] });
  expect(report.layouts).toMatchObject([{ name: 'Tabular', timeZone: undefined }]);
});

test('unreadable times are quoted, and fares that are all zero get their cure', async () => {
  await expect(tripIn(csv('start,from,to', 'noon,1,5', 'dusk,1,5'))).rejects.toThrow(/cannot read "noon" in "start"/);
  const free = csv('start,end,from,to,fare', `${TIMES},1,5,0`);
  await expect(tripIn(free)).rejects.toThrow(/--column fare= /);
  expect(await tripIn(free, { column: ['fare='] })).toMatchObject(TRIP);
});

test('an id is the same zone in any case and with its accents composed either way', async () => {
  const decomposed = 'Café'.normalize('NFD');
  const files = [csv('start,end,from,to', `${TIMES},Café,Docks`, `${TIMES},${decomposed},DOCKS`)];
  expect((await importZones({ files })).scenario.zones.map(({ id }) => id)).toEqual(['Café', 'Docks']);
  const { scenario, report } = await importZones({
    files,
    zones: csv('id,borough', `${decomposed},West`, 'docks,East'),
    travelTimes: csv('origin,destination,minutes', 'CAFÉ,Docks,7'),
  });
  expect([report.rowsKept, scenario.travel[0].minutes[0][1]]).toEqual([2, 7]);
});

test("a spreadsheet's error is a blank, and a travel time of zero is left to be learned", async () => {
  const file = csv('start,end,from,to,fare', `${TIMES},1,5,#DIV/0!`, `${TIMES},1,5,9`);
  for (const cell of ['#DIV/0!', '0']) {
    const travelTimes = csv('origin,destination,minutes', `1,5,${cell}`, '5,1,3');
    expect(await tripIn(file, { travelTimes })).toMatchObject({ ...TRIP, fare: 9 });
  }
  expect((await importZones({ files: [file] })).report.dropped).toEqual({});
});

test('a long file of dates without times is refused, as a short one is', async () => {
  const file = csv('date,from,to,km', ...Array(BATCH_ROWS + 1).fill('2024-10-22,1,5,2'));
  await expect(tripIn(file)).rejects.toThrow(/"date" has no time of day/);
});

test('a mistaken time zone, zone file or output is named, with its cure', async () => {
  const file = csv('start,end,from,to', `${TIMES},1,5`);
  await expect(tripIn(file, { timeZone: 'Europe/Madird' })).rejects.toThrow(/Did you mean "Europe\/Madrid"/);
  await expect(tripIn(file, { timeZone: 'new york' })).rejects.toThrow(/Did you mean "America\/New_York"/);
  await expect(tripIn(file, { zones: csv('id,name') })).rejects.toThrow(/zone file has no rows/);
  await expect(tripIn(file, { out: file, force: true })).rejects.toThrow(/one of the files to read/);
});

function parquet(columns: Record<string, [cell: unknown, type: object]>): string {
  const filename = path('t.parquet');
  const entries = Object.entries({ minutes: [12, { type: 'INT32' }], ...columns } as typeof columns);
  parquetWriteFile({
    filename,
    statistics: false,
    columnData: entries.map(([name, [cell]]) => ({ name, data: [cell], encoding: 'PLAIN' })),
    schema: [
      { name: 'root', num_children: entries.length },
      ...entries.map(([name, [, type]]) => ({ name, repetition_type: 'OPTIONAL', ...type })),
    ],
  });
  return filename;
}
const DAY = Date.UTC(2024, 9, 22) / 86_400_000;
const SECOND = 8 * 3600 + 15 * 60;

test.each([
  [SECOND * 1e3, { type: 'INT32', converted_type: 'TIME_MILLIS' }],
  [BigInt(SECOND * 1e6), { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' } }],
])("Parquet's dates, times of day and points are read: %s", async (time, type) => {
  const file = parquet({
    date: [DAY, { type: 'INT32', converted_type: 'DATE' }],
    time: [time, type],
    origin: ['POINT (-73.995 40.705)', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }],
    destination: [
      { type: 'Point', coordinates: [-73.955, 40.705] },
      { type: 'BYTE_ARRAY', logical_type: { type: 'GEOMETRY' } },
    ],
  });
  expect(await tripIn(file)).toMatchObject(TRIP);
});

test("Spark's INT96 timestamps are read", async () => {
  const stamp = Buffer.alloc(12);
  stamp.writeBigInt64LE(BigInt(SECOND * 1e9));
  stamp.writeInt32LE(DAY + 2_440_588, 8);
  const file = parquet({
    start: [new Uint8Array(stamp), { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 }],
    from: [1, { type: 'INT32' }],
    to: [5, { type: 'INT32' }],
  });
  // The writer has no INT96, so its twelve bytes are given that type in a new footer.
  const bytes = new Uint8Array(readFileSync(file));
  const metadata = parquetMetadata(bytes.buffer);
  Object.assign(metadata.schema[2], { type: 'INT96', type_length: undefined });
  metadata.row_groups[0].columns[1].meta_data.type = 'INT96';
  const footer = new ByteWriter();
  writeMetadata(footer, metadata);
  writeFileSync(file, Buffer.concat([bytes, new Uint8Array(footer.getBuffer()), Buffer.from('PAR1')]));
  expect(await tripIn(file)).toMatchObject(TRIP);
});

// Each is one synthetic trip, written by pyarrow or, the last, by DuckDB.
test.each(['int96-utc', 'int96-bare', 'int96-local', 'arrow-duration', 'interval'])(
  '%s.parquet starts at 08:15 in Singapore',
  async (name) => {
    const file = fileURLToPath(new URL(`parquet/${name}.parquet`, import.meta.url));
    expect(await tripIn(file, { timeZone: 'Asia/Singapore' })).toMatchObject(TRIP);
  },
);
