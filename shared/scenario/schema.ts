import { z } from 'zod';
import { didYouMean } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { TIME_OF_DAY } from './clock.ts';
import { settingsSchema } from './settings.ts';

export const SCENARIO_VERSION = 1;

const time = z.string().regex(TIME_OF_DAY, 'write a time of day as HH:MM, such as 08:00');
const from = time.describe('The period starts at this time of day and lasts until another starts.');
const amount = z.number().min(0).max(1e9);
const matrix = (cell: z.ZodNumber, text: string): z.ZodArray<z.ZodArray<z.ZodNumber>> =>
  z.array(z.array(cell)).describe(`${text} A row for each origin and a column for each destination, in zone order.`);
const ring = z.array(z.array(z.number()).length(2)).min(4);

const zone = z.strictObject({
  id: z.string().min(1).max(200).describe('Unique. Recorded requests and the tables of a run use it.'),
  name: z.string().max(500).optional(),
  longitude: z.number().min(-180).max(180).optional(),
  latitude: z.number().min(-90).max(90).optional(),
  startWeight: amount.optional().describe('The fleet starts spread in proportion to this. The default is 1.'),
  polygons: z.array(z.array(ring)).optional().describe('The outline, as the coordinates of a GeoJSON MultiPolygon.'),
});

const recordedRequest = z.strictObject({
  atMinute: z.number().min(0).describe("Minutes after the clock's start."),
  origin: z.string().describe('A zone id.'),
  destination: z.string().describe('A zone id.'),
  fare: amount,
  pay: amount.optional().describe("The driver's pay. The default is payShare times the fare."),
});

const scenarioShape = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(SCENARIO_VERSION).describe('The version of the scenario format.'),
  name: z.string().min(1).max(200),
  description: z.string().optional(),
  synthetic: z.boolean().optional().describe('True when the demand is generated, not observed.'),
  currency: z.string().min(1).max(20).describe('The unit of every fare and cost, such as USD.'),
  clock: z.strictObject({
    date: z.iso.date().optional().describe('The day that the recorded requests come from.'),
    start: time.describe('Local time of day at step 0.'),
    durationMinutes: z.number().positive(),
    stepMinutes: z.number().min(0.1).max(60),
  }),
  settings: settingsSchema.partial().optional().describe('Defaults for runs of this scenario.'),
  zones: z.array(zone).min(1).max(LIMITS.zones),
  travel: z
    .array(
      z.strictObject({
        from,
        minutes: matrix(z.number().min(0).max(LIMITS.travelMinutes), 'Driving time; the diagonal is inside a zone.'),
        distanceKm: matrix(amount, 'Driving distance.'),
        ride: z
          .strictObject({
            minutes: matrix(z.number().min(0).max(LIMITS.travelMinutes), 'Time with a passenger.'),
            distanceKm: matrix(amount, 'Distance with a passenger.'),
          })
          .optional()
          .describe('For drives with a passenger, where they differ from empty ones.'),
      }),
    )
    .min(1),
  demand: z.strictObject({
    mean: z
      .array(
        z.strictObject({
          from,
          requestsPerHour: matrix(amount, 'Expected requests.'),
          fare: matrix(amount, 'Typical fare.'),
        }),
      )
      .min(1)
      .describe("Feeds Poisson demand, the mean forecast and the drivers' zone values."),
    profile: z
      .array(z.strictObject({ from, factor: amount }))
      .min(1)
      .optional()
      .describe('Multiplies the mean rates, to shape them more finely than their periods do.'),
    recorded: z.array(recordedRequest).optional().describe('Requests to replay.'),
  }),
});

export type Scenario = z.infer<typeof scenarioShape>;
export type Zone = z.infer<typeof zone>;
export type RecordedRequest = z.infer<typeof recordedRequest>;
export type Matrix = number[][];

type Complain = (path: (string | number)[], message: string) => void;

export const scenarioSchema = scenarioShape.superRefine((scenario, context) => {
  const complain: Complain = (path, message) => context.addIssue({ code: 'custom', path, message });
  const size = scenario.zones.length;
  checkUnique(scenario.zones, 'id', ['zones'], complain);
  checkUnique(scenario.travel, 'from', ['travel'], complain);
  checkUnique(scenario.demand.mean, 'from', ['demand', 'mean'], complain);
  checkUnique(scenario.demand.profile ?? [], 'from', ['demand', 'profile'], complain);
  scenario.travel.forEach((period, index) => {
    checkSquare(period.minutes, size, ['travel', index, 'minutes'], complain);
    checkSquare(period.distanceKm, size, ['travel', index, 'distanceKm'], complain);
    for (const [key, rows] of Object.entries(period.ride ?? {})) {
      checkSquare(rows, size, ['travel', index, 'ride', key], complain);
    }
  });
  scenario.demand.mean.forEach((period, index) => {
    checkSquare(period.requestsPerHour, size, ['demand', 'mean', index, 'requestsPerHour'], complain);
    checkSquare(period.fare, size, ['demand', 'mean', index, 'fare'], complain);
  });
  if (size > 0 && scenario.zones.every((each) => each.startWeight === 0)) {
    complain(['zones'], 'all have a startWeight of 0, so the fleet has nowhere to start');
  }
  checkRecorded(scenario, complain);
});

function checkUnique<K extends string>(items: Record<K, string>[], key: K, path: string[], complain: Complain): void {
  const seen = new Set<string>();
  items.forEach((item, index) => {
    if (seen.has(item[key])) complain([...path, index, key], `repeats "${item[key]}"; each must differ`);
    seen.add(item[key]);
  });
}

function checkSquare(rows: Matrix, size: number, path: (string | number)[], complain: Complain): void {
  const uneven = rows.findIndex((row) => row.length !== size);
  if (rows.length !== size) complain(path, `has ${rows.length} rows, but needs one for each of the ${size} zones`);
  else if (uneven >= 0) {
    complain([...path, uneven], `has ${rows[uneven].length} values, but needs one for each of the ${size} zones`);
  }
}

function checkRecorded(scenario: Scenario, complain: Complain): void {
  const ids = new Set(scenario.zones.map((each) => each.id));
  const { durationMinutes } = scenario.clock;
  for (const [index, request] of (scenario.demand.recorded ?? []).entries()) {
    const end = (['origin', 'destination'] as const).find((key) => !ids.has(request[key]));
    if (end) {
      const hint = didYouMean(request[end], [...ids]);
      complain(['demand', 'recorded', index, end], `is "${request[end]}", which is no zone's id (${hint})`);
      return;
    }
    if (request.atMinute >= durationMinutes) {
      complain(['demand', 'recorded', index, 'atMinute'], `must be below clock.durationMinutes, ${durationMinutes}`);
      return;
    }
  }
}
