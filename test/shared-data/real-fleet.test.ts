import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importTrips, validate } from '../../index.ts';
import { RUNS_SLOW } from '../support/slow.ts';

const shared = (path) => join(import.meta.dirname, '../../../shared', path);
const isPresent = existsSync(shared('data/sf-2008'));
if (!isPresent) console.warn('Skipped validating the twins of real fleets: the data folder is absent.');

async function validated(path, options) {
  const { scenario, report } = await importTrips({ files: [shared(path)], ...options });
  const result = await validate({ scenario });
  return { ...result, report, by: Object.fromEntries(result.checks.map((check) => [check.name, check])) };
}

describe.runIf(isPresent && RUNS_SLOW)("San Francisco's cabs", { timeout: 180_000 }, () => {
  const day = (date, options = {}) => validated('data/sf-2008', { date, from: '00:00', to: '24:00', ...options });

  test.each(['2008-05-28', '2008-05-31'])('the twin of %s matches in all that the records support', async (date) => {
    const { checks } = await day(date);
    expect(checks.filter(({ outcome }) => outcome === 'match').map(({ name }) => name)).toEqual([
      ...['served', 'onShift', 'occupied', 'emptyKm'],
      ...['gap', 'hop', 'gapByPlace'],
    ]);
  });

  test('with the ids hidden, inferred shifts serve the trips', async () => {
    const { measures } = await day('2008-05-28', { column: ['vehicle='] });
    expect(measures.acceptanceRate).toBeGreaterThan(0.97);
  });
});

describe.runIf(isPresent && RUNS_SLOW)("apps' fleets", { timeout: 180_000 }, () => {
  const AUSTIN = 'data/austin-2017/rides_2017-03-15.csv.gz';
  const NEW_YORK = 'data/nyc-hvfhv/fhvhv_2020-05-01_00-03.csv.gz';

  test.each([
    [AUSTIN, { from: '10:00' }],
    [AUSTIN, { from: '13:00' }],
    [AUSTIN, { from: '17:00' }],
    [AUSTIN, { from: '17:00', column: ['vehicle=session'] }],
    [NEW_YORK, { from: '00:00' }],
    [NEW_YORK, { from: '00:00', zones: shared('data/zones/taxi_zones_small.geojson') }],
  ])('passengers wait as they did in %s, with %o', async (path, options) => {
    const { measures, by, matches } = await validated(path, options);
    expect(measures.acceptanceRate).toBeGreaterThanOrEqual(0.97);
    expect(by.waitSpread.error).toBeLessThanOrEqual(0.08);
    expect(by.waitByPlace.error).toBeLessThanOrEqual(0.2);
    expect(matches).toBe(true);
  });

  test('a small fleet that waits where it drops off passes its checks', async () => {
    const { by, matches } = await validated('cases/field/waiting-fleet.csv');
    expect([by.hop.outcome, by.wait.outcome, matches]).toEqual(['match', 'match', true]);
  });

  test('rides that were booked ahead are wanted at their scheduled times', async () => {
    const { by, report } = await validated('cases/field/booked-ahead.csv');
    expect(by.wait.records).toBeLessThanOrEqual(4);
    expect(report.rowsKept).toBe(40);
  });
});
