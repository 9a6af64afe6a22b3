import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { loadScenario, run } from '../../index.ts';
import { times } from '../../shared/collections.ts';
import { tempFolder } from '../support/folders.ts';
import { cityOf } from '../support/line-city.ts';
import { eventsOf, runKept } from '../support/run-file.ts';
import { slowTest } from '../support/slow.ts';
import { importOnStreets } from '../support/street-town.ts';

slowTest("Python's drive is the world's, and on streets its guess", async () => {
  const folder = tempFolder();
  const file = join(folder, 'town.json');
  await importOnStreets(folder, { out: file });
  const streets = loadScenario(file);
  const open = { ...streets, streets: undefined, travel: streets.travel.map(({ onStreets, ...period }) => period) };
  // From no distance to far beyond the table's last row.
  const ends = times(12, (at) => [4.87 + 0.0002 * at ** 3, 52.361 + 0.001 * at]);
  const drivers = join(folder, 'mine.py');
  writeFileSync(
    drivers,
    `import mixfleet
class Mine(mixfleet.DriverModel):
  def accept(self, turn, city):
    ends = ${JSON.stringify(ends)}
    return {"assignments": [], "memo": [[city.drive(turn["step"], ends[0], end, by_av=av) for end in ends] for av in (False, True)]}`,
  );
  const settings = { avTravelTimeFactor: 1.4 };
  for (const scenario of [open, streets]) {
    const city = cityOf(scenario, settings);
    const result = await runKept({ scenario, drivers, settings, controller: 'greedy' });
    expect(result.steps).toBeGreaterThan(60);
    for (const { step, memo } of eventsOf(result.file, 'DriversAccepted')) {
      const expected = [city.roads(step), city.avRoads(step)].map((roads) =>
        ends.map((end) => {
          const { steps, km, isInReach } = (roads.guess ?? roads.drive)(ends[0], end);
          return [expect.closeTo(steps * city.stepMinutes, 9), expect.closeTo(km, 9), isInReach, scenario === streets];
        }),
      );
      expect(memo).toEqual(expected);
    }
  }
  await expect(run({ scenario: 'small', drivers })).rejects.toThrow(/city.drive needs coordinates.*city.minutes/);
});
