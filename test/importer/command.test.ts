import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readScenarioFile } from '../../shared/scenario/file.ts';
import { many, scratch, trip, writeTrips, writeZones } from './fixtures.ts';

const path = scratch();
// New York's clocks skipped this half hour, so reading it as local time there would move it.
const trips = writeTrips(path('t.parquet'), [...many(5, { start: '2024-03-10T02:30:00' }), trip({ fare: -1 })]);
const zones = writeZones(path('zones.geojson'));

function mixfleetImport(flags, TZ = 'UTC') {
  const command = ['--import', 'tsx', 'cli/main.ts', 'import', trips, '--zones', zones, ...flags];
  return spawnSync(process.execPath, command, { encoding: 'utf8', env: { ...process.env, TZ } });
}

test('import writes the same scenario in any time zone, and replaces one only when forced', { timeout: 60_000 }, () => {
  const out = path('town.json');
  const first = mixfleetImport(['--out', out, '--json'], 'America/New_York');
  expect(JSON.parse(first.stdout)).toMatchObject({
    rowsRead: 6,
    rowsKept: 5,
    dropped: { noFare: 1 },
    zones: 2,
    requests: 5,
  });
  expect(readScenarioFile(out).clock).toMatchObject({ date: '2024-03-10', start: '02:00' });
  const written = readFileSync(out, 'utf8');

  const refused = mixfleetImport(['--out', out, '--fleet', '9']);
  expect(refused).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^error: .*--force[^\n]*\n$/) });
  expect(readFileSync(out, 'utf8')).toBe(written);

  const forced = mixfleetImport(['--out', out, '--force'], 'Pacific/Kiritimati');
  expect(forced.stdout).toMatch(/dropped +1 +a zero or negative fare/);
  expect(forced.stdout).toMatch(/costPerKm +0.31/);
  expect(readFileSync(out, 'utf8')).toBe(written);
});
