import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { EXPORTED_TABLES } from '../../analysis/export/targets.ts';
import { exportRun } from '../../index.ts';
import { loggedSchema } from '../../shared/domain/events.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';
import { pausedTwin } from '../support/live.ts';
import { alter, emptyTables, query, runKept, tablesOf } from '../support/run-file.ts';

const busyLine = (settings = {}) =>
  lineCity({ requestsPerHour: () => 30, settings: { fleet: 6, steps: 12, ...settings } });
const linesOf = (file: string) => readFileSync(file, 'utf8').trim().split(/\r?\n/);
const parquetRows = async (file: string) => parquetReadObjects({ file: await asyncBufferFromFile(file) });
const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

test('Parquet and CSV hold the rows of the tables, even if those are empty, and the run file stays as it was', async () => {
  const { file } = await runKept({ scenario: 'small', settings: { steps: 12, stayProbability: 0.7, demandScale: 3 } });
  const tables = tablesOf(file);
  expect(new Set(tables.trips.map((trip) => trip.outcome))).toEqual(new Set(['served', 'left', 'waiting']));
  emptyTables(file);
  const [before, out] = [readFileSync(file), tempFolder()];
  await exportRun(file, { out, format: 'parquet' });
  await exportRun(file, { out, force: true });
  for (const table of EXPORTED_TABLES) {
    expect(sorted(await parquetRows(join(out, `${table}.parquet`))), table).toEqual(sorted(tables[table]));
    const [head, ...lines] = linesOf(join(out, `${table}.csv`));
    expect(head).toBe(Object.keys(tables[table][0]).join());
    expect(lines.sort()).toEqual(tables[table].map((row) => Object.values(row).join()).sort());
  }
  expect(readFileSync(file).equals(before)).toBe(true);

  const events = linesOf(join(out, 'events.jsonl')).map((line) => loggedSchema.parse(JSON.parse(line)));
  const stored = query(file, 'SELECT seq, step, type FROM events');
  expect(events.map(({ seq, step, event }) => ({ seq, step, type: event.type }))).toEqual(stored);
});

test('Parquet can have many groups of rows, or no row', async () => {
  const scenario = lineCity({ requestsPerHour: () => 50_000, settings: { controller: 'greedy', avShare: 1 } });
  const [{ file, requests }, out] = [await runKept({ scenario }), tempFolder()];
  await exportRun(file, { out, what: 'trips', format: 'parquet' });
  await exportRun(file, { out, what: 'moves', format: 'parquet' });
  const trips = join(out, 'trips.parquet');
  expect((await parquetMetadataAsync(await asyncBufferFromFile(trips))).row_groups.length).toBe(2);
  expect(new Set((await parquetRows(trips)).map((trip) => trip.request)).size).toBe(requests);
  expect(await parquetRows(join(out, 'moves.parquet'))).toEqual([]);
});

test('a ride is two timed lines: to the passenger, and with them', async () => {
  const scenario = lineCity({ recorded: [request(2, 1, 2)], settings: { fleet: 1, avShare: 1, controller: 'greedy' } });
  scenario.clock.date = '2024-10-22';
  scenario.zones = scenario.zones.map((zone, at) => ({ ...zone, longitude: 103 + at, latitude: 1.5 }));
  const [{ file }, out] = [await runKept({ scenario }), join(tempFolder(), 'drives.geojson')];
  await cliJson(['export', file, '--out', out]);
  const { type, name, features } = JSON.parse(readFileSync(out, 'utf8'));
  const at = (longitude: number, time: string) => [longitude, 1.5, 0, Date.parse(`2024-10-22T${time}Z`) / 1000];
  expect([type, name]).toEqual(['FeatureCollection', 'line (synthetic)']);
  expect(features).toMatchObject([
    {
      properties: { fleet: 'av', activity: 'pickup' },
      geometry: { coordinates: [at(103, '08:02'), at(103.5, '08:04:30'), at(104, '08:07')] },
    },
    {
      properties: { activity: 'ride' },
      geometry: { type: 'LineString', coordinates: [at(104, '08:07'), at(104.5, '08:09:30'), at(105, '08:12')] },
    },
  ]);
});

test('a running twin gives the steps that it has played, and plays on', async () => {
  const twin = await pausedTwin({ scenario: busyLine() });
  await twin.step();
  await twin.step();
  const { files, remarks } = await exportRun(twin.file, { out: join(tempFolder(), 'steps.csv') });
  expect(linesOf(files[0].file)).toHaveLength(3);
  expect(remarks.join()).toMatch('2 of 12 steps');
  await twin.step();
});

test('names stay text in a spreadsheet', async () => {
  const scenario = busyLine();
  scenario.zones[0] = { id: '=1+1', name: '<script>alert("a, b")</script>' };
  const controller = { name: '@SUM(A1)', decide: () => ({ assignments: [], moves: [] }) };
  const [{ file }, out] = [await runKept({ scenario, controller }), tempFolder()];
  await exportRun(file, { out });
  expect(linesOf(join(out, 'places.csv'))[1]).toBe(`0,'=1+1,"<script>alert(""a, b"")</script>",,`);
  expect(linesOf(join(out, 'steps.csv'))[1]).toMatch(",'@SUM(A1),");
  for (const table of ['trips', 'zones']) {
    expect(readFileSync(join(out, `${table}.csv`), 'utf8')).toMatch(",'=1+1,");
    expect(readFileSync(join(out, `${table}.csv`), 'utf8')).not.toMatch(',=');
  }
});

test('mistakes are refused with their cure', async () => {
  const [{ file }, cwd] = [await runKept({ scenario: busyLine() }), tempFolder()];
  const refused = (options: object) => expect(exportRun(file, { ...options, out: join(cwd, options.out) })).rejects;
  await refused({ what: 'events', out: 'e.csv' }).toThrow('as jsonl, not as csv');
  await refused({ out: 'all.csv' }).toThrow('Say what to write');
  await refused({ what: 'problem', out: 'p.json' }).toThrow('--step 0');
  await refused({ step: 12, out: 'p.json' }).toThrow('from 0 to 11');
  await refused({ what: 'trips', step: 1, out: 't.csv' }).toThrow('--step is for a problem');
  expectBadInput(await cli(['export', file, '--what', 'paths', '--out', 'p.geojson'], { cwd }), 'no coordinates');
  expectBadInput(await cli(['export', file, 'trps', '--out', 't.csv'], { cwd }), 'Did you mean "trips"');
  expect(readdirSync(cwd)).toEqual([]);
  symlinkSync(file, join(cwd, 'link.csv'));
  await refused({ what: 'trips', out: 'link.csv', force: true }).toThrow('would destroy the run file');
  await refused({ what: 'trips', out: 'link.csv/below.csv' }).toThrow('Cannot make the folder');
  const { remarks } = await exportRun(file, { out: join(cwd, 'all') });
  expect([remarks.join(), existsSync(join(cwd, 'all/paths.geojson'))]).toEqual([
    expect.stringMatching('no paths'),
    false,
  ]);
  await refused({ out: 'all' }).toThrow('--force');
});

test('a full disk or a damaged log leaves what was there', async () => {
  const [{ file }, out] = [await runKept({ scenario: 'small', settings: { steps: 10 } }), tempFolder()];
  writeFileSync(join(out, 'trips.csv'), 'earlier');
  if (process.platform === 'linux') {
    const full = await cli(['export', file, '--out', out, '--force'], { through: ['prlimit', '--fsize=20000'] });
    expect([full.code, full.stderr]).toEqual([1, expect.stringMatching(/^error: Cannot write .*room on its disk/)]);
  }
  alter(file, "DELETE FROM events WHERE step = 8 AND type = 'RequestsReceived'");
  await expect(exportRun(file, { out, force: true })).rejects.toThrow('The last good step is 7');
  expect(readdirSync(out)).toEqual(['trips.csv']);
  expect(linesOf(join(out, 'trips.csv'))).toEqual(['earlier']);
});
