import * as z from 'zod';
import { LIMITS } from '../limits.ts';
import { depotSchema } from './depots.ts';
import { checkSchema, habitsSchema, rosterSchema } from './fleet-schema.ts';
import { matrixOf as matrix } from './matrix-schema.ts';
import { pointSchema } from './point.ts';
import { settingsSchema } from './settings.ts';
import { stagesSchema } from './stages-schema.ts';
import { streetsSchema } from './streets-schema.ts';
import { periodStart as from, timeSchema as time } from './time-schema.ts';

/** The newest. Each version only adds keys, so a scenario that needs none of them may name an earlier one. */
export const SCENARIO_VERSION = 4;

const amount = z.number().min(0).max(1e9);
const minutes = z.number().min(0).max(LIMITS.travelMinutes);
const ring = z.array(z.array(z.number()).length(2)).min(4);

const zone = z.strictObject({
  id: z.string().min(1).max(200).describe('Unique. Recorded requests and the tables of a run use it.'),
  name: z.string().max(500).optional(),
  longitude: z.number().min(-180).max(180).optional(),
  latitude: z.number().min(-90).max(90).optional(),
  startWeight: amount.optional().describe('The fleet starts spread in proportion to this. The default is 1.'),
  polygons: z.array(z.array(ring)).optional().describe('The outline, as the coordinates of a GeoJSON MultiPolygon.'),
  spots: z
    .array(pointSchema)
    .min(1)
    .optional()
    .describe('Where trips start. A point in the zone is drawn from these, or else from inside its outline.'),
});

const recordedRequest = z.strictObject({
  atMinute: z.number().min(0).describe("Minutes after the clock's start."),
  origin: z.string().describe('A zone id.'),
  destination: z.string().describe('A zone id.'),
  fare: amount,
  pay: amount
    .optional()
    .describe("The driver's pay. The default follows from payShare, or from payPerKm and its like."),
  originPoint: pointSchema.optional(),
  destinationPoint: pointSchema.optional(),
  rideMinutes: minutes.optional().describe("The ride's own time. The default is what travel gives."),
  rideKm: amount.optional(),
  bookedAhead: z.boolean().optional().describe('It was booked for atMinute, so a vehicle may be sent before then.'),
  actual: z
    .strictObject({
      vehicle: z.int().min(0).optional().describe('Trips with the same number were driven by the same vehicle.'),
      waitMinutes: minutes.optional().describe('From the request to the pickup.'),
      unserved: z.boolean().optional().describe('No vehicle came.'),
      cancelled: z.boolean().optional().describe('It stands for a request that was cancelled.'),
      emptyKm: amount.optional().describe("Driven since the vehicle's last trip."),
    })
    .optional()
    .describe('How the real fleet served it. Only validation reads this.'),
});

export const scenarioShape = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal([1, 2, 3, SCENARIO_VERSION]).describe('The version of the scenario format.'),
  name: z.string().min(1).max(200),
  description: z.string().optional(),
  synthetic: z.boolean().optional().describe('True when the demand is generated, not observed.'),
  currency: z.string().min(1).max(20).describe('The unit of every fare and cost, such as USD.'),
  clock: z.strictObject({
    date: z.iso.date().optional().describe('The day on which the recorded requests begin.'),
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
        minutes: matrix(minutes, 'Driving time; the diagonal is inside a zone.'),
        distanceKm: matrix(amount, 'Driving distance.'),
        ride: z
          .strictObject({
            minutes: matrix(minutes, 'Time with a passenger.'),
            distanceKm: matrix(amount, 'Distance with a passenger.'),
          })
          .optional()
          .describe('For drives with a passenger, where they differ from empty ones.'),
        byDistance: z
          .array(z.strictObject({ straightKm: amount.min(0.001), minutes, km: amount }))
          .min(1)
          .optional()
          .describe('Drives between points, by their straight line. With it, vehicles and requests have coordinates.'),
        onStreets: z
          .strictObject({
            speeds: z.int().min(0).describe('A place in streets.speeds, from 0.'),
            factor: z.number().min(0.01).max(100).describe('Multiplies those times.'),
          })
          .optional()
          .describe('With streets: the times in force. byDistance then serves only off the streets.'),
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
    faresEstimated: z.boolean().optional().describe('True when the records had no fares, so that a tariff gave them.'),
    recorded: z.array(recordedRequest).optional().describe('Requests to replay.'),
  }),
  streets: streetsSchema.optional(),
  depots: z.array(depotSchema).max(LIMITS.zones).optional().describe('Where electric AVs charge.'),
  roster: rosterSchema.optional(),
  habits: habitsSchema.optional(),
  stages: stagesSchema.optional(),
  fittedTo: z
    .array(z.enum(['wait', 'waitSpread', 'cancelled', 'hop']))
    .optional()
    .describe('The checks of a validation whose records the import has seen, so that they are not independent.'),
  givenMeanWaitMinutes: z
    .number()
    .positive()
    .optional()
    .describe('The mean wait that the import was given. A validation holds the twin to it if no waits are recorded.'),
  measuredStages: z
    .array(z.enum(['accept', 'kerb']))
    .optional()
    .describe('The stages whose times the import measured in the records.'),
  check: checkSchema.optional(),
});

export type Scenario = z.infer<typeof scenarioShape>;
export type Zone = z.infer<typeof zone>;
export type RecordedRequest = z.infer<typeof recordedRequest>;
export type Matrix = number[][];
