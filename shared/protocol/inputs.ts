import * as z from 'zod';
import { inputId, whole } from '../domain/events.ts';
import { pointSchema } from '../scenario/point.ts';

export const MOST_INPUTS_IN_MESSAGE = 1000;
export const MOST_INPUT_BYTES = 256 * 1024;

const id = z.union([inputId, z.int()]).describe('Your own id, unique in the run. An input sent twice counts once.');
const amount = z.number().min(0).max(1e9);
const place = z
  .union(
    [
      z.string().max(200),
      z.int(),
      z.strictObject({ longitude: z.number().min(-180).max(180), latitude: z.number().min(-90).max(90) }),
    ],
    { error: 'give a zone\'s id, or {"longitude": …, "latitude": …} in degrees' },
  )
  .describe("A zone's id, or coordinates.");

export const INPUT_SCHEMAS = {
  request: z
    .strictObject({
      type: z.literal('request'),
      id,
      origin: place,
      destination: place,
      fare: amount.optional().describe("The default is the scenario's typical fare."),
      pay: amount.optional().describe('The default follows from payShare, or from payPerKm and its like.'),
    })
    .describe('A passenger asks for a ride.'),
  position: z
    .strictObject({ type: z.literal('position'), id, vehicle: whole, place })
    .describe('Where a vehicle really is. An idle one is moved there, and a busy one is timed from there.'),
  shift: z
    .strictObject({ type: z.literal('shift'), id, vehicle: whole, onShift: z.boolean() })
    .describe('A vehicle starts or stops work. It finishes the drive that it is on.'),
} as const;

export const liveInputSchema = z.discriminatedUnion('type', [
  INPUT_SCHEMAS.request,
  INPUT_SCHEMAS.position,
  INPUT_SCHEMAS.shift,
]);
export type LiveInput = z.infer<typeof liveInputSchema>;
export type Place = z.infer<typeof place>;

export const inputMessageSchema = z.union([liveInputSchema, z.array(liveInputSchema).max(MOST_INPUTS_IN_MESSAGE)]);

export const receiptSchema = z.object({
  id: z.string().nullable().describe('Null if the input had no usable id.'),
  outcome: z.enum(['taken', 'duplicate', 'rejected']),
  request: whole.optional().describe('The number that a request has in the log and in orders.'),
  reason: z.string().optional(),
});
export type Receipt = z.infer<typeof receiptSchema>;

const zoneId = z.string().describe("A zone's id.");
const point = pointSchema.optional().describe('Longitude and latitude, in a scenario with coordinates.');

export const ordersSchema = z.object({
  step: whole,
  rides: z.array(
    z.object({
      vehicle: whole,
      request: whole,
      input: z.string().nullable().describe('The id that the request was sent with, or null for a generated one.'),
      from: zoneId,
      origin: zoneId,
      destination: zoneId,
      fromPoint: point,
      originPoint: point,
      destinationPoint: point,
      queued: z
        .boolean()
        .optional()
        .describe('True if the AV is first to end the ride or move that it is on, at `from`.'),
    }),
  ),
  moves: z.array(z.object({ vehicle: whole, from: zoneId, to: zoneId, fromPoint: point, toPoint: point })),
  charges: z
    .array(z.object({ vehicle: whole, depot: whole, to: zoneId, toPoint: point, untilKwh: z.number() }))
    .optional()
    .describe("Electric AVs that are to charge. A depot's number is its place in the scenario's list."),
  stopCharging: z.array(whole).optional().describe('Electric AVs that are to leave their plugs or queues.'),
});
export type AvOrders = z.infer<typeof ordersSchema>;
