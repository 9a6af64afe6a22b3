import { expect, test } from 'vitest';
import { periodsFor } from '../../importer/learn/periods.ts';
import { sum, times } from '../../shared/collections.ts';
import { feature, importZones, many, scratch, square, trip, writeTrips, writeZones } from './fixtures.ts';

const path = scratch();
const zones = writeZones(path('zones.geojson'));
const MORNING = { date: '2024-10-22', from: '08:00', to: '10:00' };
const load = (trips, options = MORNING) =>
  importZones({ files: [writeTrips(path('t.parquet'), trips)], zones, ...options });
/** A start in October 2024, when the 19th was a Saturday. */
const on = (day, time = '08:30:00') => ({ start: `2024-10-${day}T${time}` });

test('the window is replayed from its first second up to its end', async () => {
  const starts = ['07:59:59', '09:59:59', '08:00:00', '10:00:00'];
  const { scenario } = await load([...starts.map((time) => trip(on(22, time))), trip(on(21))]);
  expect(scenario.clock).toEqual({ date: '2024-10-22', start: '08:00', durationMinutes: 120, stepMinutes: 1 });
  expect(scenario.demand.recorded.map(({ atMinute }) => atMinute)).toEqual([0, 119.98]);
  expect(scenario.travel.map(({ from }) => from)).toEqual(['08:00', '09:00', '10:00']);
});

test('only other days of the same kind teach the forecast, times and fares', async () => {
  const { scenario, report } = await load([
    ...many(40, on(17)),
    ...many(20, on(21)),
    ...many(90, { ...on(19), minutes: 3, fare: 5 }),
    ...many(70, { ...on(22), minutes: 30, miles: 2, fare: 50 }),
    trip({ start: '2009-01-01T08:30:00' }),
  ]);
  expect(report.learnedFrom).toEqual(['2024-10-17', '2024-10-21']);
  expect(scenario.demand.mean.map((period) => period.requestsPerHour[0][1])).toEqual([30, 0, 0]);
  expect(scenario.demand.mean[0].fare[0][1]).toBe(10);
  expect(scenario.travel[0].minutes[0][1]).toBe(10);
  expect(report.meanError.minutes).toEqual({ trips: 70, scenario: 20, pairMedians: 20 });
});

test('with no like day it takes unlike ones, then the day itself, and says so', async () => {
  const unlike = await load([...many(5), ...many(5, on(19))]);
  expect(unlike.report.learnedFrom).toEqual(['2024-10-19']);
  expect(unlike.report.notes.join()).toMatch(/no other weekday/);
  const alone = await load(many(5));
  expect(alone.report.learnedFrom).toEqual(['2024-10-22']);
  expect(alone.report.notes.join()).toMatch(/replayed day itself/);
});

test('a day whose records stop early does not lower the later hours', async () => {
  const { scenario } = await load([
    ...many(20),
    ...many(20, on(17)),
    ...many(20, on(21)),
    ...many(30, on(21, '09:30:00')),
  ]);
  expect(scenario.demand.mean.map((period) => period.requestsPerHour[0][1])).toEqual([20, 30, 0]);
});

test('with no date or times it takes the busiest, and says so', async () => {
  const { report } = await load([...many(5), ...many(4, on(21, '17:10:00')), ...many(3, on(21, '18:10:00'))], {});
  expect(report).toMatchObject({ date: '2024-10-21', from: '17:00', to: '19:00', requests: 7 });
  expect(report.notes.join()).toMatch(/busiest day, 2024-10-21.*busiest two hours/);
});

test('a window may cross midnight, and then neither date is learned from', async () => {
  const trips = [on(22, '23:30:00'), on(23, '00:30:00'), on(22, '00:30:00'), on(23, '23:30:00'), on(24, '23:10:00')];
  const { scenario, report } = await load(trips.map(trip), { ...MORNING, from: '23:00', to: '1:00' });
  expect(scenario.demand.recorded.map(({ atMinute }) => atMinute)).toEqual([30, 90]);
  expect(report.learnedFrom).toEqual(['2024-10-24']);
});

test('a busy hour has its own travel time, and a lone wild trip moves little', async () => {
  const { scenario } = await load([
    trip(),
    ...many(200, { ...on(21), minutes: 15 }),
    ...many(300, { ...on(21, '14:00:00'), minutes: 10 }),
    trip({ ...on(21, '09:30:00'), minutes: 200 }),
  ]);
  const [eight, nine, ten] = scenario.travel.map(({ minutes }) => minutes[0][1]);
  expect([eight, ten]).toEqual([15, 10]);
  expect(nine).toBeLessThan(13);
});

test('unseen pairs follow distance, and zones without trips are left out', async () => {
  const seen = [
    [1, 2],
    [2, 3],
    [3, 4],
    [1, 3],
  ].flatMap(([origin, destination]) =>
    many(20, { ...on(21), origin, destination, minutes: 2 + 4 * (destination - origin) }),
  );
  const { scenario, report } = await load([trip(), ...seen]);
  const { minutes } = scenario.travel[0];
  expect(minutes[1][0]).toBeCloseTo(6, 0);
  expect(minutes[1][3]).toBeCloseTo(10, 0);
  expect(Math.abs(minutes[3][0] - 14)).toBeLessThan(1.5);
  expect(Math.abs(minutes[0][0] - 4.5)).toBeLessThan(1);
  expect(report).toMatchObject({ zones: 4, zonesWithoutTrips: ['5'], pairsFilled: 12 });
  expect(report.notes.join()).toMatch(/zone 5 \(Airport\)/);
  expect(scenario.zones.map(({ startWeight }) => startWeight)).toEqual([20, 20, 30, 10]);
});

test("the fleet follows Little's law, and the rates follow the fares", async () => {
  const steady = times(360, (at) => {
    const start = new Date(Date.UTC(2024, 9, 22, 8, 0, 20 * at)).toISOString().slice(0, 19);
    return trip({ start, minutes: 20, origin: 1 + (at % 2), destination: 2 - (at % 2) });
  });
  const trips = (fare) => [...steady, ...many(50, { ...on(21), miles: 2.5 / 1.609344, fare })];
  const rates = { costPerKm: 0.2, driverRatePerMinute: 0.45, waitCostPerMinute: 0.45, driverChoiceScale: 1.8 };
  expect((await load(trips(10))).scenario.settings).toEqual({ fleet: 100, ...rates, maxPickupMinutes: 8 });
  const dearer = await load(trips(100), { ...MORNING, fleet: 3 });
  expect(dearer.scenario.settings).toMatchObject({ fleet: 3, costPerKm: 2, driverRatePerMinute: 4.5 });
});

test('records that fill only a part of the window get a fleet for their peak', async () => {
  const { report } = await load([...many(36), ...many(36, { origin: 2, destination: 1 })]);
  expect(report.settings).toMatchObject({ fleet: 72, maxPickupMinutes: 8 });
  expect(report.reasons.fleet).toMatch(/at once/);
});

test('thin demand gets longer pickups and more vehicles, and a note if that is not enough', async () => {
  const shuttle = (minutes) =>
    times(24, (at) => trip({ start: new Date(Date.UTC(2024, 9, 22, 8, 5 * at)).toISOString().slice(0, 19), minutes }));
  const near = (await load(shuttle(12))).report;
  expect(near.settings).toMatchObject({ fleet: 10, maxPickupMinutes: 15 });
  expect(near.notes.join()).not.toMatch(/Demand is thin/);
  expect((await load(shuttle(30))).report.notes.join()).toMatch(/Demand is thin/);
});

test('many zones over a whole day share longer periods, and a profile keeps the hours apart', async () => {
  expect(periodsFor({ startMinute: 0, minutes: 1440 }, 60).hours).toHaveLength(24);
  const grid = times(160, (id) => feature({ id }, square((id % 16) / 100, Math.floor(id / 16) / 100)));
  const trips = times(160, (origin) => trip({ ...on(21, origin < 120 ? '08:30:00' : '09:30:00'), origin }));
  const options = { ...MORNING, from: '00:00', to: '24:00', zones: writeZones(path('grid.geojson'), grid) };
  const { demand } = (await load([trip(), ...trips], options)).scenario;
  expect(demand.mean).toHaveLength(12);
  const perHour = sum(demand.mean[4].requestsPerHour.flat());
  expect(demand.profile.slice(8, 10).map(({ factor }) => factor * perHour)).toEqual([120, 40]);
});

test.each([
  [{ date: '2024-10-23' }, /No trip starts on 2024-10-23. The records cover 2024-10-22/],
  [{ date: '2024-02-30' }, /YYYY-MM-DD/],
  [{ from: '8am' }, /--from is "8am".*HH:MM/],
  [{ from: '03:00', to: '04:00' }, /No trip starts from 03:00 to 04:00.*--from 08:00/],
  [{ fleet: 0 }, /fleet is 0, but must be at least 1/],
  [{ flet: 5 }, /Did you mean "fleet"/],
])('%j is refused with its cure', async (options, message) => {
  await expect(load(many(3), { ...MORNING, ...options })).rejects.toThrow(message);
});
