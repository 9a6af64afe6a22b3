import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { playAgainstDrivers } from '../../../services/controller/exact/response.ts';
import { solveGame } from '../../../services/controller/exact/solve.ts';
import { loadHighs, solveWithHighs } from '../../../services/controller/highs/solve.ts';
import { times } from '../../../shared/collections.ts';
import { bruteForce, tinyGame } from '../../support/brute-force.ts';
import { cli, expectBadInput } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { scorePlan } from '../../support/invariants/plan.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { extendedProblem } from '../../support/problems.ts';
import { runKept } from '../../support/run-file.ts';

const highs = await loadHighs();

test('on tiny cities it finds the value that brute force finds, which is often below that of obedient drivers', () => {
  let binding = 0;
  for (const [seed, game] of times(80, tinyGame).entries()) {
    const plan = solveGame(highs, game, { gap: 0, nodes: 1e6, wholeSteps: game.horizonSteps });
    expect(plan.objective, `game ${seed}`).toBeCloseTo(bruteForce(game), 3);
    expect(scorePlan(game, plan)).toBeCloseTo(plan.objective, 3);
    if (plan.objective < solveWithHighs(highs, game).objective - 0.01) binding++;
  }
  expect(binding).toBeGreaterThan(30);
});

test('with drift, patience and fractions its plan is feasible, and its bound holds every relaxed plan', () => {
  for (const given of times(150, extendedProblem).filter(({ demand }) => demand.length <= 20)) {
    const problem = { ...given, followerWeight: 0 };
    const plan = solveGame(highs, problem, { gap: 0.001, nodes: 20, wholeSteps: 0 });
    const played = playAgainstDrivers(problem, solveWithHighs(highs, given));
    const slack = 1e-4 * (1 + Math.abs(plan.objective));
    expect(Math.abs(scorePlan(problem, plan) - plan.objective)).toBeLessThan(slack);
    expect(Math.abs(scorePlan(problem, played) - played.objective)).toBeLessThan(slack);
    expect(played.objective).toBeLessThan(plan.bound + slack);
  }
});

test('it leaves the driver the request that a driver would take', async () => {
  const recorded = [
    { ...request(0, 0, 1, 20), pay: 16 },
    { ...request(0, 0, 1, 10), pay: 0 },
  ];
  const result = await runKept({ scenario: lineCity({ recorded }), controller: 'exact' });
  expect(result).toMatchObject({ servedByAvs: 1, servedByHvs: 1, refusedDecisions: 0 });
});

test('a run repeats exactly', async () => {
  const options = { scenario: 'small', controller: 'exact', settings: { steps: 2, horizonSteps: 4, fleet: 60 } };
  expect((await runKept(options)).stateHash).toBe((await runKept(options)).stateHash);
});

test('too large a city is refused before any file is written', async () => {
  const cwd = tempFolder();
  expectBadInput(await cli(['run', 'singapore', '--controller', 'exact', '--out', 'run.db'], { cwd }), 'too large');
  expect(readdirSync(cwd)).toEqual([]);
});
