import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { adviceFor } from '../../analysis/validation/advice.ts';
import { describeMiss, figuresOf } from '../../analysis/validation/check.ts';
import { formatReport } from '../../cli/commands/import-report.ts';
import { type ImportResult, importDays, importTrips, run, validate } from '../../index.ts';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';
import { mean } from '../../shared/collections.ts';
import { kmBetween } from '../../shared/scenario/point.ts';
import { APP_DAY, APP_WINDOW, appTrips, withoutColumns } from '../support/app-fleet.ts';
import { fleetTrips, WINDOW, writeCsv } from '../support/synthetic-fleet.ts';
import { scratch } from './fixtures.ts';

const path = scratch();
const trips = appTrips({ vehicles: 80 });
const unnamed = withoutColumns(trips, 'vehicle_id');
const untimed = withoutColumns(unnamed, 'request_time', 'driver_accepted_on', 'driver_arrived_at');
const load = (rows, options = {}) =>
  importTrips({ files: [writeCsv(path('trips.csv'), rows)], ...APP_WINDOW, ...options });
const findingsOf = ({ fit }) => Object.fromEntries(fit.findings.map((finding) => [finding.what, finding]));
const checksOf = async (scenario) =>
  Object.fromEntries((await validate({ scenario })).checks.map((check) => [check.name, check]));
const shifted = (time, minutes) => new Date(Date.parse(`${time}Z`) + 60_000 * minutes).toISOString().slice(0, 19);
const minutesBetween = (from, to) => (Date.parse(`${to}Z`) - Date.parse(`${from}Z`)) / 60_000;
const isInWindow = ({ request_time: time }) => time >= `${APP_DAY}T08` && time < `${APP_DAY}T10`;
let fitted: ImportResult;
beforeAll(async () => {
  fitted = await load(trips);
});

test('the twin of an app whose drivers stand passes every check, with the stages that the records show', async () => {
  const { scenario, report } = fitted;
  expect(scenario.stages.kerb.meanMinutes).toBeCloseTo(2, 0.7);
  expect(scenario.habits.cruiseShare).toBe(0);
  expect(scenario.settings.nextRideMinutes).toBeUndefined();
  expect(findingsOf(report)).toMatchObject({
    'Time to accept': { basis: 'measured' },
    'Time at the kerb': { basis: 'measured' },
    'Free drivers': { basis: 'measured', how: expect.stringContaining('stand') },
    Cancellations: { basis: 'assumed' },
  });
  expect(await checksOf(scenario)).toMatchObject({
    hop: { outcome: 'match', independent: true },
    wait: { outcome: 'match', independent: false },
    waitSpread: { outcome: 'match', independent: true },
    waitByPlace: { outcome: 'match', independent: true },
    waitByHour: { outcome: 'match', independent: true },
    cancelled: { outcome: 'unsupported' },
  });
  expect(report.fit.misses).toEqual([]);
});

test('taxis that drive back for their next passenger are found to cruise, and to be hailed in the street', async () => {
  const { scenario, report } = await load(fleetTrips(), WINDOW);
  expect([scenario.habits.cruiseShare, scenario.stages.kerb.meanMinutes]).toEqual([1, 0]);
  expect(findingsOf(report).Hailing.how).toMatch(/in the street.*--mean-wait or --hailing app/);
});

test("no shift starts at its first passenger's door", async () => {
  const { scenario } = await load(trips, { from: '06:00', to: '08:00' });
  const doors = scenario.demand.recorded.map(({ originPoint }) => originPoint);
  const atDoors = scenario.roster.shifts.filter(({ point }) => doors.some((door) => kmBetween(door, point) < 0.001));
  expect([scenario.roster.shifts.length > 50, atDoors]).toEqual([true, []]);
});

test("without ids, the waits choose the supply, near the real fleet's", async () => {
  const fleetOf = async (vehicles) =>
    (await load(withoutColumns(appTrips({ vehicles }), 'vehicle_id'))).scenario.settings.fleet;
  const [tight, ample] = [await fleetOf(65), await fleetOf(120)];
  expect(Math.abs(tight / 65 - 1)).toBeLessThan(0.25);
  expect(Math.abs(ample / 120 - 1)).toBeLessThan(0.25);
});

test("the fit sees no more of the window's waits than their mean", async () => {
  // Each of the window's rides gets the wait of the one after it, and is timed to the same second.
  const inside = unnamed.filter(isInWindow);
  const swapped = unnamed.map((row) => {
    if (!isInWindow(row)) return row;
    const other = inside[(inside.indexOf(row) + 1) % inside.length];
    const like = (column) => shifted(row.request_time, minutesBetween(other.request_time, other[column]));
    const pickup = like('pickup_time');
    return {
      ...row,
      driver_accepted_on: like('driver_accepted_on'),
      driver_arrived_at: like('driver_arrived_at'),
      pickup_time: pickup,
      dropoff_time: shifted(pickup, minutesBetween(row.pickup_time, row.dropoff_time)),
    };
  });
  const [first, second] = [(await load(unnamed)).scenario, (await load(swapped)).scenario];
  expect(second.demand.recorded).not.toEqual(first.demand.recorded);
  for (const key of ['stages', 'roster', 'habits', 'settings']) expect(second[key], key).toEqual(first[key]);
});

test("other days' waits tighten the supply in the hours when they were long", async () => {
  const dates = ['2024-03-12', APP_DAY, '2024-03-14'];
  const days = withoutColumns(appTrips({ dates, perHour: [60, 100, 215, 200, 90, 60] }), 'vehicle_id');
  const errorOf = async (rows) =>
    (await checksOf((await load(rows, { from: '06:00', to: '12:00' })).scenario)).waitByHour.error;
  const alone = await errorOf(days.filter(({ request_time }) => request_time.startsWith(APP_DAY)));
  expect(await errorOf(days)).toBeLessThan(0.7 * alone);
});

test('a given mean wait is met, with fewer vehicles for a longer one, and stays unchecked', async () => {
  const fleets = [];
  for (const meanWait of [4, 8]) {
    const { scenario, report } = await load(untimed, { meanWait });
    expect(findingsOf(report).Shifts.how).toMatch(/^sized for .*; to the given mean wait/);
    expect(report.notes.join()).toContain("fix the fleet's size only loosely");
    const result = await run({ scenario, settings: { avShare: 0 } });
    expect(Math.abs(result.meanWaitMinutes / meanWait - 1)).toBeLessThan(0.05);
    expect(result.waitsAreChecked).toBe(false);
    fleets.push(scenario.settings.fleet);
  }
  expect(fleets[0]).toBeGreaterThan(1.2 * fleets[1]);
  expect((await run({ scenario: fitted.scenario, settings: { avShare: 0, steps: 31 } })).waitsAreChecked).toBe(true);
});

test("an app's fleet with no times but its pickups gets the assumed stages, and longer waits than street hails", async () => {
  const waitOf = async ({ scenario }) => (await validate({ scenario })).measures.meanWaitMinutes;
  const app = await load(untimed, { hailing: 'app' });
  expect(findingsOf(app.report)['Time at the kerb']).toMatchObject({
    basis: 'assumed',
    how: expect.stringContaining('1.2 minutes'),
  });
  expect(await waitOf(app)).toBeGreaterThan((await waitOf(await load(untimed))) + 1);
});

test('a mean wait that no fleet could have is a miss for the import, for validate and for runs', async () => {
  const { scenario, report } = await load(untimed, { meanWait: 55 });
  expect(report.warnings).toEqual([expect.stringMatching(/could not bring that to 55.0.*ends at the pickup\.$/)]);
  expect(findingsOf(report).Shifts.how).toMatch(/towards the given mean wait of 55.0 minutes, which the twin misses/);
  expect(formatReport(report)).not.toContain('passes every check');
  const { matches, checks } = await validate({ scenario, out: path('missed.html') });
  expect(matches).toBe(false);
  expect(checks.find(({ name }) => name === 'wait')).toMatchObject({ outcome: 'miss', records: 55, isGiven: true });
  const { warnings } = await run({ scenario, settings: { avShare: 0, steps: 31 } });
  expect(warnings.join()).toContain('against 55.0 min given');
});

test('the warning of a missed mean wait names the options that were given', async () => {
  const { report } = await load(untimed, { meanWait: 55, fleet: 80 });
  expect(report.warnings).toEqual([expect.stringMatching(/, and leave out --fleet\.$/)]);
  expect(report.notes.join()).not.toContain('only loosely');
});

test('a check of a distribution, of places or of hours shows its own error, and no means', async () => {
  const { waitSpread, waitByPlace, waitByHour, gap, onShift } = await checksOf(fitted.scenario);
  for (const check of [waitSpread, waitByPlace, waitByHour]) expect(figuresOf(check).slice(0, 2)).toEqual(['', '']);
  for (const check of [waitSpread, waitByPlace, gap, onShift]) expect(describeMiss(check)).not.toContain('against');
  expect(describeMiss(waitSpread)).toMatch(/^distribution of waits \(distance .* 0\.\d+, limit 0\.\d+\)$/);
});

test('advice names only the columns that were not read', () => {
  const advice = (scenario) => adviceFor({ name: 'waitSpread', records: 5, twin: 5 }, scenario);
  expect(advice(fitted.scenario)).not.toContain('--column');
  expect(advice({ ...fitted.scenario, measuredStages: ['accept'] })).toContain('with --column onScene=NAME.');
});

test('an import of few requests says that its checks show little', () => {
  expect(formatReport(fitted.report)).toContain('that the records support. ');
  expect(formatReport({ ...fitted.report, rowsInWindow: 2 })).toContain('so few recorded requests (2) show little');
});

test('cancelled requests are demand, and about as many cancel in the twin', async () => {
  const rows = appTrips({ cancelling: 0.005 });
  const asked = rows.filter(isInWindow);
  const share = mean(asked.map(({ status }) => Number(status === 'cancelled')));
  const { scenario, report } = await load(rows);
  expect(report.dropped.cancelled).toBeGreaterThan(50);
  const { measures, checks } = await validate({ scenario });
  expect([measures.requests, report.requests]).toEqual([asked.length, asked.length]);
  expect(report.cancelledRequests).toBe(Math.round(share * asked.length));
  expect(formatReport(report)).toMatch(/still count among the requests.*\n +cancelled +\d+ +of them.*no-show/s);
  expect(Math.abs(measures.cancelled / measures.requests - share)).toBeLessThan(0.02);
  expect(checks.find(({ name }) => name === 'cancelled')).toMatchObject({
    outcome: 'match',
    independent: false,
    records: expect.closeTo(share, 6),
  });
});

test('pay follows km and minutes only where the records show that it does', async () => {
  const { payPerTrip, payPerKm, payPerMinute } = fitted.scenario.settings;
  expect(payPerTrip + 5 * payPerKm + 13 * payPerMinute).toBeCloseTo(1 + 5 * 0.7 + 13 * 0.3, 1);
  const shared = trips.map((row) => ({ ...row, driver_pay: (0.75 * row.fare).toFixed(2) }));
  const { settings } = (await load(shared)).scenario;
  expect([settings.payShare, settings.payPerKm]).toEqual([0.75, undefined]);
});

test('ids that change with every log-in do not make shifts', async () => {
  const rides = new Map();
  const rows = trips.map((row) => {
    const count = rides.get(row.vehicle_id) ?? 0;
    rides.set(row.vehicle_id, count + 1);
    // Of a vehicle's log-ins, every other holds one ride, and the rest three.
    return { ...row, vehicle_id: `${row.vehicle_id}-${count >> 2}-${count % 4 === 0}` };
  });
  const { scenario, report } = await load(rows);
  expect([scenario.roster.source, findingsOf(report).Shifts.how]).toEqual([
    'inferred',
    expect.stringContaining('log-ins'),
  ]);
});

test('a ride that was booked ahead is wanted at its scheduled time, and a promised arrival is no booking', async () => {
  const rows = withoutColumns(unnamed, 'driver_accepted_on', 'driver_arrived_at').map((row, at) =>
    at % 4 === 0
      ? { ...row, request_time: shifted(row.pickup_time, -200), scheduled_pickup_time: shifted(row.pickup_time, -1) }
      : { ...row, scheduled_pickup_time: at % 4 === 1 ? shifted(row.request_time, 6) : '' },
  );
  const { scenario, report } = await load(rows);
  expect(report.bookedRequests / report.requests).toBeCloseTo(0.25, 1);
  expect(formatReport(report)).toMatch(new RegExp(`booked ahead +${report.bookedRequests} `));
  const booked = scenario.demand.recorded.filter(({ bookedAhead }) => bookedAhead);
  expect(booked.length / scenario.demand.recorded.length).toBeCloseTo(0.25, 1);
  expect(new Set(booked.map(({ actual }) => actual.waitMinutes))).toEqual(new Set([1]));
  const { measures, checks } = await validate({ scenario });
  expect(measures.bookedRides / measures.served).toBeCloseTo(0.25, 1);
  expect(checks.find(({ name }) => name === 'wait').error).toBeLessThan(0.05);

  const zonesAlone = async (some) => (await load(some, { fit: false })).scenario;
  expect(await zonesAlone(rows)).toEqual(await zonesAlone(withoutColumns(rows, 'scheduled_pickup_time')));
});

test.each([
  [{ meanWait: 300 }, /--mean-wait is 300, but must be from 0.1 to 60 minutes/],
  [{ hailing: 'phone' }, /hailing/],
  [{ fit: false, meanWait: 5 }, /--mean-wait.*--no-fit/],
])('%o is refused', async (options, message) => {
  await expect(load(untimed, options)).rejects.toThrow(message);
});

test("the twins of the tutorial's three days pass every check", async () => {
  const files = [join(PACKAGE_ROOT, 'examples', 'trips.csv.gz')];
  const days = await importDays({ files, dates: ['2024-03-12', APP_DAY, '2024-03-14'], from: '00:00', to: '24:00' });
  expect(days.map(({ report }) => report.fit.misses)).toEqual([[], [], []]);
});
