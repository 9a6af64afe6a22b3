import { copyFileSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { replay, resume, run, serve } from '../../index.ts';
import { checksumOf } from '../../shared/store/event-log.ts';
import { FORMAT_VERSION } from '../../shared/store/run-file.ts';
import { cli, cliJson, expectBadInput, startCli } from '../support/cli.ts';
import { suiteFolder, tempFolder } from '../support/folders.ts';
import { pausedTwin } from '../support/live.ts';
import { alter, emptyTables, query, runKept, tablesOf } from '../support/run-file.ts';

const good = join(suiteFolder(), 'good.db');
beforeAll(async () => {
  await run({ scenario: 'small', controller: 'greedy', settings: { steps: 6, fleet: 100 }, out: good });
});

function copyOfGood() {
  const file = join(tempFolder(), 'run.db');
  copyFileSync(good, file);
  return file;
}

const IN_STEP_3 = "step = 3 AND type = 'RequestsReceived'";

/** Leaves the steps' hashes as the only thing that can tell. */
function mendChecksums(file) {
  let checksum = '';
  const updates = query(file, 'SELECT * FROM events ORDER BY seq').map((row) => {
    checksum = checksumOf(checksum, row);
    return `UPDATE events SET checksum = '${checksum}' WHERE seq = ${row.seq};`;
  });
  alter(file, `BEGIN; ${updates.join('')} COMMIT;`);
}

const HIGHER_FARES = "json((SELECT json_group_array(value + 10) FROM json_each(data, '$.requests.fare')))";
const raiseFares = (file) =>
  alter(file, `UPDATE events SET data = json_set(data, '$.requests.fare', ${HIGHER_FARES}) WHERE ${IN_STEP_3}`);

test.each([
  ['a changed event', raiseFares, /does not match its checksum. The last good step is 2/],
  [
    'a changed event with mended checksums',
    (file) => [raiseFares(file), mendChecksums(file)],
    /step 3 do not give its recorded hash. The last good step is 2/,
  ],
  [
    'a short column with mended checksums',
    (file) => {
      alter(file, `UPDATE events SET data = json_remove(data, '$.requests.pay[0]') WHERE ${IN_STEP_3}`);
      mendChecksums(file);
    },
    /was altered: the columns of requests differ in length. The last good step is 2/,
  ],
  ['a missing event', (file) => alter(file, `DELETE FROM events WHERE ${IN_STEP_3}`), /is missing.*good step is 2/],
  [
    'a log that ends inside a step',
    (file) => alter(file, `DELETE FROM events WHERE seq > (SELECT seq FROM events WHERE ${IN_STEP_3})`),
    /cut short.*good step is 2/,
  ],
  ['a log without its end', (file) => alter(file, "DELETE FROM events WHERE type = 'RunEnded'"), /cut short.*is 5/],
  ['half a file', (file) => truncateSync(file, statSync(file).size / 2), /cut short|damaged|malformed/],
  ['an empty file', (file) => truncateSync(file), /not a mixfleet run file/],
  ['a text file', (file) => writeFileSync(file, 'origin,destination\n'.repeat(50)), /not a mixfleet run file/],
  [
    "another program's database",
    (file) => [truncateSync(file), alter(file, 'CREATE TABLE events (name text)')],
    /not a mixfleet run file/,
  ],
  ['a newer format', (file) => alter(file, `PRAGMA user_version = ${FORMAT_VERSION + 1}`), /newer.*Upgrade mixfleet/],
])('replay refuses %s, and leaves it as it is', async (_, damage, message) => {
  const file = copyOfGood();
  damage(file);
  const before = readFileSync(file);
  expectBadInput(await cli(['replay', file, '--rebuild']), file, message);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test("SQL reads the log's columns", () => {
  const requests = query(
    good,
    `SELECT id.value AS request, data -> '$.requests.fare' ->> id.key AS fare
     FROM events, json_each(data, '$.requests.id') AS id WHERE events.type = 'RequestsReceived' ORDER BY 1`,
  );
  expect(requests.length).toBeGreaterThan(50);
  expect(requests).toEqual(query(good, 'SELECT request, fare FROM trips ORDER BY 1'));
});

test('replay needs no tables, and --rebuild brings them back', async () => {
  const file = copyOfGood();
  emptyTables(file);
  const [{ value: served }] = query(good, "SELECT value FROM measures WHERE name = 'served'");
  expect(await cliJson(['replay', file])).toMatchObject({ served });
  expect(tablesOf(file).trips).toEqual([]);
  await cliJson(['replay', file, '--rebuild']);
  expect(tablesOf(file)).toEqual(tablesOf(good));
});

test('the fare of a passenger who left at once is in no hash, and its checksum still tells', async () => {
  const { file } = await runKept({ scenario: 'small', controller: 'greedy', settings: { steps: 4, fleet: 2 } });
  const [{ request }] = query(file, "SELECT request FROM trips WHERE outcome = 'left' AND requested_step = 3");
  const [{ first }] = query(file, 'SELECT min(request) AS first FROM trips WHERE requested_step = 3');
  alter(file, `UPDATE events SET data = json_set(data, '$.requests.fare[${request - first}]', 1) WHERE ${IN_STEP_3}`);
  await expect(replay(file)).rejects.toThrow(/was altered.*The last good step is 2/);
  await expect(replay(file, { to: 2, rebuild: true })).rejects.toThrow('cannot stop at --to');
});

test.each([
  ['a changed event', raiseFares, /was altered.*The last good step is 2/],
  ['a shortened log', (file) => alter(file, 'DELETE FROM events WHERE step > 3'), /cut short.*good step is 3/],
  ['a file with no log', (file) => alter(file, 'DROP TABLE events'), /was altered.*No step is intact/],
])('serve refuses %s', async (_, damage, message) => {
  const file = copyOfGood();
  damage(file);
  await expect(serve([file])).rejects.toThrow(message);
});

async function stoppedLiveRun() {
  const twin = await pausedTwin({ scenario: 'small', controller: 'greedy', settings: { steps: 100_000, pace: 60 } });
  await twin.post('inputs', { type: 'request', id: 'mine', origin: 0, destination: 1 });
  for (let step = 0; step < 4; step++) await twin.step();
  twin.abort();
  await twin.result.catch(() => {});
  return twin.file;
}

test('dropped tables are named, and --rebuild makes them again with their indexes', async () => {
  const file = await stoppedLiveRun();
  const contents = () => ['inputs', 'trips'].map((table) => query(file, `SELECT * FROM ${table} ORDER BY 1`));
  const schema = () => query(file, 'SELECT name, sql FROM sqlite_schema ORDER BY name');
  await replay(file, { rebuild: true });
  const before = [contents(), schema()];
  expect(contents()[0]).toMatchObject([{ id: 'mine' }]);
  alter(file, 'DROP TABLE trips; DROP TABLE inputs');
  await expect(serve([file])).rejects.toThrow(/lacks tables: trips, inputs.*--rebuild/);
  await expect(resume(file)).rejects.toThrow(/lacks tables: trips, inputs.*--rebuild/);
  await replay(file, { rebuild: true });
  expect([contents(), schema()]).toEqual(before);
});

test('the command offered for a damaged live run carries it on, live and open-ended', async () => {
  const file = await stoppedLiveRun();
  expect((await cli(['replay', file])).stdout).toContain('4 steps of an open-ended run');
  raiseFares(file);
  const [, cure] = (await cli(['replay', file])).stderr.match(/mixfleet (fork .*)/);
  expect(cure).toContain('--pace 60');
  await startCli([...cure.split(' '), '--bus', 'memory'], { cwd: tempFolder() }).said(/^3 steps/m);
});
