import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { replay, run } from '../../../index.ts';
import { times } from '../../../shared/collections.ts';
import { DamagedRun, foldLog } from '../../../shared/store/fold-log.ts';
import { openForRescue } from '../../../shared/store/run-file.ts';
import { salvageRows } from '../../../shared/store/salvage.ts';
import { cli, cliJson, expectBadInput } from '../../support/cli.ts';
import { suiteFolder, tempFolder } from '../../support/folders.ts';
import { seeded } from '../../support/kills.ts';
import { alter, query } from '../../support/run-file.ts';

const STEPS = 20;
const good = join(suiteFolder(), 'good.db');
let bytes: Buffer;
let hashes: string[];
beforeAll(async () => {
  await run({
    scenario: 'small',
    controller: 'greedy',
    settings: { steps: STEPS, fleet: 600, demandScale: 10 },
    out: good,
  });
  bytes = readFileSync(good);
  hashes = query(good, "SELECT data ->> 'stateHash' AS hash FROM events WHERE type = 'StepEnded'").map(
    ({ hash }) => hash,
  );
});

function cutAt(length) {
  const file = join(tempFolder(), 'run.db');
  writeFileSync(file, bytes.subarray(0, length));
  return file;
}

test('reading pages directly finds the rows that SQLite does', () => {
  const rows = [...salvageRows(good)].sort((a, b) => a.seq - b.seq);
  expect(rows).toEqual(query(good, 'SELECT * FROM events ORDER BY seq'));
});

test('a file cut at any byte is named so, and its good steps can be read', async () => {
  const random = seeded(1);
  const edges = [1, 15, 50, 99, 100, 4095, 4096, 8192, bytes.length - 4096, bytes.length - 1];
  const lengths = [...edges, ...times(100, () => 1 + Math.floor(random() * (bytes.length - 1)))].sort((a, b) => a - b);
  const found = [];
  for (const length of lengths) {
    const file = cutAt(length);
    const error = await replay(file).catch((thrown) => thrown);
    expect(error, `${length} bytes`).toBeInstanceOf(DamagedRun);
    expect(error.message).toContain(`${file} is cut short`);
    found.push(error.goodSteps);
    if (error.goodSteps === 0) continue;
    const database = openForRescue(file);
    expect(foldLog(database, { untilStep: error.goodSteps }).stateHash).toBe(hashes[error.goodSteps - 1]);
    database.close();
  }
  expect(new Set(found).size).toBeGreaterThan(STEPS / 2);
  expect(found.at(-1)).toBeGreaterThanOrEqual(STEPS - 2);
});

test('the fork that the message offers ends as the whole run did, and the cut file is left alone', async () => {
  const length = Math.floor(bytes.length * 0.7);
  const [file, out] = [cutAt(length), join(tempFolder(), 'new.db')];
  const refusal = await cli(['resume', file, '--bus', 'memory']);
  expectBadInput(refusal, /cut short.*last good step is \d+/);
  const [, at] = refusal.stderr.match(/mixfleet fork \S+ --at (\d+)/);
  expect(await cliJson(['fork', file, '--at', at, '--out', out, '--bus', 'memory'])).toMatchObject({
    stateHash: hashes.at(-1),
  });
  expect(readFileSync(file).equals(bytes.subarray(0, length))).toBe(true);
});

test('a log that has lost whole steps is told from an unfinished one', async () => {
  const file = cutAt(bytes.length);
  alter(file, 'DELETE FROM events WHERE step >= 12');
  await expect(replay(file)).rejects.toThrow(/cut short.*last good step is 11/);
});
