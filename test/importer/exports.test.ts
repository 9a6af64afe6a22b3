import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { validate } from '../../index.ts';
import { times } from '../../shared/collections.ts';
import { scratch } from './fixtures.ts';
import {
  centreOf,
  clock,
  csvOf,
  FARE,
  geoJsonOf,
  IDS,
  KM,
  MIDNIGHT,
  meansOf,
  NAMES,
  PROJECTED_SHAPES,
  points,
  readBack,
  recordsOf,
  save,
  stamp,
  TIMES,
  TRIPS,
  UTM,
  withGuesses,
  workbookOf,
  ZONE_FILES,
  zipOf,
} from './town.ts';

const path = scratch();
const csv = (columns, trips = TRIPS, delimiter = ',') =>
  save(path('t.csv'), csvOf(recordsOf(columns, trips), delimiter));
const read = (columns, options = {}, trips = TRIPS) => readBack(csv(columns, trips), options);
const refusal = (file, options = {}) =>
  readBack(file, options).then(
    () => expect.fail('It was imported.'),
    (error) => error,
  );

const MEANS = meansOf(TRIPS);
const ALL = { ...MEANS, date: '2025-02-18', from: '08:00', dropped: {}, warnings: [] };
const TIMED = { requests: 40, minutes: MEANS.minutes };
const PLAIN = { ...TIMES, ...IDS, ...KM, ...FARE };
const [began, ended] = Object.values(TIMES);
const MINUTES = { duration_min: (t) => t.seconds / 60 };
const isLate = (t) => t.at % 4 === 3;
const EARLY = meansOf(TRIPS.filter((t) => !isLate(t)));

describe("a column's role", () => {
  test.each([
    [
      'any word before the end',
      { ...TIMES, ...points('job_pickup_lng job_pickup_lat job_dropoff_lng job_dropoff_lat'), ...KM, ...FARE },
    ],
    ['short names', { Stime: began, Etime: ended, ...points('SLng SLat ELng ELat'), ...KM, ...FARE }],
    ['numbered names', { time1: began, time2: ended, ...points('lon1 lat1 lon2 lat2'), ...KM, ...FARE }],
    ['an origin with no word for it', { ...TIMES, ...points('lon lat dest_lon dest_lat'), ...KM, ...FARE }],
    [
      'Spanish',
      {
        hora_inicio: began,
        hora_fin: ended,
        zona_origen: IDS.pickup_zone,
        zona_destino: IDS.dropoff_zone,
        distancia_km: KM.distance_km,
        tarifa: FARE.fare,
      },
    ],
    [
      'German',
      {
        Startzeit: began,
        Endzeit: ended,
        Startort: IDS.pickup_zone,
        Zielort: IDS.dropoff_zone,
        'Strecke (km)': KM.distance_km,
        Fahrpreis: FARE.fare,
      },
    ],
    [
      'Chinese',
      {
        上车时间: began,
        下车时间: ended,
        ...points('上车经度 上车纬度 下车经度 下车纬度'),
        里程: KM.distance_km,
        车费: FARE.fare,
      },
    ],
    [
      'a start that is a place',
      { START_DATE: began, END_DATE: ended, START: IDS.pickup_zone, STOP: IDS.dropoff_zone, ...KM, ...FARE },
    ],
    [
      'a pickup that is a time',
      { pickup: began, dropoff: ended, from: IDS.pickup_zone, to: IDS.dropoff_zone, ...KM, ...FARE },
    ],
    [
      "the driver's arrival before the start",
      { arrived_at: (t) => stamp(t.second - 90), ...PLAIN, dropoff_time: () => '', end_at: ended },
    ],
    [
      'a flag fall',
      { ...TIMES, ...IDS, ...KM, base_fare: () => 3, distance_fare: (t) => t.fare - 3, fare_total: FARE.fare },
    ],
    ['a surge', { ...PLAIN, fare: (t) => t.fare / 2, surge_multiplier: () => 2, total_price: FARE.fare }],
    ['a final fare', { ...TIMES, ...IDS, ...KM, base_fare: (t) => t.fare / 2, final_fare: FARE.fare }],
    ['compact times', { start: (t) => began(t).replace(/\D/g, '').slice(0, 12), ...MINUTES, ...IDS, ...KM, ...FARE }],
    ['metres with no unit', { ...TIMES, ...points(), distance: (t) => 1000 * t.km, ...FARE }],
    ['miles with no unit', { ...TIMES, ...points(), distance: (t) => t.km / 1.609344, ...FARE }],
    ['seconds with no unit', { pickup_time: began, duration: (t) => t.seconds, ...IDS, ...KM, ...FARE }],
    ['cents with no unit', { ...PLAIN, fare: (t) => Math.round(100 * t.fare), currency: () => 'EUR' }],
    [
      'a date in three columns',
      {
        year: () => 2025,
        month: () => 2,
        day: () => 18,
        time: (t) => clock(t.second),
        ...MINUTES,
        ...IDS,
        ...KM,
        ...FARE,
      },
    ],
    [
      'seconds beside a date',
      { date: () => '2025-02-18', start_time: (t) => t.second, ...MINUTES, ...IDS, ...KM, ...FARE },
    ],
  ])('is found with %s', async (_, columns) => {
    expect(await read(columns)).toMatchObject(ALL);
  });

  test.each([[{}], [{ column: ['end='] }]])('an end that is only a date is no end time: %j', async (options) => {
    const columns = { from_date: began, to_date: (t) => (isLate(t) ? 'NULL' : '2025-02-18'), ...points() };
    expect(await read(columns, options)).toMatchObject({ requests: 40, said: expect.stringContaining('no end times') });
  });

  test('a file with no header says so, and its guesses by number give the trips', async () => {
    const columns = {
      id: (t) => `o${t.at}`,
      a: (t) => MIDNIGHT + t.second,
      b: (t) => MIDNIGHT + t.second + t.seconds,
      ...points(),
      ...FARE,
    };
    const file = save(path('t.csv'), csvOf(recordsOf(columns)).replace(/.*\n/, ''));
    const error = await refusal(file);
    expect(error.message).toMatch(/no header.*--column start=2 --column end=3 --column originLongitude=4/s);
    expect(await readBack(file, withGuesses({}, error))).toMatchObject({ ...TIMED, fare: MEANS.fare });
  });

  test('one refusal lists every option that is needed', async () => {
    const short = (at) => (t) => at(t).replace('2025-02-18', '02/03/2025');
    const file = csv({
      alku: short(began),
      loppu: short(ended),
      mistä: IDS.pickup_zone,
      mihin: IDS.dropoff_zone,
      distance: KM.distance_km,
    });
    const error = await refusal(file);
    expect(error.message).toContain(
      "--column 'origin=mistä' --column destination=mihin --distance-unit km --date-order day-first",
    );
    expect(await readBack(file, withGuesses({}, error))).toMatchObject({ ...TIMED, km: MEANS.km, date: '2025-03-02' });
  });
});

describe('times', () => {
  const ends = (write) => ({
    departure_time: (t) => write(t.second),
    arrival_time: (t) => write(t.second + t.seconds),
    ...IDS,
    ...KM,
    ...FARE,
  });
  test.each([
    ['seconds', ends((second) => second)],
    ['seconds with a decimal', { departure_time: (t) => t.second + 0.6, ...MINUTES, ...IDS, ...KM, ...FARE }],
    ['minutes', ends((second) => second / 60)],
    ['hhmmss', ends((second) => Number(clock(second).replaceAll(':', '')))],
    ['times of day', ends(clock)],
  ])('in %s take the day of --date, or some day', async (_, columns) => {
    expect(await read(columns, { date: '2025-02-18' })).toMatchObject(ALL);
    expect(await read(columns)).toMatchObject({
      ...MEANS,
      from: '08:00',
      said: expect.stringContaining('have no date'),
    });
  });

  test.each([[{}], [{ column: ['startDate=Pickup - Day of Month'] }]])(
    'beside a day of the month: %j',
    async (options) => {
      const columns = {
        'Pickup - Day of Month': () => 18,
        'Pickup - Time': (t) => `${clock(t.second)} AM`,
        'Arrival at Destination - Time': (t) => `${clock(t.second + t.seconds)} AM`,
        ...IDS,
      };
      expect(await read(columns, { ...options, date: '2025-02-18' })).toMatchObject({ ...TIMED, date: '2025-02-18' });
    },
  );

  test('with mixed offsets go on one clock, but summer and winter times stay as written', async () => {
    const write = (second, t) => (t.at % 2 ? `${stamp(second - 3600)}Z` : `${stamp(second)}+01:00`);
    const mixed = {
      ...PLAIN,
      pickup_time: (t) => write(t.second, t),
      dropoff_time: (t) => write(t.second + t.seconds, t),
    };
    expect(await read(mixed)).toMatchObject({ ...ALL, said: expect.stringContaining('mixed offsets') });
    const london = (t) => (t.at % 2 ? `${began(t)}Z` : `${began(t).replace('-02-', '-07-')}+01:00`);
    expect(await read({ pickup_time: london, ...MINUTES, ...IDS }, { date: '2025-02-18' })).toMatchObject({
      from: '08:00',
      requests: 20,
    });
  });

  test("take their date from Hive's folders", async () => {
    const folder = path('lake');
    for (const day of [18, 19]) save(join(folder, `date=2025-02-${day}`, 'part-0.csv'), csvOf(recordsOf(ends(clock))));
    expect(await readBack(folder)).toMatchObject({ ...ALL, learnedFrom: ['2025-02-19'] });
  });
});

describe('what a row means', () => {
  test.each([
    ['ride_status', 'completed', 'Cancelled by customer'],
    ['state', 'DONE', 'DRIVER_CANCELED'],
    ['how_it_went', 'drop off', 'rider cancel'],
    ['is_cancelled', 0, 1],
    ['cancelled_at', '', '2025-02-18 08:00:00'],
  ])('a ride is cancelled if %s, mostly %j, is %j', async (name, usual, cancelled) => {
    const columns = {
      ...PLAIN,
      [name]: (t) => (isLate(t) ? cancelled : usual),
      payment_status: (t) => (t.at % 2 ? 'paid' : 'cancelled'),
    };
    expect(await read(columns)).toMatchObject({ ...EARLY, dropped: { cancelled: 10 } });
  });

  test.each([[{ status: (t) => (isLate(t) ? 'No Cars Available' : 'Trip Completed') }], [{}]])(
    'unserved requests are demand, and tell the fit what was served',
    async (status) => {
      const ridden = (cell) => (t) => (isLate(t) ? '' : cell(t));
      const found = await read({
        ...PLAIN,
        ...status,
        request_time: (t) => stamp(t.second - 10),
        pickup_time: ridden(began),
        dropoff_time: ridden(ended),
        fare: ridden(FARE.fare),
      });
      expect(found).toMatchObject({ requests: 40, unserved: 10, dropped: {} });
      expect(found.scenario.settings.demandScale).toBeUndefined();
      expect(Math.abs(found.fit.servedShare - 0.75)).toBeLessThanOrEqual(0.1);
      expect((await validate({ scenario: found.scenario })).checks[0]).toMatchObject({ name: 'served', records: 30 });
    },
  );

  test('a repeated row is dropped if its id repeats too, and otherwise remarked on', async () => {
    const twice = [...TRIPS, ...TRIPS.slice(10, 30)];
    expect(await read({ trip_id: (t) => t.at, ...PLAIN }, {}, twice)).toMatchObject({
      ...MEANS,
      dropped: { repeated: 20 },
    });
    const renumbered = twice.map((trip, at) => ({ ...trip, at }));
    expect(await read({ trip_id: (t) => t.at, ...PLAIN }, {}, renumbered)).toMatchObject({
      requests: 60,
      warnings: [],
    });
    expect(await read(PLAIN, {}, twice)).toMatchObject({
      requests: 60,
      warnings: [expect.stringContaining('--drop-repeats')],
    });
    expect(await read(PLAIN, { dropRepeats: true }, twice)).toMatchObject(MEANS);
  });

  test('the currency comes from its column, and fares in another are left out', async () => {
    expect(await read({ ...PLAIN, fare_currency: () => 'EUR' })).toMatchObject({ ...ALL, currency: 'EUR' });
    const [amount, code] = [(t) => (isLate(t) ? 25 * t.fare : t.fare), (t) => (isLate(t) ? 'CZK' : 'EUR')];
    for (const mixed of [{ fare: amount, currency: code }, { fare: (t) => `${code(t)} ${amount(t)}` }]) {
      expect(await read({ ...PLAIN, ...mixed })).toMatchObject({
        ...EARLY,
        currency: 'EUR',
        dropped: { otherCurrency: 10 },
      });
      expect(await read({ ...PLAIN, ...mixed }, { currency: 'CZK' })).toMatchObject({ requests: 10, currency: 'CZK' });
    }
  });

  test('of several cities the largest is kept, or the one that --where names', async () => {
    const city = (t) => (t.at < 11 ? 0 : t.at < 24 ? 1 : 2);
    const moved = ([x, y], t) => [x + [0, 20, -60][city(t)], y + [0, -40, -15][city(t)]];
    const named = { town: (t) => 'ABC'[city(t)], ...TIMES, ...points(undefined, moved), ...FARE };
    const { requests, fare } = meansOf(TRIPS.slice(24));
    expect(await read(named)).toMatchObject({ requests, fare, said: expect.stringContaining('largest cluster') });
    expect(await read(named, { where: ['town=a'] })).toMatchObject({
      requests: 11,
      dropped: { notChosen: 29 },
      warnings: [],
    });
    await expect(read(named, { where: ['town=D'] })).rejects.toThrow(/no row has town "D".*A, B, C/);
    const byIds = { city: named.town, ...TIMES, from: (t) => t.origin + city(t), to: (t) => t.destination + city(t) };
    expect(await read(byIds)).toMatchObject({ requests, zones: 4 });
  });

  test('losing most rows is refused if a unit is to blame, and otherwise warned of', async () => {
    const metres = csv({ ...TIMES, ...points(), distance: (t) => (t.at < 3 ? t.km : 1000 * t.km) });
    expect((await refusal(metres, { distanceUnit: 'km' })).message).toMatch(/37 of 40 rows.*--distance-unit metres/s);
    const seconds = csv({ pickup_time: began, duration_min: (t) => t.seconds, ...IDS });
    expect((await refusal(seconds)).message).toMatch(/--duration-unit seconds/);
    const blank = await read({ ...PLAIN, pickup_zone: (t) => (isLate(t) ? t.origin : '') });
    expect(blank.warnings).toEqual([expect.stringMatching(/30 of 40 rows were dropped: no origin/)]);
  });
});

describe('places', () => {
  const originOf = ({ scenario }) =>
    scenario.demand.recorded[0].originPoint.map((degrees) => Number(degrees.toFixed(3)));
  const FIRST = TRIPS[0].from.map((degrees) => Number(degrees.toFixed(3)));
  const zoneFile = (name, content = ZONE_FILES[name]) => save(path(name), content);

  test('swapped axes are swapped back, by the globe or by the zones', async () => {
    const east = await read({ ...TIMES, ...points(undefined, ([x, y]) => [y - 47, x + 92]) });
    expect([east.requests, east.said, ...originOf(east).map(Math.floor)]).toEqual([
      40,
      expect.stringContaining('swapped'),
      103,
      1,
    ]);
    expect(
      originOf(await read({ ...TIMES, ...points(undefined, ([x, y]) => [y, x]) }, { zones: zoneFile('zones.kml') })),
    ).toEqual(FIRST);
  });

  test('projected points ask for their system', async () => {
    const file = csv({ ...TIMES, ...points('pickup_x pickup_y dropoff_x dropoff_y', (point) => UTM.forward(point)) });
    expect((await refusal(file)).message).toMatch(/point 6\d{5}.*not in degrees.*--crs/s);
    expect(originOf(await readBack(file, { crs: 'EPSG:25832' }))).toEqual(FIRST);
    expect((await refusal(file, { crs: 'EPSG:99999' })).message).toMatch(/--crs is "EPSG:99999", which is unknown/);
  });

  test.each(Object.keys(ZONE_FILES))('%s places trips by their ids and by their points', async (name) => {
    for (const ends of [IDS, points()]) {
      const { scenario, ...found } = await read({ ...TIMES, ...ends }, { zones: zoneFile(name) });
      expect(found).toMatchObject({ ...TIMED, zones: 4 });
      expect(scenario.demand.recorded.map(({ origin }) => origin)).toEqual(TRIPS.map(({ origin }) => origin));
      const { longitude, latitude } = scenario.zones.find(({ id }) => id === 'Mill');
      expect([longitude, latitude]).toEqual(centreOf(0));
    }
  });

  test("the zones' id is the property that fits the trips, and their name any that reads as one", async () => {
    const zones = zoneFile(
      'z.geojson',
      geoJsonOf((zone) => ({ OBJECTID: zone + 1, kind: 'ward', WARD_NAME: NAMES[zone] })),
    );
    expect(await read(PLAIN, { zones })).toMatchObject({ ...ALL, zones: 4 });
    expect((await read({ ...TIMES, ...points() }, { zones })).scenario.zones.map(({ name }) => name)).toEqual(NAMES);
  });

  test('projected zones that name no system ask for it', async () => {
    const zones = zoneFile(
      'z.geojson',
      geoJsonOf((zone) => ({ name: NAMES[zone] }), {}, PROJECTED_SHAPES),
    );
    await expect(read(PLAIN, { zones })).rejects.toThrow(/not in degrees.*--crs/s);
    expect(await read({ ...TIMES, ...points() }, { zones, crs: '25832' })).toMatchObject({ requests: 40, zones: 4 });
  });
});

describe('containers', () => {
  const records = recordsOf(PLAIN);
  const lines = records.map((record) => JSON.stringify(record)).join('\n');
  const glossary = [{ column: 'fare', meaning: 'What was paid' }];
  test.each([
    ['t.xlsx', workbookOf({ About: glossary, Early: records.slice(0, 25), Late: records.slice(25) })],
    ['t.csv.zip', zipOf({ 'out/t.csv': csvOf(records), 'about.csv': csvOf(glossary), '__MACOSX/out/._t.csv': '\0' })],
    ['t.json', JSON.stringify({ meta: { pages: [{ number: 1 }] }, data: { rides: records } }, null, 1)],
    ['t.jsonl', lines],
    ['t.ndjson.gz', gzipSync(lines)],
    ['split.json', JSON.stringify({ columns: Object.keys(PLAIN), data: records.map(Object.values) })],
  ])('%s gives the trips', async (name, content) => {
    expect(await readBack(save(path(name), content))).toMatchObject(ALL);
  });

  test('MDS has metres, seconds and cents, and its ends as points or as a route', async () => {
    const point = (coordinates) => ({ type: 'Feature', geometry: { type: 'Point', coordinates } });
    const common = {
      trip_id: (t) => `t${t.at}`,
      device_id: () => 'd',
      start_time: (t) => 1000 * (MIDNIGHT + t.second),
      end_time: (t) => 1000 * (MIDNIGHT + t.second + t.seconds),
      actual_cost: (t) => Math.round(100 * t.fare),
      currency: () => 'EUR',
    };
    const two = {
      start_location: (t) => ({ lat: t.from[1], lng: t.from[0] }),
      end_location: (t) => ({ lat: t.to[1], lng: t.to[0] }),
      duration: (t) => t.seconds,
      distance: (t) => 1000 * t.km,
    };
    const one = {
      route: (t) => ({ type: 'FeatureCollection', features: [t.from, t.to].map(point) }),
      trip_distance: two.distance,
    };
    for (const document of [
      { trips: recordsOf({ ...common, ...two }) },
      { data: { trips: recordsOf({ ...common, ...one }) } },
    ]) {
      expect(await readBack(save(path('t.json'), JSON.stringify(document)))).toMatchObject({ ...ALL, currency: 'EUR' });
    }
  });

  const nodes = TRIPS.flatMap(({ from, to }) => [from, to]);
  test("FleetPy's demand takes its nodes from the network beside it, and says what it assumes without one", async () => {
    const columns = {
      rq_time: (t) => t.second - 8 * 3600,
      start: (t) => 2 * t.at,
      end: (t) => 2 * t.at + 1,
      request_id: (t) => t.at,
    };
    const data = path('data');
    const file = save(join(data, 'demand/ours/matched/net/day.csv'), csvOf(recordsOf(columns)));
    expect(await readBack(file)).toMatchObject({
      requests: 40,
      from: '00:00',
      zones: 80,
      warnings: [expect.stringContaining('assumed')],
    });
    const rows = times(700, (node) => UTM.forward(nodes[node % 80])).map(([pos_x, pos_y], node_index) => ({
      node_index,
      pos_x,
      pos_y,
    }));
    save(join(data, 'networks/net/base/nodes.csv'), csvOf(rows));
    save(join(data, 'networks/net/base/crs.info'), 'epsg:25832');
    const { scenario, ...found } = await readBack(file);
    expect(found).toMatchObject({ requests: 40, zonesFrom: 'grid', warnings: [] });
    expect(scenario.demand.recorded[0].originPoint).toEqual(TRIPS[0].from);
  });

  test("MaaSSim's requests take their nodes from its graph", async () => {
    const graph = `<graphml><key id="a" attr.name="x"/><key id="b" attr.name="y"/><graph>${nodes.map(([x, y], id) => `<node id="${1.4e9 + id}"><data key="a">${x}</data><data key="b">${y}</data></node>`).join('')}</graph></graphml>`;
    const columns = {
      pax_id: (t) => t.at,
      origin: (t) => 1.4e9 + 2 * t.at,
      destination: (t) => 1.4e9 + 2 * t.at + 1,
      treq: began,
      tdep: () => '',
      ttrav: (t) => `0 days ${clock(t.seconds)}`,
      tarr: ended,
      dist: (t) => 1000 * t.km,
    };
    const found = await read(columns, { zones: save(path('city.graphml'), graph), grid: 2 });
    expect(found).toMatchObject({ ...TIMED, km: MEANS.km, zonesFrom: 'grid' });
  });

  test.each([
    [{}, 'ids'],
    [{ crs: 'EPSG:25832' }, 'grid'],
  ])("MATSim's legs last their time in the vehicle, after their wait: %j", async (options, zonesFrom) => {
    const columns = {
      departureTime: (t) => t.second,
      fromLinkId: IDS.pickup_zone,
      toLinkId: IDS.dropoff_zone,
      ...points('fromX fromY toX toY', (point) => UTM.forward(point)),
      waitTime: () => 180,
      arrivalTime: (t) => t.second + 180 + t.seconds,
      inVehicleTravelTime: (t) => t.seconds,
      travelDistance_m: (t) => 1000 * t.km,
      fareForLeg: FARE.fare,
    };
    const { scenario, ...found } = await readBack(csv(columns, TRIPS, ';'), options);
    expect([found, scenario.demand.recorded[0].actual]).toMatchObject([
      { ...MEANS, from: '08:00', zonesFrom },
      { waitMinutes: 3 },
    ]);
  });

  test('the limits on unpacking hold for zips and workbooks', async () => {
    const far = zipOf({
      'xl/workbook.xml': '<workbook/>',
      'xl/worksheets/sheet1.xml': '<row r="1048576"><c r="XFD1048576"/></row>',
    });
    for (const [content, message] of [
      [zipOf({ 't.csv': new Uint8Array(2 ** 24) }), /unpacks to over 200 times/],
      [far, /spreads over more than/],
      [zipOf({ 'photo.png': 'x' }), /holds no CSV/],
    ]) {
      expect((await refusal(save(path('t.zip'), content))).message).toMatch(message);
    }
  });
});
