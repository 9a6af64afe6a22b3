import * as z from 'zod';
import { scenarioSchema } from '../scenario/consistency.ts';
import { pointSchema } from '../scenario/point.ts';
import { settingsSchema } from '../scenario/settings.ts';
import { VEHICLE_KINDS } from './lineup.ts';

/** The version of every event's shape. Keys may be added without raising it. */
export const EVENT_VERSION = 1;

export const runId = z.string().regex(/^[\w-]{1,64}$/, 'a run id has letters, digits, "-" and "_" only');
export const whole = z.int().min(0);
const amount = z.number().min(0);
const by = z.string().describe('Who decided.');
const memo = z.unknown().optional().describe('What the decider asked to have back at its next turn.');

const point = pointSchema.optional().describe('Longitude and latitude, in a scenario with coordinates.');

export const requestSchema = z.object({
  id: whole,
  origin: whole.describe("A zone's number: its place in the scenario's list, from 0."),
  destination: whole,
  fare: amount,
  pay: amount,
  originPoint: point,
  destinationPoint: point,
  rideSteps: z.int().min(1).optional().describe("The ride's own time, where it is not that of its zones."),
  rideKm: amount.optional(),
  rideMinutes: amount.optional().describe('Where rides have stages: the same time, not rounded to steps.'),
  wantedInMinutes: amount
    .optional()
    .describe('The ride is wanted this long after the start of the step that received it.'),
  bookedAhead: z
    .literal(true)
    .optional()
    .describe('It is known before it is wanted, so a vehicle may set off at once.'),
  multiplier: amount.optional().describe('The fare and the pay are this many times the usual ones.'),
  refusesAvs: z.literal(true).optional().describe('The passenger will ride with a driver only.'),
});

/** What only the passenger knows is in the log, but in no observation. */
const passenger = requestSchema.extend({
  willingToPay: amount.optional().describe('The highest fare that the passenger accepts.'),
  longestWaitMinutes: amount.optional().describe('The longest wait for a pickup that the passenger accepts.'),
  cancelsAfterMinutes: amount.optional().describe('The passenger cancels if the vehicle has not come after this wait.'),
});

const offered = z.number().positive().max(1e9);

export const moveBonusSchema = z.object({
  from: whole.optional().describe('Only for drivers in this zone. The default is any other zone.'),
  to: whole,
  amount: offered,
  drivers: z.int().min(1).describe('It goes to the first so many who set off.'),
});

const ride = z.object({
  vehicle: whole,
  request: whole,
  pickupSteps: whole.describe('As really driven, noise included.'),
  rideSteps: whole.describe('As really driven, noise included.'),
  expectedSteps: whole.describe('Pickup and ride together, as the controller expects them.'),
  pickupKm: amount,
  rideKm: amount,
  bonus: amount.optional().describe('Paid to the driver, on top of the pay.'),
  acceptedMinute: amount
    .optional()
    .describe("Where rides have stages. This and the next count from the clock's start."),
  departedMinute: amount.optional().describe('Later than the acceptance if the driver first ends another ride.'),
  arrivedMinute: amount.optional().describe('When the vehicle reaches the passenger.'),
  pickupMinute: amount.optional(),
  dropoffMinute: amount.optional(),
  cancelledMinute: amount
    .optional()
    .describe(
      'The passenger cancels then. `pickupSteps` and `pickupKm` are what is driven in vain, and there is no ride.',
    ),
  cancelledZone: whole.optional().describe('Where the vehicle is by then.'),
  cancelledPoint: point,
  sparedKm: amount.optional().describe('The rest of the drive to a passenger who cancels, and their ride.'),
});

const move = z.object({
  vehicle: whole,
  to: whole,
  steps: whole,
  expectedSteps: whole,
  km: amount,
  point,
  via: z.array(pointSchema).optional().describe('On streets: where the vehicle is after each step but the last.'),
  bonus: amount.optional().describe('Paid to the driver, unless the move is cut short.'),
});

/** The keys that only some records of these lists have. */
export const OPTIONAL_KEYS = {
  requests: optionalKeysOf(passenger),
  rides: optionalKeysOf(ride),
  moves: optionalKeysOf(move),
};

function optionalKeysOf({ shape }: z.ZodObject): string[] {
  return Object.keys(shape).filter((key) => shape[key] instanceof z.ZodOptional);
}

export const solveReport = z.object({
  solver: z.string(),
  objective: z.number(),
  bound: z.number().describe('No plan has a larger objective.'),
  gap: z.number().describe('(bound - objective) / |bound|'),
  solveMs: amount,
});

export const UNSERVED_REASONS = [
  'no-vehicle-near',
  'declined-by-drivers',
  'declined-by-controller',
  'price-too-high',
  'wait-too-long',
  'only-avs-near',
  'cancelled',
] as const;

export const REFUSAL_REASONS = [
  'unknown-vehicle',
  'wrong-fleet',
  'vehicle-busy',
  'vehicle-off-shift',
  'request-not-waiting',
  'too-far-to-pick-up',
  'unknown-zone',
  'already-there',
  'outside-service-area',
  'passenger-refuses-avs',
  'over-budget',
  'battery-too-low',
  'not-electric',
  'unknown-depot',
  'depot-closed',
  'not-at-depot',
] as const;

const refusal = z.object({
  reason: z.enum(REFUSAL_REASONS),
  vehicle: z.number().optional().describe('Absent for a bonus, a decline or an appeal.'),
  request: z.number().optional(),
  to: z.number().optional(),
  depot: z.number().optional(),
});

export const TURN_NAMES = ['reposition', 'demand', 'control', 'accept', 'price'] as const;

export const inputId = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'an id may not hold control characters');

/** Input from outside, once it is checked. */
const input = z.discriminatedUnion('type', [
  requestSchema
    .omit({ rideMinutes: true, wantedInMinutes: true, bookedAhead: true })
    .extend({ type: z.literal('request'), id: z.string() }),
  z.object({ type: z.literal('position'), id: z.string(), vehicle: whole, zone: whole, point }),
  z.object({ type: z.literal('shift'), id: z.string(), vehicle: whole, onShift: z.boolean() }),
]);

const rejection = z.object({ id: z.string().nullable(), reason: z.string() });

function event<T extends string, S extends z.ZodRawShape>(
  type: T,
  meaning: string,
  shape: S,
): z.ZodObject<{ type: z.ZodLiteral<T> } & S> {
  return z.object({ type: z.literal(type), ...shape }).describe(meaning) as never;
}

export const eventSchema = z.discriminatedUnion('type', [
  event('RunStarted', 'The first event of every run.', {
    run: runId,
    startedAt: z.string(),
    scenario: scenarioSchema,
    settings: settingsSchema.partial().required({ steps: true, demand: true }),
    given: z.array(z.string()).optional().describe('The names of the settings that the user gave.'),
  }),
  event('FleetPlaced', 'The vehicles, which come free in step 0.', {
    zones: z.array(whole).describe("Each vehicle's zone. A vehicle's id is its place in this list."),
    avs: z.array(whole).describe('The ids of the automated vehicles.'),
    points: z.array(pointSchema).optional().describe("Each vehicle's coordinates, if the scenario has them."),
  }),
  event('RunForked', 'The events before this one were copied from another run.', {
    parent: runId,
    script: z
      .array(
        z.object({
          step: whole,
          settings: settingsSchema.partial(),
          inputs: z.array(input),
          fallbacks: z.array(z.enum(TURN_NAMES)),
          owed: whole.optional(),
          renumber: z
            .boolean()
            .optional()
            .describe('The parent gave every vehicle the kind that its id would have at a start.'),
        }),
      )
      .describe(
        'What reached the parent from outside in later steps, which this run repeats. A step may have several entries.',
      ),
  }),
  event('WorldResumed', 'A world took the run up after another had stopped.', { at: z.string() }),
  event('ServiceReturned', 'A service answered again after it had been gone.', { service: z.string() }),
  event('SettingsChanged', 'A swap, a fork or a change of pace.', {
    settings: settingsSchema.partial(),
    repeated: z.literal(true).optional().describe("In a fork: this repeats the next swap of the script's step."),
    leftOut: z
      .object({ settings: settingsSchema.partial(), why: z.string() })
      .optional()
      .describe("The part of that swap which the fork's own changes have made impossible."),
  }),
  event('FleetChanged', 'Vehicles joined, left or changed kind.', {
    added: z.array(whole).describe('The zone of each new vehicle. Their ids follow the last.'),
    avs: z.array(whole).describe('The ids of all automated vehicles from now on.'),
    points: z.array(pointSchema).optional().describe('The coordinates of each new vehicle.'),
    resting: z.array(whole).optional().describe('The ids of the new vehicles that the roster has off shift.'),
    lineup: z
      .object({
        kinds: z.array(z.enum(VEHICLE_KINDS)).describe("Each vehicle's kind from now on, by id."),
        retired: z.array(whole).describe('The ids of the vehicles that have left the fleet.'),
      })
      .optional()
      .describe('Without it, the vehicles are numbered as at a start with the present settings.'),
  }),
  event('InputsTaken', 'Input from outside. Its effects are events of their own.', {
    inputs: z.array(input),
    rejected: z.array(rejection),
    firstRequest: whole.describe('The requests among the inputs are numbered from this.'),
  }),
  event('VehiclesLocated', 'Telemetry or a new shift moved idle vehicles, or busy ones have a new time of arrival.', {
    located: z.array(z.object({ vehicle: whole, zone: whole, freeAtStep: whole.optional(), point })),
  }),
  event('VehiclesAdvanced', 'Vehicles with coordinates drove on for a step along their empty moves.', {
    vehicles: z.array(whole).describe('Those of them that entered another zone.'),
    zones: z.array(whole).describe('The zone that each entered.'),
  }),
  event('MovesCut', 'Empty moves ended on the way, for a match, another move or the end of a shift.', {
    vehicles: z.array(whole),
  }),
  event('ShiftsChanged', 'Vehicles started or stopped work.', { on: z.array(whole), off: z.array(whole) }),
  event('FallbackUsed', 'A service failed or missed its deadline, so the world decided for it.', {
    turn: z.enum(TURN_NAMES),
    why: z.string(),
    owed: whole
      .optional()
      .describe('For demand: the requests of this many steps, up to this one, come in a later step.'),
  }),
  event('DriversRepositioned', 'Drivers left unmatched set off for other zones.', { by, moves: z.array(move), memo }),
  event('RidesCancelled', 'Passengers cancelled before their vehicles came. Those come free with the next arrivals.', {
    requests: z.array(whole),
    vehicles: z.array(whole).describe('The vehicle of each.'),
  }),
  event('VehiclesArrived', 'Vehicles became idle. Once in every step.', { vehicles: z.array(whole) }),
  event('RequestsReceived', 'Passengers began to wait.', { by, requests: z.array(passenger) }),
  event('PricesSet', "The prices for this step's new passengers. Without it they are the usual ones.", {
    by,
    multipliers: z.array(amount).describe('By zone of origin.'),
    memo,
  }),
  event('AvsDispatched', "The controller's orders, as carried out.", {
    by,
    rides: z.array(ride),
    moves: z.array(move),
    solve: solveReport.optional(),
    memo,
  }),
  event('BonusesOffered', "The controller's offers: on requests in this step, and on moves in the next.", {
    bonuses: z.array(z.object({ request: whole, amount: offered })),
    moveBonuses: z.array(moveBonusSchema),
  }),
  event(
    'RidesOffered',
    'The controller offered requests to single drivers, or kept them from all drivers, for this step.',
    {
      vehicles: z.array(whole),
      requests: z.array(whole).describe('The request that each was offered.'),
      held: z.array(whole),
    },
  ),
  event('BatteriesChanged', 'Vehicles became electric AVs, or ceased to be.', {
    fitted: z.array(whole),
    kwh: amount.describe('What each new battery holds.'),
    removed: z.array(whole),
  }),
  event('AvsSentToCharge', 'AVs set off for depots: on orders, or by "world" when they were low.', {
    by,
    moves: z.array(move),
    visits: z
      .array(
        z.object({
          depot: whole.describe("A depot's number: its place in the scenario's list, from 0."),
          untilKwh: amount,
          towed: z.literal(true).optional().describe('It could reach no depot, so its move has no km.'),
        }),
      )
      .describe('One for each move.'),
  }),
  event('BatteriesCharged', "A step's charging at the depots.", {
    vehicles: z.array(whole).describe('The AVs that had a plug.'),
    kwh: z.array(amount).describe('What each of them took.'),
    queued: z.array(whole).describe('The AVs that waited for one.'),
  }),
  event('ChargingEnded', 'AVs left their plugs or queues, and come free with the next arrivals.', {
    vehicles: z.array(whole),
  }),
  event('DriversAccepted', 'Drivers took requests.', { by, rides: z.array(ride), memo }),
  event('DecisionsRefused', 'Orders that could not be carried out.', {
    by,
    refusals: z.array(refusal),
    warnings: z
      .array(z.string())
      .optional()
      .describe('Of unknown keys in the decision, each the first time that it is sent.'),
  }),
  event('RequestsMissed', 'Requests went unserved for the first time, or for a new reason.', {
    reason: z.enum(UNSERVED_REASONS),
    requests: z.array(whole),
    lowBatteries: z
      .literal(true)
      .optional()
      .describe('With no-vehicle-near: AVs were in reach, but none had the charge for the trip.'),
  }),
  event('PassengersLeft', 'Unserved passengers gave up.', { requests: z.array(whole) }),
  event('StepEnded', 'The last event of a step.', { stateHash: z.string() }),
  event('RunEnded', 'The last event of a finished run.', {}),
]);

/** The events after which the log may rest. */
export const BETWEEN_STEPS: readonly string[] = [
  'FleetPlaced',
  'StepEnded',
  'RunEnded',
  'RunForked',
  'WorldResumed',
  'SettingsChanged',
  'FleetChanged',
];

/** An event in its place in the log. */
export const loggedSchema = z.object({
  seq: z.int().min(1).describe('Counts from 1, with no gaps.'),
  step: whole,
  version: z.literal(EVENT_VERSION),
  event: eventSchema,
});

export type WorldEvent = z.infer<typeof eventSchema>;
export type EventOf<T extends WorldEvent['type']> = Extract<WorldEvent, { type: T }>;
export type Logged = z.infer<typeof loggedSchema>;
export type Request = z.infer<typeof passenger>;
export type MoveBonus = z.infer<typeof moveBonusSchema>;
export type Ride = z.infer<typeof ride>;
export type Move = z.infer<typeof move>;
export type Refusal = z.infer<typeof refusal>;
export type SolveReport = z.infer<typeof solveReport>;
export type UnservedReason = (typeof UNSERVED_REASONS)[number];
export type Input = z.infer<typeof input>;
export type Rejection = z.infer<typeof rejection>;
export type TurnName = (typeof TURN_NAMES)[number];

export interface WaitingRequest extends Request {
  readonly requestedStep: number;
  reason: UnservedReason | null;
  /** With `no-vehicle-near`: AVs were in reach, but none had the charge for the trip. */
  lowBatteries?: true;
}
