import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fork, replay, run } from '../../../index.ts';
import { avOrdersOf } from '../../../services/world/av-orders.ts';
import { times } from '../../../shared/collections.ts';
import { foldEvent } from '../../../shared/domain/evolve.ts';
import { tempFolder } from '../../support/folders.ts';
import { expectStagesInOrder } from '../../support/invariants/stages.ts';
import { pointTown, zoneTown } from '../../support/lever-town.ts';
import { pausedTwin } from '../../support/live.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { east, placedTown, ride } from '../../support/placed-town.ts';
import { eventsOf, logOf, query, runKept } from '../../support/run-file.ts';

/** A pickup from a km away takes 0.25 minutes to accept, 1 + 0.5 × 2 to arrive and 0.75 at the kerb. */
const STAGES = {
  accept: { meanMinutes: 0.25, spread: 0 },
  pickup: { fixedMinutes: 1, driveFactor: 0.5, spread: 0 },
  kerb: { meanMinutes: 0.75, spread: 0 },
};
const TIMES = `
  SELECT wanted_minute, accepted_minute, departed_minute, arrived_minute, pickup_minute, dropoff_minute, wait_minutes
  FROM trips ORDER BY request`;
const FIRST = ride(1.4, 1.5, 3.5);
/** Every passenger's limit rounds to nothing. */
const AT_ONCE = { cancelAfterMinutes: 0.001 };

function townOf(recorded, settings = {}, starts = [0.5]) {
  const town = placedTown(starts, { recorded, settings: { warmupSteps: 0, ...settings } });
  return { ...town, version: 4, stages: STAGES, depots: [{ zone: 'z0', plugs: 1, powerKw: 30 }] };
}
/** Vehicle 0 is given request N in the Nth of these steps. */
const takes = (...steps) =>
  Object.fromEntries(steps.map((step, request) => [step, { assignments: [{ vehicle: 0, request }] }]));
const timesIn = ({ file }) => query(file, TIMES).map(Object.values);
const out = () => join(tempFolder(), 'fork.db');

describe('a ride', () => {
  test('is timed stage by stage, and its driver is idle from the next step', async () => {
    const result = await runKept({ scenario: townOf([FIRST]), drivers: scriptedDrivers(takes(1)) });
    expect(timesIn(result)).toEqual([[1.4, 1.65, 1.65, 3.65, 4.4, 8.4, 3]]);
    expect(query(result.file, 'SELECT pickup_step, dropoff_step FROM trips').map(Object.values)).toEqual([[4, 8]]);
    const busy = query(result.file, 'SELECT step FROM steps WHERE idle_hvs = 0').map(({ step }) => step);
    expect(busy).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(result).toMatchObject({
      meanAcceptMinutes: 0.25,
      meanArriveMinutes: 2,
      meanKerbMinutes: 0.75,
      pickupTimeShare: expect.closeTo(2 / 20, 9),
      kerbTimeShare: expect.closeTo(0.75 / 20, 9),
    });
  });

  test("in an AV is accepted at once, and the AVs' time at the kerb changes no driver's", async () => {
    const scenario = townOf([FIRST, FIRST], { avShare: 0.5 }, [0.5, 0.5]);
    const controller = scriptedController(takes(1));
    const drivers = scriptedDrivers({ 1: { assignments: [{ vehicle: 1, request: 1 }] } });
    const waits = async (avKerbMinutes) =>
      timesIn(await runKept({ scenario, controller, drivers, settings: { avKerbMinutes } })).map((row) => row.at(-1));
    expect([await waits(null), await waits(2), await waits(0)]).toEqual([
      [2.75, 3],
      [4, 3],
      [2, 3],
    ]);
  });

  test('may be queued within nextRideMinutes of the last, and starts when that ends', async () => {
    const scenario = townOf([FIRST, ride(6, 4.5, 5.5)], { nextRideMinutes: 2, patienceMinutes: 5 });
    const next = { assignments: [{ vehicle: 0, request: 1 }] };
    const result = await runKept({ scenario, drivers: scriptedDrivers({ ...takes(1, 6), 7: next }) });
    expect(eventsOf(result.file, 'DecisionsRefused')).toMatchObject([
      { step: 6, refusals: [{ reason: 'vehicle-busy' }] },
    ]);
    expect(timesIn(result)[1]).toEqual([6, 7.25, 8.4, 10.4, 11.15, 13.15, 5.15]);
    expect(result.queuedRides).toBe(1);
  });

  test.for([
    ['zones', 1, zoneTown],
    ['points', 1 / 3, pointTown],
  ])(
    'on %s without stages, in steps of %f minutes, is not changed by a limit that nobody reaches',
    async ([, stepMinutes, town]) => {
      const scenario = { ...town(), clock: { ...town().clock, stepMinutes } };
      const settings = { travelTimeNoise: 0.4, controller: 'greedy', warmupSteps: 0 };
      const plain = await run({ scenario, settings });
      const timed = await run({ scenario, settings: { ...settings, cancelAfterMinutes: 1440 } });
      expect(plain.served).toBeGreaterThan(3);
      expect(timed.stateHash).toBe(plain.stateHash);
    },
  );
});

describe('a booked ride', () => {
  const booked = (atMinute) => ride(atMinute, 1.5, 3.5, { bookedAhead: true });

  test('is offered ten minutes early, outlasts patience, and waits from its booked time', async () => {
    const result = await runKept({ scenario: townOf([booked(12.5)]), drivers: scriptedDrivers(takes(6)) });
    expect(query(result.file, 'SELECT requested_step FROM trips')).toEqual([{ requested_step: 2 }]);
    expect(timesIn(result)).toEqual([[12.5, 6.25, 6.25, 8.25, 12.5, 16.5, 0]]);
    expect(result.bookedRides).toBe(1);
  });

  test.for([
    [15, 8],
    [8, 15],
  ])('bars a change of the warm-up from %i to %i that would offer it twice or never', async ([warmupSteps, other]) => {
    const parent = await runKept({ scenario: townOf([booked(12)], { warmupSteps }), controller: 'greedy' });
    const forkAt = (at) => fork(parent.file, { at, out: out(), settings: { warmupSteps: other } });
    await expect(forkAt(3)).rejects.toThrow('offered twice or never');
    expect(query((await forkAt(2)).file, 'SELECT wanted_minute FROM trips')).toEqual([{ wanted_minute: 12 }]);
  });

  test('that has been offered is neither lost nor repeated when the demand is swapped', async () => {
    const parent = await runKept({ scenario: townOf([booked(12)]), drivers: scriptedDrivers() });
    const child = await fork(parent.file, { at: 5, out: out(), drivers: 'compliant', settings: { demandScale: 2 } });
    expect(child).toMatchObject({ requests: 1, bookedRides: 1 });
  });
});

describe('a passenger who cancels', () => {
  test('stops the vehicle where it has got to, and pays nothing, not even a bonus', async () => {
    const controller = scriptedController({ 1: { bonuses: [{ request: 0, amount: 5 }] } });
    const scenario = townOf([FIRST], { cancelAfterMinutes: 1, costPerKm: 1 });
    const result = await runKept({ scenario, controller, drivers: scriptedDrivers(takes(1)) });
    const [{ cancelsAfterMinutes: limit }] = eventsOf(result.file, 'RequestsReceived')[1].requests;
    const km = (limit - 0.25) / 2;
    expect(km).toBeGreaterThan(0);
    expect(query(result.file, 'SELECT outcome, reason, wait_minutes FROM trips').map(Object.values)).toEqual([
      ['left', 'cancelled', limit],
    ]);
    expect(query(result.file, 'SELECT km, destination_longitude AS x, cancelled_request FROM moves')).toEqual([
      { km: expect.closeTo(km, 2), x: expect.closeTo(east(0.5 + km)[0], 4), cancelled_request: 0 },
    ]);
    expect(eventsOf(result.file, 'RidesCancelled')).toMatchObject([{ step: Math.ceil(1.4 + limit), requests: [0] }]);
    expect(result).toMatchObject({ served: 0, cancelled: 1, fares: 0, bonuses: 0, operatorProfit: 0 });
    expect(result.driverEarnings).toBeCloseTo(-km, 2);
  });

  test('a queued ride leaves the driver to end the last', async () => {
    const scenario = townOf([FIRST, ride(7, 4.5, 5.5)], { nextRideMinutes: 2 });
    const drivers = scriptedDrivers(takes(1, 7));
    const { file } = await runKept({ scenario, drivers });
    const child = await fork(file, { at: 2, out: out(), drivers, settings: AT_ONCE });
    expect(query(child.file, 'SELECT step, arrival_step, km, destination FROM moves').map(Object.values)).toEqual([
      [7, 9, 0, 'z1'],
    ]);
    expect(child).toMatchObject({ served: 1, cancelled: 1, queuedRides: 0 });
  });

  test('on a driver who has just set off on a cruise leaves one move, with the km that the measures count', async () => {
    const drivers = scriptedDrivers({ 1: { ...takes(1)[1], moves: [{ vehicle: 0, to: 2 }] } });
    const result = await runKept({ scenario: townOf([FIRST], { cancelAfterMinutes: 1 }), drivers });
    expect(eventsOf(result.file, 'MovesCut')).toHaveLength(1);
    expect(query(result.file, 'SELECT km, cancelled_request FROM moves')).toEqual([
      { km: expect.closeTo(result.totalKm, 9), cancelled_request: 0 },
    ]);
  });

  test('is likelier the longer the wait, as the Weibull distribution has it', async () => {
    const drivers = scriptedDrivers({ 0: { assignments: times(600, (vehicle) => ({ vehicle, request: vehicle })) } });
    const shareAt = async (km) => {
      const recorded = times(600, () => ride(0, 0.1 + km, 5));
      const scenario = townOf(recorded, { cancelAfterMinutes: 4, steps: 1 }, Array(600).fill(0.1));
      return (await run({ scenario, drivers, controller: 'greedy' })).cancelled / 600;
    };
    const expected = (minutes) => 1 - Math.exp((-Math.PI / 4) * (minutes / 4) ** 2);
    expect(await shareAt(0.25)).toBeCloseTo(expected(1.5), 1);
    expect(await shareAt(2.25)).toBeCloseTo(expected(3.5), 1);
  });

  test('is ordered of a live AV as the whole ride, with no move to where it will stop', async () => {
    const scenario = townOf([FIRST], { avShare: 1, cancelAfterMinutes: 1 });
    const result = await runKept({ scenario, controller: scriptedController(takes(1)) });
    const orders = [];
    const watch = (_, state, { started }) =>
      started.length > 0 && orders.push(avOrdersOf(state, started, [], { idOfRequest: () => undefined }));
    logOf(result.file).reduce((state, event) => foldEvent(state, event, watch), undefined);
    expect(result.cancelled).toBe(1);
    expect(orders).toMatchObject([{ step: 1, rides: [{ vehicle: 0, request: 0, destination: 'z1' }], moves: [] }]);
  });

  test("is not foreseen by the controller, in an AV's arrival, place or battery", async () => {
    const scenario = townOf([ride(1, 2.5, 5)], { avShare: 1, batteryKwh: 20, horizonSteps: 15 });
    const watch = async (settings) => {
      const seen = [];
      const orders = scriptedController(takes(1));
      const decide = ({ step, requests, arrivingAvs, idleAvs, batteries: [battery] }) => {
        seen.push({ requests, arrivingAvs, idleAvs, ...battery, kwh: battery.kwh.toFixed(6) });
        return orders.decide({ step });
      };
      return { seen, ...(await runKept({ scenario, settings, controller: { name: 'watcher', decide } })) };
    };
    const [served, cancelled] = [await watch({}), await watch({ cancelAfterMinutes: 2 })];
    const [{ step: told }] = eventsOf(cancelled.file, 'RidesCancelled');
    expect(told).toBeGreaterThan(2);
    expect(cancelled.seen.slice(0, told)).toEqual(served.seen.slice(0, told));
    expect(cancelled.seen[told]).toMatchObject({ activity: 'idle' });
  });
});

describe('in a live twin', () => {
  const placeAt = (km) => ({ longitude: east(km)[0], latitude: 0 });
  const inputsAt = async (options, inputsByStep) => {
    const twin = await pausedTwin(options);
    for (let step = 0; step <= Math.max(...Object.keys(inputsByStep)); step++) {
      if (inputsByStep[step]) expect((await twin.post('inputs', inputsByStep[step])).status).toBe(202);
      await twin.step();
    }
    await twin.control({ settings: { paused: false } });
    return twin.result;
  };
  const position = (step, km) => ({ [step]: [{ type: 'position', id: `at ${step}`, vehicle: 0, place: placeAt(km) }] });
  const freeSteps = ({ file }) =>
    eventsOf(file, 'VehiclesArrived').flatMap(({ step, vehicles }) => (vehicles.length > 0 ? step : []));

  test('a position re-times a ride only once its passenger is aboard', async () => {
    const scenario = townOf([ride(5, 1.5, 2, { bookedAhead: true, rideMinutes: 9 })], { steps: 12 });
    const result = await inputsAt(
      { scenario, drivers: scriptedDrivers(takes(0)) },
      { ...position(3, 1.5), ...position(6, 1) },
    );
    expect(freeSteps(result)).toEqual([0, 8]);
  });

  test('neither a position nor the end of a shift moves a cancellation', async () => {
    const scenario = townOf([ride(1, 2.5, 5)], { cancelAfterMinutes: 2, steps: 9 });
    const inputs = { 2: [...position(2, 5)[2], { type: 'shift', id: 'off', vehicle: 0, onShift: false }] };
    const result = await inputsAt({ scenario, drivers: scriptedDrivers(takes(1)) }, inputs);
    expect(result.cancelled).toBe(1);
    expectStagesInOrder(result);
    expect((await replay(result.file)).stateHash).toBe(result.stateHash);
  });

  test('a live request is paid by its length, and is never cancelled', async () => {
    const scenario = townOf([], { ...AT_ONCE, payPerTrip: 1, payPerKm: 2, payPerMinute: 0.5, steps: 3 });
    const request = { type: 'request', id: 'a', origin: 'z0', destination: 'z1' };
    const result = await inputsAt({ scenario, drivers: scriptedDrivers(takes(0)) }, { 0: [request] });
    expect(query(result.file, 'SELECT outcome, pay FROM trips')).toEqual([
      { outcome: 'served', pay: 1 + 2 * 2 + 0.5 * 5 },
    ]);
  });
});
