// The parts of a scenario that describe a real fleet: when it works, where it goes, and how well the twin matches it.
import * as z from 'zod';
import { LIMITS } from '../limits.ts';
import { pointSchema } from './point.ts';
import { settingsSchema } from './settings.ts';
import { periodStart } from './time-schema.ts';

const amount = z.number().min(0).max(1e9);
const zoneId = z.string().describe('A zone id.');

export const rosterSchema = z
  .strictObject({
    source: z.enum(['recorded', 'inferred']).describe("Read from the vehicles' own trips, or guessed from all trips."),
    shifts: z
      .array(
        z.strictObject({
          vehicle: z.int().min(0).lt(LIMITS.fleet).describe('Vehicles are numbered from 0.'),
          fromMinute: amount.describe("Minutes after the clock's start."),
          toMinute: amount,
          zone: zoneId.describe('The id of the zone where the shift starts.'),
          point: pointSchema.optional(),
        }),
      )
      .min(1),
  })
  .describe('When and where vehicles start and stop work. Without it, all of them work all the time.');

export const habitsSchema = z
  .strictObject({
    source: z.enum(['learned', 'assumed']).describe("From vehicles' consecutive trips, or from the balance of trips."),
    cruiseShare: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe(
        'The chance that a driver who comes free sets off at once, and does not stand first. The default is 1.',
      ),
    scatterKm: z
      .number()
      .min(0)
      .max(100)
      .optional()
      .describe('How far from a place its drivers stop: the standard deviation, to the east and to the north.'),
    places: z
      .array(z.strictObject({ zone: zoneId, point: pointSchema.optional(), weight: amount.positive() }))
      .min(1)
      .describe('A vehicle is at the nearest place or, if they have no points, at that of its zone.'),
    periods: z
      .array(
        z.strictObject({
          from: periodStart,
          places: z.array(
            z.strictObject({
              valueMinutes: z.number().min(-1e6).max(1e6).describe('What being here is worth, in minutes of work.'),
              stayMinutes: amount.positive().describe('The mean time that a driver stands here before moving on.'),
              next: z.array(z.int().min(0)).describe('The numbers of the places that a free driver heads for.'),
              weights: z.array(amount.positive()).describe('How often each of those is chosen.'),
            }),
          ),
        }),
      )
      .min(1),
  })
  .describe("Where drivers go when they are free, and what places are worth to them: the paper's P and φ.");

export const checkSchema = z
  .strictObject({
    fingerprint: z.string().describe('Of the scenario as it was checked.'),
    settings: settingsSchema.partial().describe('Those that the all-human run depended on.'),
    misses: z.array(z.string().max(500)).describe('What that run got wrong. Empty if it matched the records.'),
    isClose: z
      .boolean()
      .optional()
      .describe('It missed one check only, and that by a little, so runs do not warn of it.'),
  })
  .describe('The outcome of holding the all-human run against the records. Import and validate write it.');

export type Roster = z.infer<typeof rosterSchema>;
export type Shift = Roster['shifts'][number];
export type Habits = z.infer<typeof habitsSchema>;
export type Check = z.infer<typeof checkSchema>;
