import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { stackelberg } from '../../../services/controller/mpc.ts';
import { situationOf } from '../../../services/controller/planning/from-observation.ts';
import { lineCity, matrix } from '../../support/line-city.ts';

const EARLY = [
  [0, 0.2, 0.05],
  [0.1, 0, 0],
  [0, 0.3, 0],
];
const LATE = matrix(3, (from, to) => EARLY[to][from]);

test('the planned P approaches the true one that drivers do not declare, and follows a change', async () => {
  const truthAt = (step) => (step < 60 ? EARLY : LATE);
  const drivers = {
    name: 'secretive',
    accept: () => ({ assignments: [] }),
    reposition: ({ step, idleHvs }, city) => {
      const random = city.random(step, 'test');
      const moves = idleHvs.flatMap((ids, from) =>
        ids.flatMap((vehicle) => {
          let left = random(vehicle);
          const to = truthAt(step)[from].findIndex((chance) => {
            left -= chance;
            return left < 0;
          });
          return to < 0 ? [] : [{ vehicle, to }];
        }),
      );
      return { moves };
    },
  };
  const errors = [];
  const controller = {
    name: 'watched',
    decide(observation, city) {
      const planned = matrix(3, () => 0);
      for (const { from, to, probability } of situationOf(observation, city, 6).problem.hvMoves) {
        planned[from][to] = probability;
      }
      const truth = truthAt(observation.step);
      errors.push(Math.max(...matrix(3, (from, to) => Math.abs(planned[from][to] - truth[from][to])).flat()));
      return stackelberg.decide(observation, city);
    },
  };
  await run({ scenario: lineCity(), drivers, controller, settings: { fleet: 1500, avShare: 0.01, steps: 200 } });
  expect(errors[0]).toBeGreaterThan(0.15);
  expect(errors[59]).toBeLessThan(0.02);
  expect(errors[60]).toBeGreaterThan(0.15);
  expect(errors[199]).toBeLessThan(0.02);
});
