import { copyFileSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../../index.ts';
import { checksumOf } from '../../shared/store/event-log.ts';
import { FORMAT_VERSION } from '../../shared/store/run-file.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { suiteFolder, tempFolder } from '../support/folders.ts';
import { alter, emptyTables, query, tablesOf } from '../support/run-file.ts';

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
