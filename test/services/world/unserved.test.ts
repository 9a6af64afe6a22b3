import { expect, test } from 'vitest';
import { times } from '../../../shared/collections.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { query, runKept } from '../../support/run-file.ts';

const outcomesIn = (file) => query(file, 'SELECT outcome, reason FROM trips');

test.each([
  ['two zones from every vehicle', request(0, 2, 0), 0.5, 'no-vehicle-near', 'noVehicleNear'],
  ['that would cost a driver money', request(0, 0, 2, 0.5), 0, 'declined-by-drivers', 'declinedByDrivers'],
  ['that would cost an AV money', request(0, 0, 2, 0.5), 1, 'declined-by-controller', 'declinedByController'],
  ['that both fleets pass over', request(0, 1, 2, 0.5), 0.5, 'declined-by-drivers', 'declinedByDrivers'],
])('a request %s goes unserved for that reason', async (_, asked, avShare, reason, measure) => {
  const scenario = lineCity({ recorded: [asked], settings: { avShare, controller: 'greedy' } });
  const result = await runKept({ scenario });
  expect(outcomesIn(result.file)).toEqual([{ outcome: 'left', reason }]);
  expect(result).toMatchObject({ requests: 1, served: 0, [measure]: 1 });
});

test('a vehicle that took another passenger is not near', async () => {
  const scenario = lineCity({ recorded: [request(0, 0, 1, 10), request(0, 0, 1, 20)] });
  const { file } = await runKept({ scenario, settings: { fleet: 1, avShare: 0 } });
  expect(outcomesIn(file)).toEqual([
    { outcome: 'left', reason: 'no-vehicle-near' },
    { outcome: 'served', reason: null },
  ]);
});

test('an AV sent away empty declined the request, and the reason changes once it is gone', async () => {
  const { file } = await runKept({
    scenario: lineCity({ recorded: [request(0, 0, 1)], settings: { fleet: 1, avShare: 1, stayProbability: 1 } }),
    controller: scriptedController({ 0: { moves: [{ vehicle: 0, to: 2 }] } }),
  });
  expect(
    query(file, "SELECT declined_by_controller, no_vehicle_near FROM zones WHERE zone = 'z0' AND step < 2"),
  ).toEqual([
    { declined_by_controller: 1, no_vehicle_near: 0 },
    { declined_by_controller: 0, no_vehicle_near: 1 },
  ]);
  expect(outcomesIn(file)).toEqual([{ outcome: 'waiting', reason: 'no-vehicle-near' }]);
});

test('unserved passengers stay each step with the given probability', async () => {
  const { file } = await runKept({
    scenario: lineCity({ recorded: times(2000, () => request(0, 2, 0)), settings: { stayProbability: 0.7, steps: 3 } }),
    controller: scriptedController(),
    drivers: scriptedDrivers(),
  });
  const shares = query(file, 'SELECT waiting FROM steps').map(({ waiting }) => waiting / 2000);
  expect(shares).toEqual([0.7, 0.7 ** 2, 0.7 ** 3].map((share) => expect.closeTo(share, 1)));
});
