import fc from 'fast-check';
import { expect, test } from 'vitest';
import { foldEvent } from '../../../shared/domain/evolve.ts';
import { copyState, IDLE } from '../../../shared/domain/state.ts';
import { between, listOf, seeded } from '../../support/arbitraries.ts';
import { disagreementsIn, expectItinerariesAgree } from '../../support/invariants/itineraries.ts';
import { ALL_LEVERS, pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { pausedTwin } from '../../support/live.ts';
import { eventsOf, logOf, runKept } from '../../support/run-file.ts';
import { RUNS_SLOW } from '../../support/slow.ts';

const STEPS = 12;
const SETTINGS = { ...ALL_LEVERS, controller: 'baseline', fleet: 12, steps: STEPS, startCharge: 0.4 };
/** By step. Vehicles change kind, retire, return and join, some of them under way or at a depot. */
const SWAPS = {
  3: { avShare: 0.1, addedAvs: 0 },
  5: { fleet: 8, controller: 'greedy' },
  7: { fleet: 14, avShare: 0.8, addedAvs: 3 },
  9: { contractorShare: 1, kwhPerKm: 0.1 },
};

function inputsIn({ zones }) {
  const vehicle = between(0, 11);
  const places = zones.flatMap(({ id, longitude, latitude }) => (longitude ? [id, { longitude, latitude }] : [id]));
  const position = fc.record({ type: fc.constant('position'), vehicle, place: fc.constantFrom(...places) });
  const shift = fc.record({ type: fc.constant('shift'), vehicle, onShift: fc.boolean() });
  return listOf(STEPS, listOf(4, fc.oneof({ arbitrary: position, weight: 3 }, shift)));
}

test.each([
  ['zones', zoneTown],
  ['points', pointTown],
  ['streets', streetTown],
])('on %s, the itineraries and the typed columns agree through telemetry and swaps', async (_, town) => {
  const scenario = town();
  for (const inputs of fc.sample(inputsIn(scenario), seeded(RUNS_SLOW ? 10 : 1))) {
    const twin = await pausedTwin({ scenario, settings: SETTINGS });
    for (let step = 0; step < STEPS - 1; step++) {
      if (SWAPS[step]) await twin.control({ settings: SWAPS[step] });
      await twin.post(
        'inputs',
        inputs[step].map((input, at) => ({ ...input, id: `${step}-${at}` })),
      );
      await twin.step();
    }
    await twin.control({ settings: { paused: false } });
    expectItinerariesAgree(await twin.result);

    const reports = eventsOf(twin.file, 'VehiclesLocated').flatMap(({ step, located }) =>
      located.filter(({ freeAtStep }) => freeAtStep > step),
    );
    expect(reports.length, 'reports of vehicles under way').toBeGreaterThan(0);
    expect(eventsOf(twin.file, 'FleetChanged')).toHaveLength(Object.keys(SWAPS).length);
  }
});

test('the checker notices each column that strays, and an itinerary that is lost', async () => {
  const { file } = await runKept({ scenario: pointTown(), settings: { controller: 'greedy', steps: 5 } });
  const state = logOf(file).reduce((before, event) => foldEvent(before, event), undefined);
  const vehicle = state.vehicles.status.findIndex((_, id) => state.itineraries.get(id)?.firmStops > 0);
  const after = (damage) => {
    const copy = copyState(state);
    damage(copy);
    return disagreementsIn(copy);
  };
  const complaintOf = (column) => [expect.stringContaining(`vehicle ${vehicle} has ${column}`)];
  for (const column of ['zone', 'freeAtStep', 'expectedAtStep']) {
    expect(after(({ vehicles }) => vehicles[column][vehicle]++)).toEqual(complaintOf(column));
  }
  expect(after(({ vehicles }) => vehicles.status.set([IDLE], vehicle))).toEqual(complaintOf('status'));
  expect(after(({ points }) => points.splice(vehicle, 1, [1, 1]))).toEqual(complaintOf('point'));
  expect(after(({ itineraries }) => itineraries.delete(vehicle))).toEqual(complaintOf('status'));
});
