import { rmSync } from 'node:fs';
import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import type { ImportReport } from '../importer/import-trips.ts';
import { parsers } from '../importer/read/parquet-pages.ts';
import { roundTo, sum, times } from '../shared/collections.ts';
import { keyedRandom } from '../shared/random.ts';
import { scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

const ROWS = Number(process.env.MIXFLEET_BENCH_ROWS ?? 20_000_000);
const DAYS = 30;
const ZONES = 260;
const ZONES_ACROSS = 16;

/** A synthetic month in the form and size of TLC's high-volume records, against just decoding it. */
export default async function importMonth(report: Report): Promise<void> {
  const path = scratchPath('fhvhv.parquet');
  await writeMonth(path);
  const out = scratchPath('fhvhv.json');
  const { result, seconds, peakMiB } = await mixfleet<ImportReport>('import', path, '--no-fit', '--out', out);
  const decoding = await secondsToDecode(path, Object.values(result.layouts[0].columns));
  rmSync(path);
  report.note(`Decoding the columns used, ${ROWS.toLocaleString('en-US')} rows`, decoding, 's');
  report.note('The whole import command', seconds, 's');
  report.atMost('Import against decoding', seconds / decoding, 2, 'times');
  report.atMost('Peak memory of the import', peakMiB, 1024, 'MiB');
  report.holds('Rows kept and dropped add up', result.rowsKept + sum(Object.values(result.dropped)) === ROWS);
}

/** With the importer's own timestamp parsers, as the library's Date objects would slow the baseline. */
async function secondsToDecode(path: string, columns: string[]): Promise<number> {
  const started = performance.now();
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  let rowEnd = 0;
  for (const group of metadata.row_groups) {
    const rowStart = rowEnd;
    rowEnd += Number(group.num_rows);
    await parquetRead({ file, metadata, compressors, parsers, columns, rowStart, rowEnd, onChunk: () => {} });
  }
  return (performance.now() - started) / 1000;
}

const TIME = { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' } } as const;
const TYPES = {
  request_datetime: TIME,
  pickup_datetime: TIME,
  PULocationID: { type: 'INT32' },
  DOLocationID: { type: 'INT32' },
  trip_miles: { type: 'DOUBLE' },
  trip_time: { type: 'INT64' },
  base_passenger_fare: { type: 'DOUBLE' },
  driver_pay: { type: 'DOUBLE' },
} as const;

/** A row group for each day. Columns that the import would not read are left out, to save the time of writing them. */
async function writeMonth(path: string): Promise<void> {
  const names = Object.keys(TYPES);
  const schema = [
    { name: 'root', num_children: names.length },
    ...Object.entries(TYPES).map(([name, type]) => ({ name, repetition_type: 'OPTIONAL' as const, ...type })),
  ];
  const writer = new ParquetWriter({ writer: fileWriter(path), schema, statistics: false });
  for (let day = 0; day < DAYS; day++) {
    const rows = Math.floor((ROWS * (day + 1)) / DAYS) - Math.floor((ROWS * day) / DAYS);
    const columnData = dayOfTrips(day, rows).map((data, column) => ({ name: names[column], data }));
    await writer.write({ columnData, rowGroupSize: rows });
  }
  await writer.finish();
}

/** The columns, in the order of `TYPES`. Most trips are short, on a grid of zones a mile apart. */
function dayOfTrips(day: number, rows: number): (number[] | bigint[])[] {
  const random = keyedRandom(1, day, 'synthetic trips');
  const midnight = Date.UTC(2024, 8, 1 + day) / 1000;
  const microseconds = (second: number): bigint => BigInt(second * 1e6);
  const requested = times(rows, (row) => midnight + Math.floor((86_400 * row) / rows));
  const origins = times(rows, (row) => Math.floor(ZONES * random(row, 0)));
  const destinations = origins.map((zone, row) => (zone + Math.floor(ZONES * random(row, 1) ** 3)) % ZONES);
  const miles = origins.map((from, row) => {
    const to = destinations[row];
    const across = Math.abs((from % ZONES_ACROSS) - (to % ZONES_ACROSS));
    const along = Math.abs(Math.floor(from / ZONES_ACROSS) - Math.floor(to / ZONES_ACROSS));
    return roundTo(0.4 + across + along + random(row, 2), 2);
  });
  const seconds = miles.map((each, row) => Math.round(120 + each * (120 + 120 * random(row, 3))));
  const fares = miles.map((each, row) => roundTo(4 + 1.5 * each + seconds[row] / 100, 2));
  return [
    requested.map(microseconds),
    requested.map((second, row) => microseconds(second + Math.floor(600 * random(row, 4)))),
    origins.map((zone) => zone + 1),
    destinations.map((zone) => zone + 1),
    miles,
    seconds.map(BigInt),
    fares,
    fares.map((fare) => roundTo(0.72 * fare, 2)),
  ];
}
