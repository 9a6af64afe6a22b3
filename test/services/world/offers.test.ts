import { describe, expect, test } from 'vitest';
import { busyStagedTown } from '../../support/busy-town.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { scriptedController, scriptedDrivers } from '../../support/models.ts';
import { placedTown, ride } from '../../support/placed-town.ts';
import { eventsOf, query, runKept } from '../../support/run-file.ts';

const pair = (vehicle, request) => ({ vehicle, request });
const refusalsIn = ({ file }) => eventsOf(file, 'DecisionsRefused').flatMap(({ refusals }) => refusals);
const takersIn = ({ file }) => query(file, 'SELECT vehicle FROM trips ORDER BY request').map(({ vehicle }) => vehicle);

function watched(drivers) {
  const turns = [];
  const accept = (turn, city) => {
    turns.push(turn);
    return drivers.accept(turn, city);
  };
  return { turns, drivers: { ...drivers, accept } };
}

test('impossible offers and holds are refused with a reason, and drivers see the rest', async () => {
  // Vehicle 0 is an AV. Driver 1 leaves with request 0, and driver 4 goes home.
  const recorded = [ride(0, 0.5, 3), ride(1, 1, 3), ride(1, 1, 3), ride(1, 5.9, 3), ride(1, 1, 3), ride(1, 1, 3)];
  const scenario = placedTown([0.5, 0.5, 0.5, 0.5, 0.5], { recorded, settings: { avShare: 0.2, steps: 3 } });
  scenario.roster.shifts[4].toMinute = 1;
  const refused = [
    ['unknown-vehicle', pair(9, 2)],
    ['wrong-fleet', pair(0, 2)],
    ['vehicle-busy', pair(1, 2)],
    ['vehicle-busy', pair(2, 2)],
    ['vehicle-off-shift', pair(4, 2)],
    ['request-not-waiting', pair(3, 0)],
    ['request-not-waiting', pair(3, 1)],
    ['request-not-waiting', pair(3, 5)],
    ['too-far-to-pick-up', pair(3, 3)],
  ];
  const offers = [pair(2, 1), ...refused.map(([, offer]) => offer)];
  const controller = scriptedController({ 1: { assignments: [pair(0, 5)], offers, holds: [1, 4, 4, 99] } });
  const { turns, drivers } = watched(scriptedDrivers({ 0: { assignments: [pair(1, 0)] } }));
  const result = await runKept({ scenario, controller, drivers });
  expect(refusalsIn(result)).toEqual([
    ...refused.map(([reason, offer]) => ({ reason, ...offer })),
    ...[1, 99].map((request) => ({ reason: 'request-not-waiting', request })),
  ]);
  expect(eventsOf(result.file, 'RidesOffered')).toMatchObject([{ step: 1, vehicles: [2], requests: [1], held: [4] }]);
  expect(turns.map((turn) => turn.offers)).toEqual([undefined, [pair(2, 1)], undefined]);
  expect(turns[1].requests.map(({ id }) => id)).toEqual([1, 2, 3]);
});

describe('a held request', () => {
  const scenario = lineCity({ recorded: [request(0, 0, 1)], settings: { fleet: 1, avShare: 0, steps: 3 } });

  test('that leaves was declined by the controller', async () => {
    const controller = scriptedController({ 0: { holds: [0] } });
    const result = await runKept({ scenario, controller, drivers: 'compliant', settings: { stayProbability: 0 } });
    expect(result).toMatchObject({ served: 0, declinedByController: 1, declinedByDrivers: 0 });
  });

  test('cannot be taken by a driver who knows its id, until the next step', async () => {
    const take = { assignments: [pair(0, 0)] };
    const result = await runKept({
      scenario,
      controller: scriptedController({ 0: { holds: [0] } }),
      drivers: scriptedDrivers({ 0: take, 1: take }),
      settings: { stayProbability: 1 },
    });
    expect(refusalsIn(result)).toEqual([{ reason: 'request-not-waiting', ...pair(0, 0) }]);
    expect(query(result.file, 'SELECT matched_step FROM trips')).toEqual([{ matched_step: 1 }]);
  });
});

describe.each(['points', 'zones'])('on %s, an offer to the farther of two drivers', (space) => {
  /** Driver 0 is at the passenger, and driver 1 in the next zone. A fare of 2 pays for the ride, but not for that pickup. */
  async function takerOf(drivers, fare, offers = [pair(1, 0)], seed = 1) {
    const settings = { steps: 1, seed, driverRatePerMinute: 0.5, driverRateSpread: 0, costPerKm: 0.1, payShare: 1 };
    const town = placedTown([0.5, 2.9], { recorded: [ride(0, 0.5, 1, { fare })], settings });
    const scenario = space === 'points' ? town : { ...town, travel: lineCity().travel };
    const controller = scriptedController({ 0: { offers } });
    const result = await runKept({ scenario, controller, drivers });
    expect(refusalsIn(result)).toEqual([]);
    return takersIn(result)[0];
  }
  const rest = (strategic) => ({ name: 'rest', accept: () => ({ assignments: [], strategic }) });

  test.each(['strategic', 'individual'])('is taken by %s drivers only if it is good', async (drivers) => {
    expect([await takerOf(drivers, 20, []), await takerOf(drivers, 20), await takerOf(drivers, 2)]).toEqual([0, 1, 0]);
  });

  test('is taken by compliant drivers even at a loss', async () => {
    expect([await takerOf('compliant', 2, []), await takerOf('compliant', 2)]).toEqual([0, 1]);
  });

  test('is taken in a mix, whichever model chooses first, and goes to the other if it is bad', async () => {
    const mix = 'strategic=0.5,individual=0.5';
    // With both seeds the drivers follow different models. With the second, that of driver 0 chooses first.
    for (const seed of [1, 11]) {
      expect([await takerOf(mix, 20, undefined, seed), await takerOf(mix, 2, undefined, seed)], `${seed}`).toEqual([
        1, 0,
      ]);
    }
  });

  test('is taken by the strategic rest, unless the model declines it', async () => {
    const declining = (vehicles) => takerOf(rest({ declines: [{ request: 0, vehicles }] }), 20);
    expect([await declining([0]), await declining([1]), await declining(undefined)]).toEqual([1, 0, null]);
  });

  test('may be ignored by a model', async () => {
    expect(await takerOf(scriptedDrivers({ 0: { assignments: [pair(0, 0)] } }), 20)).toBe(0);
  });
});

test('the controller hears which offered requests no driver took', async () => {
  const scenario = lineCity({ recorded: [request(0, 0, 1), request(0, 0, 1)], settings: { avShare: 0, steps: 3 } });
  const heard = [];
  const decide = ({ step, untakenOffers }) => {
    heard.push(untakenOffers);
    return { assignments: [], moves: [], offers: step === 0 ? [pair(0, 0), pair(1, 1)] : [] };
  };
  const drivers = scriptedDrivers({ 0: { assignments: [pair(0, 0)] } });
  await runKept({ scenario, controller: { name: 'listening', decide }, drivers });
  expect(heard).toEqual([undefined, [1], undefined]);
});

test('under noise too, any driver whom comingFree puts within nextRideMinutes may be offered a ride', async () => {
  const decide = ({ comingFree: { vehicle, inSteps }, requests }) => {
    const near = vehicle.filter((_, row) => inSteps[row] <= 3).slice(0, requests.length);
    return { assignments: [], moves: [], offers: near.map((id, at) => pair(id, requests[at].id)) };
  };
  const settings = { avShare: 0, travelTimeNoise: 0.5, steps: 30 };
  const result = await runKept({ scenario: busyStagedTown(), controller: { name: 'early', decide }, settings });
  expect(eventsOf(result.file, 'RidesOffered').length).toBeGreaterThan(3);
  expect(result.refusals['vehicle-busy']).toBeUndefined();
});
