import { expect, test } from 'vitest';
import { lineCity, request } from '../../support/line-city.ts';
import { query, runKept } from '../../support/run-file.ts';

test.each([
  ['greedy', 0],
  ['baseline', 1],
  ['stackelberg', 1],
])('%s serves %i of one foreseen request that needs an AV moved first', async (controller, served) => {
  const settings = { fleet: 1, avShare: 1, steps: 8, horizonSteps: 8 };
  const result = await runKept({ scenario: lineCity({ recorded: [request(6, 2, 2, 30)], settings }), controller });
  expect(result.served).toBe(served);
  expect(query(result.file, 'SELECT * FROM moves')).toHaveLength(served);
});

test.each(['greedy', 'baseline', 'stackelberg'])('%s gives its one AV the better request', async (controller) => {
  const recorded = [request(0, 0, 1, 10), request(0, 0, 1, 20)];
  const result = await runKept({ scenario: lineCity({ recorded, settings: { fleet: 1, avShare: 1 } }), controller });
  expect(result).toMatchObject({ served: 1, fares: 20 });
});

test('stackelberg leaves the driver the request that a driver would take', async () => {
  const recorded = [
    { ...request(0, 0, 1, 20), pay: 16 },
    { ...request(0, 0, 1, 10), pay: 0 },
  ];
  const scenario = lineCity({ recorded });
  expect(await runKept({ scenario, controller: 'greedy' })).toMatchObject({ servedByAvs: 1, declinedByDrivers: 1 });
  expect(await runKept({ scenario, controller: 'stackelberg' })).toMatchObject({ servedByAvs: 1, servedByHvs: 1 });
});

test('baseline is stackelberg with no weight on the drivers', async () => {
  const scenario = lineCity({ requestsPerHour: (from, to) => 10 * (from + to), settings: { fleet: 20, steps: 10 } });
  const hashOf = async (settings) => (await runKept({ scenario, settings })).stateHash;
  expect(await hashOf({ controller: 'stackelberg', followerWeight: 0 })).toBe(await hashOf({ controller: 'baseline' }));
});
