import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { sweep } from '../../index.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { pointTown } from '../support/lever-town.ts';

test("the study draws profit, waits and drivers' pay along the preference for AVs", async () => {
  const folder = tempFolder();
  const [scenario, out] = [writeJson(folder, 'town.json', pointTown()), join(folder, 'out')];
  const result = await sweep('examples/av-preference.yaml', { scenario, out, jobs: 1 });
  expect(result).toMatchObject({ performed: 18, warnings: [] });
  const plot = readFileSync(join(out, 'grid-1-measures.svg'), 'utf8');
  for (const label of ['Operator profit', 'Mean wait', 'Driver earnings', 'Minutes by which AVs are preferred']) {
    expect(plot).toContain(label);
  }
  const page = readFileSync(join(out, 'report.html'), 'utf8');
  expect(page).toMatch(/operator profit changes at best by \+.*hourly pay changes by −.*the mean wait changes by/);
  expect(page).toContain('40% by default');
  const rows = parse(readFileSync(join(out, 'summary.csv')), { columns: true, bom: true });
  const meanAt = (minutes, name) =>
    Number(rows.find((row) => row.avPreferenceMinutes === String(minutes) && row.measure === name).mean);
  expect(meanAt(5, 'operatorProfit')).toBeGreaterThan(meanAt(0, 'operatorProfit'));
  expect(meanAt(5, 'driverEarnings')).toBeLessThan(meanAt(0, 'driverEarnings'));
});
