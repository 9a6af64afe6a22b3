import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reportPage } from '../../analysis/report/report.ts';
import { readHistories } from '../../analysis/report/run-history.ts';
import { formatResult } from '../../cli/result-table.ts';
import { run, sweep } from '../../index.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { pointTown } from '../support/lever-town.ts';

test("a report's headline says whose earnings change, and its vehicles include the added AVs", async () => {
  const folder = tempFolder();
  const scenario = writeJson(folder, 'town.json', pointTown());
  const [none, add] = [join(folder, 'none.db'), join(folder, 'add.db')];
  const settings = { fleet: 20, avShare: 0, controller: 'dispatch' };
  await run({ scenario, out: none, settings });
  await run({ scenario, out: add, settings: { ...settings, addedAvs: 7 } });
  const page = reportPage(readHistories([none, add]));
  expect(page).toMatch(/in add system earnings are .*profit is [\d.,]+% higher, .*total earnings are [\d.]+% lower/);
  expect(page).toMatch(/>27<\/td><td[^>]*>7 AVs added/);
});

test.each([true, false])('the printout and both reports tell whether fares are estimated: %s', async (estimated) => {
  const folder = tempFolder();
  const town = pointTown();
  const demand = { ...town.demand, faresEstimated: estimated };
  const scenario = writeJson(folder, 'town.json', { ...town, version: Math.max(3, town.version), demand });
  const [file, out] = [join(folder, 'run.db'), join(folder, 'study')];
  const result = await run({ scenario, out: file, settings: { controller: 'dispatch' } });
  expect(/Operator profit.*from estimated fares/.test(formatResult(result))).toBe(estimated);
  const study = writeJson(folder, 'study.json', { settings: { controller: 'dispatch' }, grid: { avShare: [0, 0.5] } });
  await sweep(study, { scenario, out, jobs: 1 });
  const studyPage = readFileSync(join(out, 'report.html'), 'utf8');
  expect(studyPage).toContain('system earnings change by');
  for (const page of [reportPage(readHistories([file])), studyPage]) {
    expect(page.includes('Fares are estimated')).toBe(estimated);
  }
});
