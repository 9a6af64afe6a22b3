import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fork, loadScenario, replay, resume, run } from '../../index.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { times } from '../../shared/collections.ts';
import { eventSchema } from '../../shared/domain/events.ts';
import { formatScenario } from '../../shared/scenario/file.ts';
import { SCENARIO_VERSION } from '../../shared/scenario/schema.ts';
import { FORMAT_VERSION } from '../../shared/store/run-file.ts';
import { TABLE_NAMES } from '../../shared/store/tables.ts';
import { tempFolder } from '../support/folders.ts';
import { expectColumnsAddUp } from '../support/invariants/columns.ts';
import { expectStagesInOrder } from '../support/invariants/stages.ts';
import { alter, emptyTables, query, tablesOf } from '../support/run-file.ts';

const fixture = (name) => join(PACKAGE_ROOT, 'test', 'fixtures', name);
const readJson = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));
const opened = ({ measures, ...row }) => ({ ...row, ...JSON.parse(measures ?? '{}') });
/** Version 0.3 and earlier counted in a measured row what had begun in the warm-up. A rebuild corrects these columns. */
const CORRECTED = {
  steps: /^served_by|^gave_up|_fares$|_km$|^mean_wait|_earnings$|_profit$|^bonuses|^energy_used/,
  zones: /^served_by|^mean_wait|^no_vehicle|^declined_by|^turned_down/,
};
const uncorrected = (table, row, { warmupSteps }) =>
  Object.fromEntries(
    Object.entries(row).filter(
      ([column]) => !(warmupSteps > 0 && row.step >= warmupSteps && CORRECTED[table]?.test(column)),
    ),
  );
const upTo = (newest) => times(newest, (index) => index + 1);
const RECORDED_RUNS = [...upTo(FORMAT_VERSION).map((version) => [`run-v${version}`, version]), ['run-v3-live', 3]];

function copyOf(name) {
  const file = join(tempFolder(), name);
  copyFileSync(fixture(name), file);
  return file;
}

/** As if the world had been killed after a step, before the projector had written anything. */
function cutAfter(file, step, tables = TABLE_NAMES) {
  const last = `SELECT seq FROM events WHERE type = 'StepEnded' AND step = ${step}`;
  alter(file, `DELETE FROM events WHERE seq > (${last}); ${tables.map((table) => `DELETE FROM ${table};`).join('')}`);
}

test.each(upTo(SCENARIO_VERSION))('a scenario of version %i opens and runs whole', async (version) => {
  const name = `scenario-v${version}.json`;
  const written = readJson(name);
  expect(written.version).toBe(version);
  expect(await run({ scenario: fixture(name), settings: { warmupSteps: 0 } })).toMatchObject({
    finished: true,
    steps: written.clock.durationMinutes / written.clock.stepMinutes,
    requests: written.demand.recorded.length,
    settings: { ...written.settings, warmupSteps: 0 },
  });
});

test('a scenario loses nothing in being read and written again', () => {
  const name = `scenario-v${SCENARIO_VERSION}.json`;
  expect(JSON.parse(formatScenario(loadScenario(fixture(name))))).toEqual(readJson(name));
});

test('every type of event is in a run file that has a record', () => {
  const rows = RECORDED_RUNS.flatMap(([name]) => query(copyOf(`${name}.db`), 'SELECT DISTINCT type FROM events'));
  const held = new Set(rows.map(({ type }) => type));
  const types = eventSchema.options.map(({ shape }) => shape.type.value);
  expect(types.filter((type) => !held.has(type))).toEqual([]);
});

test('the run of format 4 has a cancellation, a queued ride and a booking', () => {
  const { cancelled, queuedRides, bookedRides } = readJson('run-v4.json').result;
  expect(Math.min(cancelled, queuedRides, bookedRides)).toBeGreaterThan(0);
});

test.each(upTo(FORMAT_VERSION))('a run of format %i forks with stages, and the fork resumes', async (version) => {
  const settings = { controller: 'greedy', cancelAfterMinutes: 1, nextRideMinutes: 2, avKerbMinutes: 1 };
  const forked = await fork(copyOf(`run-v${version}.db`), { at: 2, settings, out: join(tempFolder(), 'fork.db') });
  expectColumnsAddUp(forked);
  expectStagesInOrder(forked);
  expect(query(forked.file, 'SELECT request FROM trips WHERE accepted_minute >= 2')).not.toEqual([]);
  cutAfter(forked.file, 4);
  expect((await resume(forked.file)).stateHash).toBe(forked.stateHash);
});

test.each(upTo(FORMAT_VERSION))('a run of format %i that stopped midway resumes in the newest', async (version) => {
  const file = copyOf(`run-v${version}.db`);
  const { rows } = readJson(`run-v${version}.json`);
  cutAfter(file, 4, Object.keys(rows));
  const controller = { name: 'fixture', decide: () => ({ assignments: [], moves: [] }) };
  const resumed = await resume(file, { controller });
  expect(resumed).toMatchObject({ finished: true, steps: rows.steps });
  expect(query(file, 'PRAGMA user_version')).toEqual([{ user_version: FORMAT_VERSION }]);
  expectColumnsAddUp(resumed);
  expect(await replay(file)).toEqual(resumed);
});

test('a fork of a released live twin repeats its input, swaps and fallbacks, and so ends with its hash', async () => {
  const forked = await fork(copyOf('run-v3-live.db'), { at: 1, out: join(tempFolder(), 'fork.db') });
  expect(forked.stateHash).toBe(readJson('run-v3-live.json').result.stateHash);
});

test.each(RECORDED_RUNS)('%s, of format %i, replays whole and rebuilds its tables', async (name, version) => {
  const file = copyOf(`${name}.db`);
  const { result, rows } = readJson(`${name}.json`);
  expect(query(file, 'PRAGMA user_version')).toEqual([{ user_version: version }]);
  const replayed = await replay(file);
  expect(replayed).toMatchObject({ ...result, finished: true });

  const stored = Object.keys(rows).map((table) => [table, query(file, `SELECT * FROM ${table} ORDER BY 1, 2`)]);
  await replay(file, { rebuild: true });
  emptyTables(file);
  await replay(file, { rebuild: true });
  const rebuilt = tablesOf(file);
  expectColumnsAddUp(replayed);
  // A later format may add measures and columns, but must keep these.
  for (const [table, kept] of stored) {
    expect(kept).toHaveLength(rows[table]);
    expect(rebuilt[table].map(opened)).toEqual(
      expect.arrayContaining(
        kept.map((row) => expect.objectContaining(uncorrected(table, opened(row), replayed.settings))),
      ),
    );
  }
});
