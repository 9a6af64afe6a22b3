import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { distanceBetween } from '../../analysis/validation/scores.ts';
import { waitChecks, waitsByPlaceOf } from '../../analysis/validation/wait-checks.ts';
import { importTrips, report, run, type Scenario, validate } from '../../index.ts';
import { times } from '../../shared/collections.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { suiteFolder, tempFolder, writeJson } from '../support/folders.ts';
import { lineCity, matrix, request } from '../support/line-city.ts';
import { placedTown, ride } from '../support/placed-town.ts';
import { runKept } from '../support/run-file.ts';
import { fleetTrips, WINDOW, writeCsv } from '../support/synthetic-fleet.ts';

const files = [writeCsv(join(suiteFolder(), 'trips.csv'), fleetTrips())];
const byName = ({ checks }) => Object.fromEntries(checks.map((check) => [check.name, check]));
let scenario: Scenario;
beforeAll(async () => {
  ({ scenario } = await importTrips({ files, ...WINDOW, from: '07:00', to: '12:00', name: '<b>Town</b>' }));
});

test('the distance between two samples is the largest gap between their distributions', () => {
  expect(distanceBetween([1, 2, 3, 4], [4, 3, 2, 1])).toBe(0);
  expect(distanceBetween([1, 2, 3, 4], [3, 4, 5, 6])).toBe(0.5);
  expect(distanceBetween([1, 1, 1, 9], [1, 9])).toBe(0.25);
});

test('it checks the very run that run gives with no AVs, and says what each check is worth', async () => {
  const result = await validate({ scenario });
  expect(await run({ scenario, settings: { avShare: 0 } })).toMatchObject({
    stateHash: result.stateHash,
    ...result.measures,
  });
  expect(byName(result)).toMatchObject({
    served: { outcome: 'match', independent: false },
    onShift: { outcome: 'match', independent: false },
    emptyKm: { outcome: 'match', independent: true, records: expect.closeTo(0.48, 1) },
    gap: { independent: true, error: expect.any(Number) },
    wait: { outcome: 'unsupported', remark: expect.stringMatching(/no request times/) },
  });
});

test('a twin with three times the fleet misses its records', async () => {
  const result = await validate({ scenario, settings: { fleet: 3 * scenario.settings.fleet } });
  expect(result.matches).toBe(false);
  for (const name of ['onShift', 'occupied', 'gap']) expect(byName(result)[name].outcome, name).toBe('miss');
});

test('a pricer is not passed off as checked', async () => {
  const { settings, warnings } = await validate({ scenario, settings: { pricer: 'surge' } });
  expect([settings.pricer, warnings]).toEqual(['fixed', [expect.stringContaining('says nothing of surge')]]);
});

test('recorded waits are held against those of the twin', async () => {
  const recorded = [ride(0, 1.5, 3, { actual: { waitMinutes: 8 } })];
  const { wait } = byName(await validate({ scenario: placedTown([0.5], { recorded }) }));
  expect(wait).toMatchObject({ records: 8, twin: 2, error: 0.75, outcome: 'miss' });
});

/** The errors of 400 waits, in two places and two hours. */
function waitsAgainst(recordedWaits, twinWaits) {
  const sideOf = (waitOf) => ({
    trips: times(400, (at) => ({ origin: at % 2, requestMinute: at < 200 ? 10 : 70, waitMinutes: waitOf(at) })),
    cancelledShare: null,
  });
  const [town, sides] = [lineCity(), { records: sideOf(recordedWaits), twin: sideOf(twinWaits) }];
  return Object.fromEntries(
    waitChecks(town, sides, waitsByPlaceOf(town, sides)).map(({ name, error }) => [name, error]),
  );
}

test('errors that cancel in the mean wait show in its distribution, by place and by hour', () => {
  const even = () => 6;
  expect(waitsAgainst(even, (at) => (at % 2 ? 3 : 9))).toMatchObject({
    wait: 0,
    waitSpread: 0.5,
    waitByPlace: 0.5,
    waitByHour: 0,
  });
  expect(waitsAgainst(even, (at) => (at < 200 ? 3 : 9))).toMatchObject({ wait: 0, waitByPlace: 0, waitByHour: 0.5 });
});

test('one near miss reads as a twin that is close, and says what to try; a wider one as a twin that is wrong', async () => {
  const checked = async (waitMinutes) => {
    const town = placedTown([0.5], { recorded: [ride(0, 1.5, 3, { actual: { waitMinutes } })] });
    const file = writeJson(tempFolder(), 'town.json', { ...town, synthetic: false });
    const result = await validate({ scenario: file, save: true });
    return { ...result, wait: byName(result).wait, warnings: (await run({ scenario: file })).warnings };
  };
  expect(await checked(2.8)).toMatchObject({
    matches: false,
    isClose: true,
    verdict: expect.stringContaining('is close to its records'),
    wait: { outcome: 'miss', isNear: true, advice: expect.stringContaining('Import') },
    warnings: [],
  });
  expect(await checked(4)).toMatchObject({
    isClose: false,
    verdict: expect.stringContaining('may mislead'),
    warnings: [expect.stringContaining('misses its records')],
  });
});

test('the command prints a table, and writes one page in which names stay text', async () => {
  const folder = tempFolder();
  const [file, out] = [writeJson(folder, 'town.json', scenario), join(folder, 'town.html')];
  const { code, stdout } = await cli(['validate', file, '--out', out]);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Trips served .* matches +not independent/)]);
  const page = readFileSync(out, 'utf8');
  expect(page).toMatch(/<svg/);
  expect(page).not.toMatch(/<b>Town|<script|NaN|undefined/);
  expectBadInput(await cli(['validate', file, '--out', out]), '--force');
  expectBadInput(await cli(['validate', file, '--out', file, '--force']), 'is the scenario');
  expectBadInput(await cli(['validate', 'small']), 'no recorded trips');
});

test('runs, reports and sweeps warn of a scenario that was never checked, and then of its misses', async () => {
  const folder = tempFolder();
  const zones = (await importTrips({ files, ...WINDOW, fit: false })).scenario;
  const file = writeJson(folder, 'zones.json', { ...zones, settings: { ...zones.settings, fleet: 3, steps: 30 } });
  const kept = await runKept({ scenario: file, controller: 'greedy' });
  expect(kept.warnings).toContainEqual(expect.stringMatching(/never checked.*mixfleet validate/));
  await report([kept.file], { out: join(folder, 'report.html') });
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('never checked');

  expect(await cliJson(['validate', file, '--save'])).toMatchObject({ matches: false });
  expect((await cli(['run', file, '--bus', 'memory'])).stderr).toMatch(/misses its records.*trips served/);
  const study = writeJson(folder, 'study.json', { scenario: file, grid: { avShare: [0, 0.5] } });
  expect((await cli(['sweep', study, '--jobs', '1', '--out', join(folder, 'study')])).stderr).toContain(
    'misses its records',
  );
  expect(readFileSync(join(folder, 'study', 'report.html'), 'utf8')).toContain('misses its records');
});

test('a check holds for the scenario and the settings that were checked, and for no others', async () => {
  const town = { ...placedTown([1], { recorded: [ride(0, 1, 3)] }), synthetic: false };
  const file = writeJson(tempFolder(), 'town.json', town);
  await validate({ scenario: file, save: true });
  const checked = JSON.parse(readFileSync(file, 'utf8'));
  const warnings = async (city, settings) => (await run({ scenario: city, settings })).warnings;
  expect(await warnings(checked, { avShare: 1, seed: 5 })).toEqual([]);
  expect(await warnings(checked, { fleet: 2 })).toEqual([expect.stringMatching(/only with fleet=1/)]);
  checked.demand.recorded[0].fare = 11;
  expect(await warnings(checked)).toEqual([expect.stringMatching(/has changed since/)]);
});

test('a run says when maxPickupKm rules out what maxPickupMinutes allows', async () => {
  const far = lineCity({ recorded: [request(0, 1, 0, 99)], settings: { maxPickupMinutes: 30 } });
  far.travel[0].distanceKm = matrix(3, (from, to) => 15 * Math.abs(from - to));
  expect((await run({ scenario: far })).warnings).toEqual([expect.stringContaining('maxPickupKm (10)')]);
  expect(await run({ scenario: far, settings: { maxPickupKm: 30 } })).toMatchObject({ served: 1, warnings: [] });
});
