import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../../shared/collections.ts';
import { between, listOf, seeded, smallRun } from '../../support/arbitraries.ts';
import { expectReplayAgrees } from '../../support/invariants/log.ts';
import { expectMeasuresRecomputed } from '../../support/invariants/measures.ts';
import { expectRequestsAccountedFor } from '../../support/invariants/requests.ts';
import { expectVehiclesConserved } from '../../support/invariants/vehicles.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { query, runKept } from '../../support/run-file.ts';

const vehicle = between(-1, 15);
const script = listOf(
  16,
  fc.record({
    assignments: fc.array(fc.record({ vehicle, request: between(-1, 20) })),
    moves: fc.array(fc.record({ vehicle, to: between(-1, 5) }), { maxLength: 3 }),
  }),
);

test('whatever the orders, each is carried out or refused, and the world stays sound', async () => {
  const property = fc.asyncProperty(smallRun, script, script, async (options, forAvs, forHvs) => {
    const result = await runKept({
      ...options,
      controller: scriptedController(forAvs),
      drivers: scriptedDrivers(forHvs),
    });
    const given = [forAvs, forHvs].flatMap((orders) => orders.slice(0, result.steps));
    const [{ done }] = query(result.file, 'SELECT count(vehicle) + (SELECT count(*) FROM moves) AS done FROM trips');
    expect(done + result.refusedDecisions).toBe(sum(given.map((each) => each.assignments.length + each.moves.length)));
    expectVehiclesConserved(result);
    expectRequestsAccountedFor(result);
    expectMeasuresRecomputed(result);
    await expectReplayAgrees(result);
  });
  await fc.assert(property, seeded(15));
});
