import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportRun } from '../../../index.ts';
import { sum } from '../../../shared/collections.ts';
import { tempFolder } from '../../support/folders.ts';
import { expectColumnsAddUp } from '../../support/invariants/columns.ts';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { query, runKept } from '../../support/run-file.ts';

test.for([zoneTown, pointTown, streetTown])("with all levers, the tables' columns add up in %o", async (town) => {
  expectColumnsAddUp(await runKept({ scenario: town(), settings: { ...ALL_LEVERS, steps: 20, warmupSteps: 6 } }));
});

test('consumer surplus counts the waiting in steps that serve nobody', async () => {
  const settings = { fleet: 1, patienceMinutes: 5, priceElasticity: 1, controller: 'greedy' };
  const result = await runKept({ scenario: zoneTown(), settings });
  const idle = 'SELECT max(consumer_surplus) AS most FROM steps WHERE step > 5 AND served_by_avs + served_by_hvs = 0';
  expect(query(result.file, idle)[0].most).toBeLessThan(0);
  expectColumnsAddUp(result);
});

test.for([pointTown, streetTown])('exported paths hold every km of both fleets in %o', async (town) => {
  const result = await runKept({ scenario: town(), settings: { ...ALL_LEVERS, steps: 30, warmupSteps: 0 } });
  const out = join(tempFolder(), 'paths.geojson');
  await exportRun(result.file, { what: 'paths', out });
  const legs = JSON.parse(readFileSync(out, 'utf8')).features.map(({ properties }) => properties);
  const kmOf = (fleet) => sum(legs.filter((leg) => leg.fleet === fleet).map(({ km }) => km));
  const [{ av, hv }] = query(result.file, 'SELECT total(av_km) AS av, total(hv_km) AS hv FROM steps');
  expect(result.energyChargedKwh).toBeGreaterThan(0);
  expect(kmOf('av')).toBeCloseTo(av, 6);
  expect(kmOf('hv')).toBeCloseTo(hv, 6);
});
