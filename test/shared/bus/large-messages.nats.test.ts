import { expect, test } from 'vitest';
import { run } from '../../../index.ts';
import { greedy } from '../../../services/controller/greedy.ts';
import { lineCity } from '../../support/line-city.ts';
import { natsServer } from '../../support/nats.ts';

const MIB = 2 ** 20;
/** Characters of three bytes, so that some are cut between two parts. */
const LARGE = Array.from({ length: 250_000 }, (_, index) => `€${index}`).join('');

async function twoBuses() {
  const server = await natsServer();
  const buses = [await server.connect(), await server.connect()];
  expect(buses[0].connection.info.max_payload).toBe(MIB);
  return buses;
}

test('requests and replies pass whole at, just above and far above the limit of 1 MiB', async () => {
  const [asker, answerer] = await twoBuses();
  answerer.serve('echo', async (body) => body);
  await answerer.flush();
  // JSON adds two quotation marks.
  for (const text of ['x'.repeat(MIB - 2), 'x'.repeat(MIB - 1), LARGE]) {
    expect((await asker.request('echo', text, 30_000)) === text, `${text.length} characters`).toBe(true);
  }
});

test('a large announcement reaches every subscriber', async () => {
  const buses = await twoBuses();
  const heard = buses.map((bus) => new Promise((resolve) => bus.subscribe('news', resolve)));
  await Promise.all(buses.map((bus) => bus.flush()));
  buses[0].publish('news', LARGE);
  expect((await Promise.all(heard)).map((text) => text === LARGE)).toEqual([true, true]);
});

test("a run whose scenario, forecast and step's events each pass 1 MiB equals the run in process", async () => {
  const settings = { fleet: 40, steps: 2, forecast: 'mean', forecastUnitRequests: 0, horizonSteps: 25 };
  const scenario = { ...lineCity({ zones: 40, requestsPerHour: () => 7, settings }), description: LARGE };
  const heard = [];
  const controller = {
    name: 'hoarder',
    decide(observation, city) {
      heard.push({ large: JSON.stringify(observation.forecast).length > MIB, memo: observation.memo === LARGE });
      return { ...greedy.decide(observation, city), memo: LARGE };
    },
  };
  const overNats = await run({ scenario, controller, bus: 'nats' });
  expect(heard).toEqual([
    { large: true, memo: false },
    { large: true, memo: true },
  ]);
  expect(overNats.served).toBeGreaterThan(0);
  expect(overNats).toEqual({ ...(await run({ scenario, controller })), run: overNats.run });
});
