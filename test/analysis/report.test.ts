import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { escapeHtml } from '../../analysis/pages/html.ts';
import { fork, replay, report, run } from '../../index.ts';
import { measuresSchema } from '../../shared/protocol/measures.ts';
import { EventLog } from '../../shared/store/event-log.ts';
import { openForWriting } from '../../shared/store/run-file.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity } from '../support/line-city.ts';
import { pausedTwin } from '../support/live.ts';
import { emptyTables, runKept } from '../support/run-file.ts';

const busyLine = () => lineCity({ requestsPerHour: () => 30, settings: { fleet: 6, steps: 12 } });

async function pageOf(...files: string[]) {
  const { file } = await report(files, { out: join(tempFolder(), 'report.html') });
  return readFileSync(file, 'utf8');
}

test('every measure is on the page as replay gives it, with its difference from the first run', async () => {
  const { file } = await runKept({
    scenario: 'small',
    settings: { steps: 12, warmupSteps: 2, priceElasticity: 1, avKerbMinutes: 1 },
  });
  const [greedy, out] = ['greedy.db', 'report.html'].map((name) => join(tempFolder(), name));
  await fork(file, { at: 4, out: greedy, settings: { controller: 'greedy' } });
  emptyTables(greedy);
  const replays = [await replay(file), await replay(greedy)];
  expect((await cliJson(['report', file, greedy, '--out', out])).runs).toEqual(replays);

  const page = readFileSync(out, 'utf8');
  for (const [key, { description }] of Object.entries(measuresSchema.shape)) {
    const row = page.split('<tr>').findLast((each) => each.includes(`<small>${escapeHtml(description)}</small>`));
    const figures = [
      ...row.split('</tr>')[0].matchAll(/(?:"number">|<small>)([+−]?[\d,.]+|same)(?=[ <][^p]| points)/g),
    ];
    const [a, b] = replays.map((result) => result[key] * (row.includes('>%</td>') ? 100 : 1));
    const shown = figures.slice(-3).map(([, text]) => text.replaceAll(',', '').replace('−', '-').replace('same', '0'));
    [a, b, b - a].forEach((value, at) => {
      const halfDigit = 0.5001 * 10 ** -(shown[at].split('.')[1]?.length ?? 0);
      expect(Math.abs(Number(shown[at]) - value), key).toBeLessThan(halfDigit);
    });
  }
  expect(page).toMatch(/Settings that differ.*stackelberg → greedy.*Settings that all runs share/s);
  expect(page).toMatch(/>4<\/td><td class="text">Change<\/td><td class="text">controller: stackelberg → greedy/);
  expect(page).toMatch('is synthetic');
  expect(page.replace(/url\(data:font[^)]*\)/, '')).not.toMatch(/NaN|undefined|Infinity|\b(src|href)=|url\(/);
});

test('names stay text', async () => {
  const name = (what: string) => `<script>alert("${what}")</script>`;
  const scenario = { ...busyLine(), name: name('city'), currency: '<script>', synthetic: false };
  scenario.zones[0].name = name('zone');
  scenario.zones[1].id = '=1+1';
  const controller = { name: '<script>controller', decide: () => ({ assignments: [], moves: [] }) };
  const { file } = await runKept({ scenario, controller, out: join(tempFolder(), '<script>run.db') });
  const page = await pageOf(file, (await runKept({ scenario: busyLine() })).file);
  expect(page).not.toMatch('<script');
  for (const text of [name('city'), name('zone'), '=1+1', '<script>controller', '<script>run']) {
    expect(page).toContain(escapeHtml(text));
  }
  expect(page).toMatch('another currency');
  expect(await pageOf(file)).not.toMatch('synthetic');
});

test('a setting that is a list is not taken for a change', async () => {
  const page = await pageOf((await runKept({ scenario: busyLine(), settings: { avServiceArea: ['z0', 'z1'] } })).file);
  expect(page).toMatch('>z0,z1</td>');
});

test('a twin that has played no step gives a page that says so', async () => {
  const page = await pageOf((await pausedTwin({ scenario: busyLine() })).file);
  expect(page).toMatch('it has played 0 of 12 steps');
  expect(page).not.toMatch(/NaN|undefined|Infinity/);
});

test('it replaces a page only when forced, and a run file never', async () => {
  const [{ file }, out] = [await runKept({ scenario: busyLine() }), join(tempFolder(), 'report.html')];
  await report([file], { out });
  await expect(report([file], { out })).rejects.toThrow('--force');
  await report([file], { out, force: true });
  expectBadInput(await cli(['report', file, '--out', file, '--force']), 'would destroy the run file');
  await expect(report([file, out], { out: `${out}2` })).rejects.toThrow('not a mixfleet run file');
});

test('it writes to nothing but a file', async () => {
  const [{ file }, pipe] = [await runKept({ scenario: busyLine() }), join(tempFolder(), 'pipe')];
  execFileSync('mkfifo', [pipe]);
  for (const out of [pipe, '-']) await expect(report([file], { out, force: true })).rejects.toThrow('Only a file');
  await expect(run({ scenario: busyLine(), out: pipe, force: true })).rejects.toThrow('Only a file');
});

test('a service that came back is listed as a restart', async () => {
  const twin = await pausedTwin({ scenario: busyLine() });
  await twin.step();
  twin.abort();
  await twin.result.catch(() => {});
  const database = await openForWriting(twin.file);
  new EventLog(database).append(1, [
    { type: 'ServiceReturned', service: 'drivers' },
    { type: 'SettingsChanged', settings: { paused: false } },
  ]);
  database.close();
  expect(await pageOf(twin.file)).toMatch(/Restart<\/td><td class="text">the drivers service came back/);
});
