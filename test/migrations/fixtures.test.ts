import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario, replay, run } from '../../index.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { times } from '../../shared/collections.ts';
import { formatScenario } from '../../shared/scenario/file.ts';
import { SCENARIO_VERSION } from '../../shared/scenario/schema.ts';
import { FORMAT_VERSION } from '../../shared/store/run-file.ts';
import { tempFolder } from '../support/folders.ts';
import { expectColumnsAddUp } from '../support/invariants/columns.ts';
import { emptyTables, query, tablesOf } from '../support/run-file.ts';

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

test.each(upTo(FORMAT_VERSION))('a run file of format %i replays whole, and rebuilds its tables', async (version) => {
  const file = join(tempFolder(), 'run.db');
  copyFileSync(fixture(`run-v${version}.db`), file);
  const { result, rows } = readJson(`run-v${version}.json`);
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
