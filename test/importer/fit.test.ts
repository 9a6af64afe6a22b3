import { beforeAll, expect, test } from 'vitest';
import { type ImportResult, importTrips, run, validate } from '../../index.ts';
import { sum, times } from '../../shared/collections.ts';
import { kmBetween } from '../../shared/scenario/point.ts';
import { CABS, fleetTrips, WINDOW, writeCsv } from '../support/synthetic-fleet.ts';
import { scratch, TOWN, trip, writeTrips, writeZones } from './fixtures.ts';

const path = scratch();
const trips = fleetTrips();
const load = (rows, options = {}) => importTrips({ files: [writeCsv(path('trips.csv'), rows)], ...WINDOW, ...options });
const without = (...names) =>
  trips.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !names.includes(key))));
const allHuman = (scenario, settings = {}) => run({ scenario, settings: { avShare: 0, ...settings } });
const mean = (values) => sum(values) / values.length;
const basisOf = ({ fit }) => Object.fromEntries(fit.findings.map(({ what, basis }) => [what, basis]));
let fitted: ImportResult;
beforeAll(async () => {
  fitted = await load(trips);
});

test('drivers serve the recorded trips, and fail to without the moves that they learned', async () => {
  const { scenario, report } = fitted;
  expect(basisOf(report)).toMatchObject({ Places: 'measured', Shifts: 'measured', "Drivers' least pay": 'fitted' });
  expect(scenario).toMatchObject({ habits: { source: 'learned' }, settings: { forecast: 'mean', fleet: CABS } });
  const result = await allHuman(scenario);
  expect(result.acceptanceRate).toBeGreaterThan(0.97);
  expect([result.acceptanceRate, result.requests]).toEqual([report.fit.servedShare, report.requests]);
  const still = await allHuman(scenario, { drivers: 'compliant', maxPickupMinutes: 5 });
  expect(still.acceptanceRate).toBeLessThan(0.3);
});

test('a fitted twin is run by dispatch, and stackelberg with AVs is told that dispatch suits it better', async () => {
  const { scenario } = fitted;
  const { controller, ...older } = scenario.settings;
  const stored = { ...scenario, settings: older };
  const zonesAlone = (await load(trips, { fit: false })).scenario;
  const outcome = async (scenario, given = {}) => {
    const { settings, warnings } = await run({ scenario, settings: { warmupSteps: 0, steps: 2, ...given } });
    return [settings.controller, warnings.some((warning) => warning.includes('--controller dispatch'))];
  };
  expect(await outcome(scenario)).toEqual(['dispatch', false]);
  expect(await outcome(scenario, { controller: 'stackelberg' })).toEqual(['stackelberg', true]);
  expect(await outcome(stored)).toEqual(['stackelberg', true]);
  expect(await outcome(stored, { avShare: 0 })).toEqual(['stackelberg', false]);
  expect(await outcome(zonesAlone)).toEqual(['stackelberg', false]);
});

test("the roster has each cab's hours, and the window has a warm-up from the trips before it", () => {
  const { clock, settings, roster, demand } = fitted.scenario;
  expect([clock.start, clock.durationMinutes, settings.warmupSteps]).toEqual(['07:30', 150, 30]);
  expect(demand.recorded.filter(({ atMinute }) => atMinute < 30).length).toBeGreaterThan(CABS / 2);
  const working = (minute) => roster.shifts.filter((shift) => shift.fromMinute <= minute && minute < shift.toMinute);
  expect([working(45).length, working(140).length]).toEqual([CABS, (CABS * 2) / 3]);
  expect(JSON.stringify(fitted.scenario)).not.toContain('cab-');
});

test('what is learned does not depend on the replayed day', async () => {
  const isReplayed = (row) => row.pickup_datetime.startsWith(WINDOW.date);
  const altered = trips.map((row, at) =>
    isReplayed(row) ? { ...row, vehicle_id: `other-${at}`, empty_km_before: 9, distance_km: 7, fare: 50 } : row,
  );
  const [first, second] = [await load(trips, { grid: 1 }), await load(altered, { grid: 1 })];
  for (const key of ['habits', 'travel', 'zones']) expect(second.scenario[key]).toEqual(first.scenario[key]);
  expect(second.scenario.demand.mean).toEqual(first.scenario.demand.mean);
});

test('without vehicle ids, shifts follow from the trips and the utilisation', async () => {
  const [usual, lower] = [await load(without('vehicle_id')), await load(without('vehicle_id'), { utilisation: 0.25 })];
  expect(usual.scenario).toMatchObject({ roster: { source: 'inferred' }, habits: { source: 'assumed' } });
  expect(usual.report.fit.servedShare).toBeGreaterThan(0.97);
  const { utilisation } = await allHuman(lower.scenario);
  expect(utilisation).toBeCloseTo(0.25, 1);
  expect(lower.scenario.settings.fleet).toBeGreaterThan(1.4 * usual.scenario.settings.fleet);
});

test('more vehicles mean shorter waits, whatever the grid', async () => {
  const { scenario } = fitted;
  const wait = async (city, settings) =>
    mean(
      await Promise.all(
        [1, 2, 3].map(
          async (seed) =>
            (await validate({ scenario: city, settings: { ...settings, seed } })).measures.meanWaitMinutes,
        ),
      ),
    );
  const usual = await wait(scenario);
  expect(await wait(scenario, { fleet: 3 * CABS })).toBeLessThan(0.7 * usual);
  const coarse = await wait((await load(trips, { grid: 4 })).scenario);
  expect(Math.abs(coarse / usual - 1)).toBeLessThan(0.15);
});

test('a known served share adds the unserved demand, and is what the drivers serve', async () => {
  const { scenario, report } = await load(trips, { servedShare: 0.8 });
  expect(scenario.settings.demandScale).toBe(1.25);
  expect(report.fit.servedShare).toBeCloseTo(0.8, 1);
});

test.each([0.5, 4])("a missing distance follows from the trip's own points on a grid of %f km", async (grid) => {
  const { scenario } = await load(without('distance_km', 'dropoff_datetime', 'fare'), { grid });
  for (const { originPoint, destinationPoint, rideKm, rideMinutes, fare } of scenario.demand.recorded) {
    const km = 1.3 * kmBetween(originPoint, destinationPoint);
    expect([rideKm, rideMinutes, fare]).toEqual(
      [km, 3 * km, 3 + 1.2 * km + 1.05 * km].map((x) => expect.closeTo(x, 1)),
    );
  }
});

test("a route's own length is its distance", async () => {
  const rows = times(20, (at) => ({
    start: `${WINDOW.date} 08:${10 + at}`,
    route: `"LINESTRING (1 ${1 + at / 1e4}, 1.02 ${1 + at / 1e4}, 1.02 1.03, 1.01 1.03)"`,
  }));
  const { scenario } = await load(rows);
  expect(mean(scenario.demand.recorded.map(({ rideKm }) => rideKm))).toBeCloseTo(111.2 * (0.06 - 0.00095), 1);
});

test("records with ids alone get seeded points inside their zones' shapes, or else shorter pickups in a crowd", async () => {
  const rows = times(60, (at) =>
    trip({ start: `2024-10-22T08:${String(at).padStart(2, '0')}:00`, origin: 1 + (at % 5) }),
  );
  const files = [writeTrips(path('ids.parquet'), rows)];
  const { scenario } = await importTrips({ files, zones: writeZones(path('zones.geojson')) });
  for (const { origin, originPoint } of scenario.demand.recorded) {
    const [[west], [east]] = TOWN[origin - 1].geometry.coordinates[0];
    expect(originPoint[0] >= west && originPoint[0] <= east).toBe(true);
  }
  expect(new Set(scenario.demand.recorded.map(({ originPoint }) => originPoint.join())).size).toBe(60);
  const unplaced = await importTrips({ files });
  expect(unplaced.scenario.settings.nearestPickup).toBe(true);
  expect(unplaced.report.fit.servedShare).toBeGreaterThan(0.9);
});

test('with no fit, the scenario has zones alone', async () => {
  const { scenario } = await load(trips, { fit: false });
  expect(scenario).toMatchObject({ version: 1, clock: { start: '08:00' } });
  expect(JSON.stringify(scenario)).not.toMatch(/roster|habits|byDistance|originPoint|warmupSteps/);
});

test.each([
  [{ utilisation: 50 }, /utilisation/],
  [{ servedShare: 0 }, /servedShare|served-share/],
  [{ fit: false, utilisation: 0.5 }, /--no-fit/],
])('%o is refused', async (options, message) => {
  await expect(load(trips, options)).rejects.toThrow(message);
});
