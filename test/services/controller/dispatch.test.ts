import { describe, expect, test } from 'vitest';
import { fork, resume, run } from '../../../index.ts';
import { TABLE_NAMES } from '../../../shared/store/tables.ts';
import { pointTown, streetTown, zoneTown } from '../../support/lever-town.ts';
import { lineCity, request } from '../../support/line-city.ts';
import { scriptedDrivers } from '../../support/models.ts';
import { placedTown, ride } from '../../support/placed-town.ts';
import { alter, eventsOf, query, runKept } from '../../support/run-file.ts';
import { STAGE_LEVERS, staged } from '../../support/staged-town.ts';

const OBJECTIVES = ['system-earnings', 'operator-profit'] as const;
const FOR_PROFIT = { objective: 'operator-profit' } as const;

const play = (scenario, settings = {}, more = {}) =>
  runKept({ scenario, settings: { controller: 'dispatch', ...settings }, ...more });
const tripsIn = ({ file }) => query(file, "SELECT * FROM trips WHERE outcome = 'served' ORDER BY request");
const avTripsIn = (result) => tripsIn(result).filter(({ fleet }) => fleet === 'av');
const takersIn = (result) => tripsIn(result).map(({ fleet }) => fleet);
const offersIn = ({ file }) => eventsOf(file, 'RidesOffered').flatMap(({ requests }) => requests);

/** One request, with an AV and a driver so many minutes from it. */
function duel(avMinutes, driverMinutes) {
  const starts = [avMinutes, driverMinutes].map((minutes) => 0.1 + minutes / 2);
  return placedTown(starts, { recorded: [ride(0, 0.1, 2.1, { fare: 20 })], settings: { avShare: 0.5, steps: 8 } });
}

describe('the preference for AVs', () => {
  test.for(OBJECTIVES)('at 0 gives the trip to the nearer vehicle, for %s', async (objective) => {
    const settings = { objective, avPreferenceMinutes: 0 };
    expect(takersIn(await play(duel(3, 1), settings))).toEqual(['hv']);
    expect(takersIn(await play(duel(1, 3), settings))).toEqual(['av']);
  });

  test.for([
    [1.5, 'hv'],
    [2.5, 'av'],
  ])(
    'at %d minutes, with the AV two minutes behind, gives the trip to the %s',
    async ([avPreferenceMinutes, fleet]) => {
      expect(takersIn(await play(duel(3, 1), { ...FOR_PROFIT, avPreferenceMinutes }))).toEqual([fleet]);
    },
  );
});

describe("the cap on AVs' pickups", () => {
  test('overrules the preference, and leaves the drivers their reach', async () => {
    const settings = { ...FOR_PROFIT, avPreferenceMinutes: 5, avMaxPickupMinutes: 2 };
    expect(takersIn(await play(duel(3, 4), settings))).toEqual(['hv']);
    expect(takersIn(await play(duel(1.5, 1), settings))).toEqual(['av']);
  });

  test('holds for every trip of a busy town', async () => {
    const longestKm = async (settings) =>
      Math.max(...avTripsIn(await play(pointTown(), { ...FOR_PROFIT, ...settings })).map((trip) => trip.pickup_km));
    // A km takes two minutes.
    expect(await longestKm({})).toBeGreaterThan(0.6);
    const capped = await longestKm({ avMaxPickupMinutes: 1 });
    expect(capped).toBeGreaterThanOrEqual(0);
    expect(capped).toBeLessThanOrEqual(0.501);
  });
});

test('on zones alone, the vehicle in the zone comes before the one next door', async () => {
  // Both start in z0. The AV takes the first passenger to z1, and is free there long before the others call.
  const takers = async (origin) => {
    const recorded = [request(0, 0, 1, 30), request(10, origin, 2, 30)];
    const town = lineCity({ recorded, settings: { steps: 12, ...FOR_PROFIT } });
    return takersIn(await play(town, {}, { drivers: { name: 'willing', accept: takeOffers } }));
  };
  expect(await takers(1)).toEqual(['av', 'av']);
  expect(await takers(0)).toEqual(['av', 'hv']);
});

function takeOffers({ offers = [] }) {
  return { assignments: offers };
}

describe.for([
  ['zones alone', zoneTown, {}],
  ['coordinates', pointTown, {}],
  ['stages', () => staged(pointTown()), STAGE_LEVERS],
] as const)('in a town with %s', ([, town, levers]) => {
  test.for(OBJECTIVES)('both fleets serve, and no decision is refused, for %s', async (objective) => {
    const result = await play(town(), { ...levers, objective });
    expect(new Set(takersIn(result))).toEqual(new Set(['av', 'hv']));
    expect(offersIn(result)).not.toEqual([]);
    expect(result.refusedDecisions).toBe(0);
  });

  test('electric AVs serve and charge, and none runs flat', async () => {
    const result = await play(town(), { ...levers, batteryKwh: 3, startCharge: 0.6, steps: 40 });
    expect(result).toMatchObject({ refusedDecisions: 0, towedAvs: 0 });
    expect(result.servedByAvs).toBeGreaterThan(0);
    expect(result.energyChargedKwh).toBeGreaterThan(0);
  });

  test('AVs keep to their service area, and drivers serve the rest', async () => {
    const result = await play(town(), { ...levers, ...FOR_PROFIT, avServiceArea: ['z0', 'z1'] });
    const leavesArea = ({ origin, destination }) => [origin, destination].includes('z2');
    expect(result.servedByAvs).toBeGreaterThan(0);
    expect(avTripsIn(result).filter(leavesArea)).toEqual([]);
    expect(tripsIn(result).some(leavesArea)).toBe(true);
    expect(result.refusedDecisions).toBe(0);
  });

  test('a run with no AVs has the measures that it has under baseline', async () => {
    const measuresUnder = async (controller) => {
      const given = { ...levers, avShare: 0, controller };
      const { run: name, settings, stateHash, ...measures } = await run({ scenario: town(), settings: given });
      return measures;
    };
    expect(await measuresUnder('dispatch')).toEqual(await measuresUnder('baseline'));
  });

  test('a run that is stopped midway, or forked, ends with the same hash', async () => {
    // These drivers decline some offers, so that the memo also holds what was learned of them.
    const { file, stateHash } = await play(town(), { ...levers, drivers: 'individual', forecast: 'mean' });
    expect((await fork(file, { at: 7, out: `${file}.fork` })).stateHash).toBe(stateHash);
    const last = "SELECT seq FROM events WHERE type = 'StepEnded' AND step = 11";
    alter(
      file,
      `DELETE FROM events WHERE seq > (${last}); ${TABLE_NAMES.map((each) => `DELETE FROM ${each};`).join('')}`,
    );
    expect((await resume(file)).stateHash).toBe(stateHash);
  });
});

test('on streets, AVs serve and no decision is refused', async () => {
  const result = await play(streetTown(), { avShare: 0.5, warmupSteps: 0, steps: 20 });
  expect(result.servedByAvs).toBeGreaterThan(0);
  expect(result.refusedDecisions).toBe(0);
});

test('each objective does at least as well as the other by its own measure', async () => {
  const town = duel(4.5, 0.5);
  const settings = { avPreferenceMinutes: 4.1 };
  const [forSystem, forProfit] = await Promise.all(
    OBJECTIVES.map((objective) => play(town, { ...settings, objective })),
  );
  expect(takersIn(forProfit)).toEqual(['av']);
  expect(forProfit.operatorProfit).toBeGreaterThanOrEqual(forSystem.operatorProfit);
  expect(forSystem.systemEarnings).toBeGreaterThanOrEqual(forProfit.systemEarnings);
});

describe('with drivers whose model it does not know', () => {
  const PATIENT = { avPreferenceMinutes: 0, patienceMinutes: 5 };

  test('a request that the driver declines goes to the AV in the next step', async () => {
    const result = await play(duel(3, 1), PATIENT, { drivers: scriptedDrivers() });
    expect(offersIn(result)).toEqual([0]);
    expect(tripsIn(result)).toMatchObject([{ fleet: 'av', matched_step: 1 }]);
  });

  test('drivers who decline everything cost the AVs few trips', async () => {
    const [beside, alone] = [{ avShare: 0.5 }, { avShare: 0.5, driverShare: 0 }];
    const served = async (fleet) => {
      const result = await play(pointTown(), { ...PATIENT, ...fleet, steps: 40 }, { drivers: scriptedDrivers() });
      expect(result.refusedDecisions).toBe(0);
      return result.served;
    };
    expect(await served(beside)).toBeGreaterThan(0.75 * (await served(alone)));
  });
});
