import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importAmod } from '../../index.ts';
import { cli, cliJson, expectBadInput } from '../support/cli.ts';
import { tempFolder, writeJson } from '../support/folders.ts';
import { query, runKept } from '../support/run-file.ts';

const trip = (time_stamp, demand, travel_time, price) => ({
  time_stamp,
  origin: 0,
  destination: 1,
  demand,
  travel_time,
  price,
});

/** Two zones. In the first two steps, rides from 0 to 1 take 2.5 and 3.5 steps. */
function town(folder) {
  writeJson(folder, 'calibrated_parameters.json', { town: { demand_ratio: 10, json_hr: 8, beta: 0.5, test_tstep: 2 } });
  return writeJson(folder, 'scenario_town.json', {
    nlat: 2,
    nlon: 1,
    demand: [trip(480, 3, 4, 20), trip(481, 1, 8, 40), trip(482, 1, 7, 30), trip(500, 5, 7, 30), trip(520, 1, 7, 30)],
    rebTime: [0, 1].map((origin) => ({ time_stamp: 8, origin, destination: 1 - origin, reb_time: 0.6 })),
    totalAcc: [{ hour: 8, acc: 7 }],
  });
}

test('rides and empty drives take their own times and a step more, and cost by the minute', async () => {
  const { scenario, report } = importAmod({ file: town(tempFolder()) });
  expect(report).toMatchObject({ rowsRead: 5, rowsKept: 4, dropped: { outsideEpisode: 1 }, requests: 100, fleet: 6 });
  expect(scenario.demand.mean[0].requestsPerHour[0][1]).toBe(1200);
  expect(scenario.travel.slice(0, 2).map(({ ride }) => ride.minutes[0][1])).toEqual([6, 10]);

  const greedy = await runKept({ scenario, controller: 'greedy' });
  expect(greedy).toMatchObject({ served: 3, systemEarnings: 3 * (25 - 0.5 * 4) });
  expect(query(greedy.file, 'SELECT DISTINCT dropoff_step FROM trips WHERE vehicle >= 0')).toEqual([
    { dropoff_step: 3 },
  ]);
  const planned = await runKept({ scenario });
  expect(query(planned.file, 'SELECT DISTINCT arrival_step - step AS steps, km FROM moves')).toEqual([
    { steps: 2, km: 2 },
  ]);
});

test('options override the calibration, and what is missing or misplaced is named', async () => {
  const folder = tempFolder();
  const [file, out] = [town(folder), join(folder, 'out.json')];
  const command = ['import', file, '--format', 'amod', '--out', out];
  expectBadInput(await cli([...command, '--hour', '3']), 'no demand from 03:00', 'one of: 8');
  expectBadInput(await cli([...command, '--date', '2024-10-22']), '--date does not apply');
  expectBadInput(await cli(['import', file, '--out', out]), '--format amod');
  expect(existsSync(out)).toBe(false);
  expect(await cliJson([...command, '--demand-ratio', '1'])).toMatchObject({ requests: 10, parameters: { hour: 8 } });
  writeJson(folder, 'calibrated_parameters.json', { town: { demand_ratio: 1, json_hr: 8 } });
  expect(() => importAmod({ file })).toThrow('Pass --cost-per-minute, --step-minutes.');
});
