import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatResult } from '../../cli/result-table.ts';
import { diff, report } from '../../index.ts';
import { tempFolder } from '../support/folders.ts';
import { lineCity, request } from '../support/line-city.ts';
import { scriptedController, scriptedDrivers } from '../support/models.ts';
import { runKept } from '../support/run-file.ts';

/** In half an hour the AV makes one ride and one move, and the driver nothing. */
const played = (avShare: number) =>
  runKept({
    scenario: lineCity({ recorded: [request(0, 0, 1)], settings: { avShare, steps: 30, warmupSteps: 0 } }),
    controller: scriptedController({
      0: { assignments: [{ vehicle: 0, request: 0 }] },
      6: { moves: [{ vehicle: 0, to: 2 }] },
    }),
    drivers: scriptedDrivers(),
  });

test('the printout sets the fleets side by side if there are AVs, with no wait for one that served nobody', async () => {
  const rows = formatResult(await played(0.5))
    .split('\n\n')
    .at(-2)
    .split('\n');
  expect(rows.map((row) => row.trim().split(/ {2,}/).slice(0, 3))).toEqual([
    ['AVs', 'drivers'],
    ['Time at work', '0.5', '0.5'],
    ['Utilisation', '16.7', '0.0'],
    ['Trips', '2.00', '0.00'],
    ['Mean wait', '1.0', '–'],
    ['Driving loaded', '2', '0'],
    ['Driving to pickups', '1', '0'],
    ['Driving unassigned', '2', '0'],
  ]);
  expect(formatResult(await played(0))).not.toContain('Time at work');
});

test('a diff and a report give no value for a fleet that is not there', async () => {
  const [mixed, human] = [(await played(0.5)).file, (await played(0)).file];
  expect((await diff(mixed, human)).measures).toMatchObject({
    avLoadedKm: { a: 2, b: null, change: null },
    hvHours: { a: 0.5, b: 1, change: 0.5 },
  });
  const page = readFileSync((await report([mixed, human], { out: join(tempFolder(), 'r.html') })).file, 'utf8');
  expect(page.match(/Utilisation, AVs.*?<\/tr>/)[0]).toMatch(/>16\.7<.*>–</);
});
