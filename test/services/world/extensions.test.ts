import { describe, expect, test } from 'vitest';
import { CONTROLLER_NAMES } from '../../../services/controller/catalogue.ts';
import { parseSettingTexts } from '../../../shared/scenario/resolve-settings.ts';
import { cityOf, lineCity, request } from '../../support/line-city.ts';
import { eventsOf, query, runKept } from '../../support/run-file.ts';

const oneAv = { fleet: 1, avShare: 1 };

describe.each(CONTROLLER_NAMES)('%s', (controller) => {
  const runWith = (recorded, settings) => runKept({ scenario: lineCity({ recorded, settings }), controller });

  test('serves for profit a passenger whose wait costs the system more than the fare', async () => {
    const recorded = [request(0, 1, 1, 2)];
    expect((await runWith(recorded, oneAv)).served).toBe(0);
    expect((await runWith(recorded, { ...oneAv, objective: 'operator-profit' })).operatorProfit).toBeCloseTo(2 - 0.375);
  });

  test('keeps its AV in the service area, where it starts', async () => {
    const recorded = [request(0, 1, 0, 50), request(0, 0, 1, 50), request(0, 1, 1, 10)];
    const result = await runWith(recorded, { ...oneAv, avServiceArea: ['z1'] });
    expect(eventsOf(result.file, 'FleetPlaced')[0].zones).toEqual([1]);
    expect(result).toMatchObject({ fares: 10, refusedDecisions: 0 });
  });

  test("knows the slower AV's reach, while the driver keeps their speed", async () => {
    const result = await runWith([request(0, 1, 0, 50), request(0, 0, 1, 20)], { avTravelTimeFactor: 2 });
    const sql = 'SELECT fleet, pickup_step AS pickup, dropoff_step AS dropoff FROM trips ORDER BY request';
    expect(query(result.file, sql)).toEqual([
      { fleet: 'hv', pickup: 5, dropoff: 10 },
      { fleet: 'av', pickup: 2, dropoff: 12 },
    ]);
    expect(result.refusedDecisions).toBe(0);
  });
});

test('the world refuses orders that leave the service area', async () => {
  const orders = { assignments: [{ vehicle: 0, request: 0 }], moves: [{ vehicle: 0, to: 1 }] };
  const scenario = lineCity({ recorded: [request(0, 0, 1)], settings: { ...oneAv, steps: 1, avServiceArea: ['z0'] } });
  const result = await runKept({ scenario, controller: { name: 'stray', decide: () => orders } });
  const reasons = eventsOf(result.file, 'DecisionsRefused')[0].refusals.map(({ reason }) => reason);
  expect(reasons).toEqual(['outside-service-area', 'outside-service-area']);
  expect(result).toMatchObject({ served: 0, noVehicleNear: 1 });
});

test('a service area is a list of ids, and a mistyped one is named', () => {
  expect(cityOf(lineCity(), parseSettingTexts(['avServiceArea=z2, z0'])).serviceArea).toEqual([0, 2]);
  expect(() => cityOf(lineCity(), { avServiceArea: ['z22'] })).toThrow('Did you mean "z2"');
});

test("contractors act as AVs, and their pay goes from the operator to the drivers in place of an AV's cost", async () => {
  const settings = { fleet: 4, avShare: 1, steps: 30, avCostPerHour: 6 };
  const scenario = lineCity({ requestsPerHour: () => 5, settings });
  const avs = await runKept({ scenario });
  const hired = await runKept({ scenario, settings: { contractorShare: 0.5, contractorPayPerHour: 20 } });
  expect(hired).toMatchObject({ stateHash: avs.stateHash, systemEarnings: avs.systemEarnings });
  expect(hired.operatorProfit).toBeCloseTo(avs.operatorProfit - 20 + 6);
  for (const key of ['driverEarnings', 'driverEarningsPerHour', 'driverEarningsPerHourP10'])
    expect(hired[key]).toBeCloseTo(20);
});
