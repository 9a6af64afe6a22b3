import * as z from 'zod';
import { moveBonusSchema, requestSchema, solveReport, whole } from '../domain/events.ts';
import { LIMITS } from '../limits.ts';
import { pointSchema } from '../scenario/point.ts';
import { multiplierSchema } from '../scenario/settings.ts';

const amount = z.number().min(0).max(1e9);
const idle = z.array(z.array(whole));
const arriving = z.array(z.array(whole));
const openRequest = requestSchema.extend({
  requestedStep: whole,
  bonus: amount.optional().describe("For drivers: the part of the pay that is the controller's bonus."),
});
const requests = z.array(openRequest).describe('Waiting requests, oldest first.');
const idlePositions = z.object({
  vehicle: z.array(whole),
  longitude: z.array(z.number()),
  latitude: z.array(z.number()),
  idleSteps: z.array(whole).describe('Since its last ride ended or its shift began.'),
  heading: z.array(z.int().min(-1)).describe('The zone that it is moving to, or -1 if it stands.'),
  busySteps: z
    .array(amount)
    .optional()
    .describe(
      'With `nextRideMinutes`, when drivers choose rides: the time until it is free at this position, not rounded.',
    ),
});
const positions = idlePositions
  .optional()
  .describe("In a scenario with coordinates: where this turn's idle vehicles are, as columns of one table.");
const memoIn = z.unknown().describe("The memo of this decider's last reply, or null.");
const memoOut = z.unknown().optional().describe('Any JSON, to have back at the next turn. Omit it to keep the last.');

// Any number passes here: the world refuses an impossible order on its own, and carries out the rest.
const assignments = z.array(z.object({ vehicle: z.number(), request: z.number() })).max(LIMITS.fleet);
const moves = z
  .array(
    z.object({
      vehicle: z.number(),
      to: z.number().describe("A zone's number."),
      point: pointSchema.optional().describe('With coordinates: where in that zone. The default is a random point.'),
    }),
  )
  .max(LIMITS.fleet);

const hvMoves = z.array(z.object({ from: whole, to: whole, probability: z.number().min(0).max(1) }));

export const forecastSchema = z
  .object({
    stepsAhead: z.array(z.int().min(1)),
    origin: z.array(whole),
    destination: z.array(whole),
    count: z.array(amount),
    fare: z.array(amount),
    pay: z.array(amount),
  })
  .refine((columns) => Object.values(columns).every((column) => column.length === columns.count.length), {
    message: 'must have lists of equal length',
  })
  .describe('Requests expected within the horizon, as columns of one table. Counts may be fractional.');

const trip = requestSchema.omit({ id: true, multiplier: true, refusesAvs: true }).extend({ fare: amount, pay: amount });

export const demandObservation = z.object({ step: whole });
export const demandDecision = z.object({
  requests: z.array(trip),
  forecast: forecastSchema,
});

export const repositionObservation = z.object({
  step: whole,
  idleHvs: idle.describe('For each zone, the ids of the drivers left unmatched there in the last step, who stand.'),
  positions,
  moveBonuses: z.array(moveBonusSchema).optional().describe('On offer for moves that start now.'),
  memo: memoIn,
});
export const repositionDecision = z.object({
  moves,
  hvMoves: hvMoves.optional().describe("The model's own chances of moving, if it tells the controller."),
  strategic: z
    .object({})
    .optional()
    .describe('With `{}` here, the drivers who are not in `moves` move as the built-in strategic drivers do.'),
  memo: memoOut,
});

const battery = z.object({
  vehicle: whole,
  kwh: z.number().describe('What it holds, or will after the trip or the drive to a depot that is under way.'),
  activity: z.enum(['idle', 'busy', 'to-depot', 'queued', 'plugged']),
  onShift: z.boolean().describe('An idle AV may be sent to charge even when it is off shift.'),
  zone: whole.describe('Where it is, or where that drive ends.'),
  point: pointSchema.optional(),
  depot: whole.optional().describe('The depot that it is at, or bound for.'),
});
const depot = z.object({
  zone: whole,
  point: pointSchema.optional(),
  plugs: whole.describe('0 if it is closed.'),
  powerKw: amount,
  freeInSteps: z
    .array(whole)
    .describe('For each plug, up to the number of AVs: when it should be free of those that are there or coming.'),
});
const chargeOrder = z.object({
  vehicle: z.number(),
  depot: z.number().describe("A depot's number: its place in the observation's list, from 0."),
  untilKwh: amount.optional().describe('The charge at which it leaves. The default is a full battery.'),
});

const comingFree = z.object({
  vehicle: z.array(whole),
  automated: z.array(z.literal([0, 1])),
  zone: z.array(whole).describe('Where its ride or move ends.'),
  longitude: z.array(z.number()).optional(),
  latitude: z.array(z.number()).optional(),
  inSteps: z.array(amount).describe('Until it is free there, not rounded.'),
});

export const controlObservation = z.object({
  step: whole,
  idleAvs: idle.describe('For each zone, the ids of its idle AVs.'),
  idleHvs: idle.describe('For each zone, the ids of its idle HVs.'),
  positions,
  arrivingAvs: arriving.describe('[steps ahead][zone]: AVs expected to come free. Row 0 is all zeros.'),
  arrivingHvs: arriving.describe('[steps ahead][zone]: HVs expected to come free. Row 0 is all zeros.'),
  comingFree: comingFree
    .optional()
    .describe(
      'The vehicles of both fleets on their last leg that come free within 10 minutes, as columns of one table.',
    ),
  requests,
  forecast: forecastSchema,
  hvMoves: hvMoves.nullable().describe('The chances of moving that the driver model declared, if any.'),
  hvsUnmatched: z.array(whole).describe('For each zone, the drivers left unmatched there in the last step.'),
  hvDepartures: z
    .array(z.object({ from: whole, to: whole, count: whole }))
    .describe('Those of them who have just set off.'),
  takenByDrivers: z
    .array(whole)
    .optional()
    .describe('If the last decision had bonuses: the requests that drivers took in that step.'),
  untakenOffers: z
    .array(whole)
    .optional()
    .describe('If the last decision had offers: those of its offered requests that no driver took.'),
  bonusFunds: z
    .number()
    .optional()
    .describe("With a budget: the most that this step's bonuses on requests may add up to."),
  batteries: z.array(battery).optional().describe('With electric AVs: one for each.'),
  depots: z.array(depot).optional().describe('With electric AVs: where they charge.'),
  memo: memoIn,
});
export const controlDecision = z.object({
  assignments,
  moves,
  nextRides: assignments
    .optional()
    .describe('Requests for AVs in `comingFree`, which set off for them when they are free.'),
  offers: assignments.optional().describe('Requests to offer to drivers in this step. A driver may decline.'),
  holds: z.array(z.number()).max(LIMITS.fleet).optional().describe('Requests that no driver is to see in this step.'),
  bonuses: z
    .array(z.object({ request: z.number(), amount }))
    .max(LIMITS.fleet)
    .optional()
    .describe('Paid on top to the driver who takes the request in this step.'),
  moveBonuses: z
    .array(moveBonusSchema)
    .max(LIMITS.fleet)
    .optional()
    .describe('Paid to drivers who set off in the next step, and arrive.'),
  charges: z.array(chargeOrder).max(LIMITS.fleet).optional().describe('Sends idle electric AVs to depots.'),
  stopCharging: z.array(z.number()).max(LIMITS.fleet).optional().describe('AVs at depots that are to leave now.'),
  solve: solveReport.optional(),
  memo: memoOut,
});

export const priceObservation = controlObservation
  .omit({
    comingFree: true,
    untakenOffers: true,
    takenByDrivers: true,
    bonusFunds: true,
    batteries: true,
    depots: true,
  })
  .extend({
    asking: z.array(trip).describe('The passengers who are about to hear a price, with their usual fares.'),
  });
export const priceDecision = z.object({
  multipliers: z.array(multiplierSchema).describe('For each zone: what multiplies the fare and pay of trips from it.'),
  memo: memoOut,
});

export const acceptObservation = z.object({
  step: whole,
  idleHvs: idle.describe(
    'For each zone, the ids of the HVs that can take a ride: idle, or within `nextRideMinutes` of a drop-off there.',
  ),
  positions,
  requests,
  offers: z
    .array(z.object({ vehicle: whole, request: whole }))
    .optional()
    .describe(
      'The requests that the controller has offered to single drivers. A model may accept, decline or ignore them.',
    ),
  memo: memoIn,
});
const strategicChoice = z.object({
  declines: z
    .array(
      z.object({
        request: z.number(),
        vehicles: z
          .array(z.number())
          .max(LIMITS.fleet)
          .optional()
          .describe('Who declines it. The default is everyone.'),
      }),
    )
    .optional()
    .describe('Requests that drivers will not take in this step, whatever they pay.'),
  appeal: z
    .array(z.object({ request: z.number(), amount: z.number().min(-1e9).max(1e9) }))
    .optional()
    .describe('Drivers weigh the request as if it paid this much more, or less if it is negative. Nobody pays it.'),
});
export const acceptDecision = z.object({
  assignments,
  strategic: strategicChoice
    .optional()
    .describe(
      'With this, the drivers and requests not in `assignments` are matched as the built-in strategic model does.',
    ),
  memo: memoOut,
});

export type Battery = z.infer<typeof battery>;
export type ChargeOrder = z.infer<typeof chargeOrder>;
export type ComingFree = z.infer<typeof comingFree>;
export type Forecast = z.infer<typeof forecastSchema>;
export type IdlePositions = z.infer<typeof idlePositions>;
export type DemandDecision = z.infer<typeof demandDecision>;
export type RepositionObservation = z.infer<typeof repositionObservation>;
export type RepositionDecision = z.infer<typeof repositionDecision>;
export type ControlObservation = z.infer<typeof controlObservation>;
export type ControlDecision = z.infer<typeof controlDecision>;
export type PriceObservation = z.infer<typeof priceObservation>;
export type PriceDecision = z.infer<typeof priceDecision>;
export type AcceptObservation = z.infer<typeof acceptObservation>;
export type AcceptDecision = z.infer<typeof acceptDecision>;
export type Assignment = AcceptDecision['assignments'][number];
export type MoveOrder = RepositionDecision['moves'][number];
export type OpenRequest = AcceptObservation['requests'][number];
