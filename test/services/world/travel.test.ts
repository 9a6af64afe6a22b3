import { expect, test } from 'vitest';
import { sum, times } from '../../../shared/collections.ts';
import { lineCity, matrix, request } from '../../support/line-city.ts';
import { scriptedController } from '../../support/models.ts';
import { query, runKept } from '../../support/run-file.ts';

test('a trip takes the time of the period in which it starts', async () => {
  const scenario = lineCity({ recorded: [request(1, 0, 1), request(2, 0, 1)], settings: { avShare: 1 } });
  scenario.travel.push({ ...scenario.travel[0], from: '08:02', minutes: matrix(3, () => 3) });
  const { file } = await runKept({ scenario, controller: 'greedy' });
  expect(query(file, 'SELECT pickup_step, dropoff_step FROM trips')).toEqual([
    { pickup_step: 1 + 1, dropoff_step: 1 + 1 + 5 },
    { pickup_step: 2 + 3, dropoff_step: 2 + 3 + 3 },
  ]);
});

test('noise changes when vehicles arrive, and the controller sees the expected time only', async () => {
  const fleet = 400;
  const sender = scriptedController({ 0: { moves: times(fleet, (vehicle) => ({ vehicle, to: 2 })) } });
  const seen = [];
  const { file } = await runKept({
    scenario: lineCity({ settings: { fleet, avShare: 1, travelTimeNoise: 0.2, horizonSteps: 12, steps: 2 } }),
    controller: {
      name: 'watcher',
      decide(observation, city) {
        seen.push(observation.arrivingAvs);
        return sender.decide(observation, city);
      },
    },
  });
  const steps = query(file, 'SELECT arrival_step FROM moves').map((move) => move.arrival_step);
  expect(sum(steps) / fleet).toBeCloseTo(10, 0);
  expect(Math.sqrt(sum(steps.map((each) => (each - 10) ** 2)) / fleet)).toBeCloseTo(2, 0);
  expect(seen[1][9]).toEqual([0, 0, fleet]);
});
