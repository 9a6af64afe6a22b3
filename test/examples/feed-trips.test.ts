import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { importTrips } from '../../index.ts';
import { many, scratch, writeTrips, writeZones } from '../importer/fixtures.ts';
import { pausedTwin } from '../support/live.ts';
import { query } from '../support/run-file.ts';

const path = scratch();

test('the example feeds a trip file in as the clock reaches each trip', async () => {
  const records = [...many(3, { start: '2024-10-22T08:00:10' }), ...many(2, { start: '2024-10-22T08:02:00' })];
  const [trips, zones] = [writeTrips(path('trips.parquet'), records), writeZones(path('zones.geojson'))];
  const { scenario } = await importTrips({ files: [trips], zones });
  const twin = await pausedTwin({ scenario, settings: { demand: 'live' } });
  const feeding = promisify(execFile)(process.execPath, [
    '--import',
    'tsx',
    'examples/feed-trips.ts',
    twin.base,
    trips,
    zones,
  ]);
  await twin.step();
  await twin.step();
  expect((await feeding).stdout).toContain('Every trip was sent.');
  await twin.control({ action: 'stop' });
  expect((await twin.result).requests).toBe(5);
  expect(query(twin.file, "SELECT step FROM inputs WHERE id IN ('trip-3', 'trip-4')")).toEqual([
    { step: 2 },
    { step: 2 },
  ]);
});
