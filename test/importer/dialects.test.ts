import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../shared/errors.ts';
import { importZones, scratch } from './fixtures.ts';

const path = scratch();
const PLACES = ['Docks', 'Café, Nord', 'Hügel'];
const two = (number) => String(number).padStart(2, '0');
const clock = (second) =>
  [second / 3600, (second / 60) % 60, second % 60].map((part) => two(Math.floor(part))).join(':');
const epoch = (second) => Date.UTC(2024, 9, 22) / 1000 + second - 2 * 3600;

/** Ways to write a second of the afternoon of 2024-10-22 in Berlin. */
const TIMES = [
  (second) => `2024-10-22 ${clock(second)}`,
  (second) => `2024-10-22T${clock(second)}.000+02:00`,
  (second) => `2024-10-22T${clock(second - 2 * 3600)}Z`,
  (second) => `10/22/2024 ${clock(second - 12 * 3600)} PM`,
  (second) => `22.10.24 ${clock(second)}`,
  (second) => `22-Oct-2024 ${clock(second)}`,
  (second) => `October 22, 2024 ${clock(second)}`,
  (second) => String(epoch(second)),
  (second) => String(epoch(second) * 1000),
  (second) => String(45_587 + second / 86_400),
];
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
];
const dialects = fc.record({
  header: fc.constantFrom(
    ['pickup_time', 'dropoff_time', 'origin', 'destination', 'distance_km', 'fare'],
    ['Started At', ' Ended  At ', 'From Zone', 'To Zone', 'Distance (km)', 'Price'],
    ['DEPARTURE', 'ARRIVAL', 'START_ZONE_ID', 'END_ZONE_ID', 'KM', 'TOTAL_FARE'],
  ),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }),
  time: fc.constantFrom(...TIMES),
  encode: fc.constantFrom(...ENCODINGS),
  money: fc.constantFrom('#', '€#', '# €', 'EUR #'),
  delimiter: fc.constantFrom(',', ', ', ';', '\t', '|'),
  mark: fc.constantFrom('.', ','),
  newline: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
  above: fc.constantFrom([], ['Trips of "October', ''], ['sep=;']),
  ending: fc.constantFrom('newline', 'none', 'cut'),
  isQuoted: fc.boolean(),
  isGzipped: fc.boolean(),
});
const trips = fc.array(
  fc.record({
    second: fc.integer({ min: 14 * 3600, max: 16 * 3600 - 1 }),
    seconds: fc.integer({ min: 300, max: 1800 }),
    origin: fc.constantFrom(...PLACES),
    destination: fc.constantFrom(...PLACES),
    km: fc.integer({ min: 50, max: 900 }).map((tens) => tens / 100),
    fare: fc.integer({ min: 100, max: 9999 }).map((cents) => cents / 100),
  }),
  { minLength: 3, maxLength: 15 },
);

function write(rows, { header, order, time, encode, money, delimiter, mark, newline, above, ending, ...form }) {
  const number = (value) => String(value).replace('.', mark);
  const quote = (cell) => (form.isQuoted || cell.includes(delimiter[0]) ? `"${cell}"` : cell);
  const line = (cells) => order.map((column) => quote(cells[column])).join(delimiter);
  const lines = rows.map(({ second, seconds, origin, destination, km, fare }) =>
    line([time(second), time(second + seconds), origin, destination, number(km), money.replace('#', number(fare))]),
  );
  const last = { newline: [''], none: [], cut: [lines[0].slice(0, 3)] }[ending];
  const bytes = encode([...above, line(header), ...lines, ...last].join(newline));
  return save(form.isGzipped ? gzipSync(bytes) : bytes);
}

function save(content) {
  const file = path('trips.csv');
  writeFileSync(file, content);
  return file;
}

test('a known table comes back the same from any dialect', { timeout: 60_000 }, async () => {
  const options = { from: '14:00', to: '16:00', timeZone: 'Europe/Berlin', currency: 'EUR' };
  const property = fc.asyncProperty(trips, dialects, async (rows, dialect) => {
    const { scenario, report } = await importZones({ files: [write(rows, dialect)], ...options });
    const read = scenario.demand.recorded.map((r) => [Math.round(r.atMinute * 60), r.origin, r.destination, r.fare]);
    expect(read.sort()).toEqual(rows.map((r) => [r.second - 14 * 3600, r.origin, r.destination, r.fare]).sort());
    expect(report.dropped).toEqual(dialect.ending === 'cut' ? { brokenRow: 1 } : {});
    const clean = { ...dialect, time: TIMES[0], encode: ENCODINGS[0], money: '#', mark: '.', delimiter: ',' };
    expect(scenario).toEqual((await importZones({ files: [write(rows, clean)], ...options })).scenario);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

const ROW = '2024-10-22 08:01,A,B';
test.each([
  ['start,from,to,minutes\n03/04/2024 08:01,A,B,9', /--date-order/, { dateOrder: 'day-first' }, { date: '2024-04-03' }],
  [`start,from,to,distance\n${ROW},2`, /--distance-unit/, { distanceUnit: 'miles' }, { km: 3.22 }],
  [`start,from,to,duration\n${ROW},9`, /--duration-unit/, { durationUnit: 'minutes' }, { minutes: 9 }],
  [`start,from,to,km,fare\n${ROW},2,"1,250"`, /--decimal/, { decimal: 'comma' }, { fare: 1.25 }],
  [
    `start,from,wohin,km\n${ROW},2`,
    /no destination.*--column destination=wohin/s,
    { column: ['destination=Wohin'] },
    { km: 2 },
  ],
])('what %j leaves open is asked, and the option settles it', async (text, message, options, expected) => {
  const files = [save(text)];
  await expect(importZones({ files })).rejects.toThrow(message);
  const { clock, travel, demand } = (await importZones({ files, ...options })).scenario;
  const [{ distanceKm, minutes }] = travel;
  const found = { date: clock.date, km: distanceKm[0][1], minutes: minutes[0][1], fare: demand.recorded[0].fare };
  expect(found).toMatchObject(expected);
});

test('a stray byte spoils no other name, and full-width digits are numbers', async () => {
  const text = 'start,from,to,km,remark\n2024-10-22 08:01,Café,Hügélé,２.５,';
  const { scenario } = await importZones({ files: [save(Buffer.concat([Buffer.from(text), Buffer.of(0xff, 10)]))] });
  expect(scenario.zones.map(({ id }) => id)).toEqual(['Café', 'Hügélé']);
  expect(scenario.travel[0].distanceKm[0][1]).toBe(2.5);
});

test('a date in one file settles the order in its neighbours', async () => {
  const files = ['03/04', '13/04'].map((date) => save(`start,from,to,km\n${date}/2024 08:01,A,B,2\n`));
  expect((await importZones({ files })).report.period).toEqual({ first: '2024-04-03', last: '2024-04-13', days: 2 });
});

test('endless lines, huge decompressions and other non-tables are refused with the cause', async () => {
  const header = 'start,from,to,km\n';
  const rows = `${ROW},2\n`.repeat(50);
  // Gzip members may follow one another, so a gigabyte costs one megabyte's packing.
  const gigabyte = (text) =>
    Buffer.concat([gzipSync(header + rows), ...Array(1024).fill(gzipSync(Buffer.alloc(2 ** 20, text)))]);
  for (const [content, message] of [
    [header + 'x'.repeat(2 ** 21), /line of over a million/],
    [gigabyte('x'), /line of over a million/],
    [gigabyte('\n'), /unpacks to over 200 times/],
    [gzipSync(header + rows).subarray(0, 40), /cut short/],
    [`${header}"${rows}`, /never closed/],
    ['', /is empty/],
    ['PK\x03\x04', /archive or a workbook/],
  ]) {
    const error = await importZones({ files: [save(content)] }).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
}, 30_000);
