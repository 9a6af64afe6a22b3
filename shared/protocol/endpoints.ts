import * as z from 'zod';
import { loggedSchema, runId, whole } from '../domain/events.ts';
import { mistakesSchema, NO_MISTAKES } from '../domain/mistakes.ts';
import type { WorldState } from '../domain/state.ts';
import { scenarioSchema } from '../scenario/consistency.ts';
import { settingsSchema } from '../scenario/settings.ts';
import * as decisions from './decisions.ts';
import { inputMessageSchema, ordersSchema, receiptSchema } from './inputs.ts';
import { measuresSchema } from './measures.ts';

/** A question and its answer. `name` is the end of the subject, and starts with the service that answers. */
export interface Endpoint<Q extends z.ZodType = z.ZodType, A extends z.ZodType = z.ZodType> {
  readonly name: string;
  readonly purpose: string;
  readonly request: Q;
  readonly reply: A;
  /** For a turn: the part of the reply that a model writes, and the turn's name on every subject. */
  readonly decision?: { readonly turn: string; readonly schema: z.ZodType };
  /** Ask in the compact form, which only the services that one command started are sure to share. */
  readonly compact?: boolean;
  /** Take what arrives unchecked, as it comes from the run's own world. No decision is ever taken so. */
  readonly trusted?: boolean;
}

/** A message that is published to whoever listens. */
export interface Topic<M extends z.ZodType = z.ZodType> {
  readonly name: string;
  readonly purpose: string;
  readonly message: M;
  readonly trusted?: boolean;
}

/** The subject of an endpoint or topic for one run, or for all with `*`. */
export function subjectOf(run: string, { name }: { readonly name: string }): string {
  return `mixfleet.v1.${run}.${name}`;
}

export const failureSchema = z.object({
  message: z.string(),
  kind: z
    .enum(['input', 'failure', 'unavailable'])
    .default('failure')
    .describe('Bad input, a fault in the service, or a passing trouble after which the question is asked again.'),
});
export type Failure = z.infer<typeof failureSchema>;

/** Any endpoint may answer with this in place of its reply. */
export const errorReply = z.object({ error: failureSchema });

export const turnEnvelope = z.object({
  run: runId,
  scenarioId: z
    .string()
    .default('')
    .describe('Differs between two runs of one id, so that a scenario can be cached by both.'),
  turn: z.string().describe('The same when a question is repeated, so that a slow answer can be reused.'),
  settings: settingsSchema,
  memoBy: z.string().nullable().describe('Who wrote the memo.'),
  dueInMs: whole.optional().describe('In a paced run: how long after sending this the world stops waiting.'),
});

const answerEnvelope = z.object({
  run: runId.describe('As in the request.'),
  step: whole.describe('As in the request.'),
  by: z.string().min(1).max(1000).describe('The name of the decider, for the log.'),
});

export type TurnEndpoint<O extends z.ZodRawShape, D extends z.ZodRawShape> = Endpoint<
  z.ZodObject<typeof turnEnvelope.shape & O>,
  z.ZodObject<typeof answerEnvelope.shape & D>
>;

function turn<O extends z.ZodRawShape, D extends z.ZodRawShape>(
  name: string,
  purpose: string,
  observation: z.ZodObject<O>,
  decision: z.ZodObject<D>,
): TurnEndpoint<O, D> {
  return {
    name,
    purpose,
    request: z.object({ ...turnEnvelope.shape, ...observation.shape }),
    reply: z.object({ ...answerEnvelope.shape, ...decision.shape }),
    decision: { turn: name, schema: decision },
  };
}

/** What the world asks in each step, in order. */
export const TURNS = {
  reposition: turn(
    'drivers.reposition',
    'Which unmatched drivers move to another zone?',
    decisions.repositionObservation,
    decisions.repositionDecision,
  ),
  demand: turn(
    'demand.requests',
    'Which requests arrive now, and which are expected?',
    decisions.demandObservation,
    decisions.demandDecision,
  ),
  price: turn(
    'pricer.price',
    'What do trips cost now? Asked unless the pricer is fixed.',
    decisions.priceObservation,
    decisions.priceDecision,
  ),
  control: turn('controller.decide', 'What do the AVs do?', decisions.controlObservation, decisions.controlDecision),
  accept: turn(
    'drivers.accept',
    'Which drivers take which requests?',
    decisions.acceptObservation,
    decisions.acceptDecision,
  ),
} as const;

export const statusSchema = z.object({
  run: runId,
  phase: z.enum(['running', 'finished', 'failed']),
  step: whole.describe('Steps done.'),
  steps: whole.describe('Steps in all.'),
  lastSeq: whole,
  stateHash: z.string(),
  waitingFor: z.string().nullable().describe('The service that is not answering, and why.'),
  silent: z.array(z.string()).describe('The names of those services.'),
  failure: failureSchema.nullable(),
  mistakes: mistakesSchema.default(NO_MISTAKES).describe('What the run has had to refuse or leave out so far.'),
  settings: settingsSchema,
});
export type RunStatus = z.infer<typeof statusSchema>;

export function statusOf({ run, ended, step, settings, stateHash, mistakes }: WorldState, lastSeq: number): RunStatus {
  const phase = ended ? 'finished' : 'running';
  const { steps } = settings;
  return {
    run,
    phase,
    step,
    steps,
    lastSeq,
    stateHash,
    waitingFor: null,
    silent: [],
    failure: null,
    mistakes,
    settings,
  };
}

export const commandSchema = z.strictObject({
  id: z.string().min(1).max(200).describe('A command that is sent again with this id is carried out once.'),
  settings: settingsSchema.partial().optional().describe('The settings to change, pace and paused among them.'),
  action: z.enum(['step', 'stop']).optional().describe('Pause and play one step, or end the run after one more.'),
});
export type Command = z.infer<typeof commandSchema>;

const nothing = z.object({});

export const WORLD_SCENARIO = {
  name: 'world.scenario',
  purpose: "The run's scenario, which never changes.",
  request: nothing,
  reply: z.object({ scenario: scenarioSchema }),
} satisfies Endpoint;

export const WORLD_EVENTS = {
  name: 'world.events',
  purpose: 'A page of the log, in whole steps. An empty page means that there is no more yet.',
  request: z.object({ afterSeq: whole }),
  reply: z.object({ events: z.array(loggedSchema) }),
} satisfies Endpoint;

export const WORLD_STATUS = {
  name: 'world.status',
  purpose: 'How far the run has come.',
  request: nothing,
  reply: statusSchema,
} satisfies Endpoint;

export const WORLD_CONTROL = {
  name: 'world.control',
  purpose: 'Changes a run between two steps. The reply comes once the change is stored.',
  request: commandSchema,
  reply: statusSchema,
} satisfies Endpoint;

const check = {
  purpose: 'Asked before a swap. An error reply refuses the swap, and silence allows it.',
  request: turnEnvelope.pick({ run: true, scenarioId: true, settings: true }),
  reply: nothing,
};

export const CHECKS = {
  controller: { name: 'controller.check', ...check },
  drivers: { name: 'drivers.check', ...check },
  pricer: { name: 'pricer.check', ...check },
} satisfies Record<string, Endpoint>;

export const PROJECTOR_MEASURES = {
  name: 'projector.measures',
  purpose: 'The measures, once the tables hold the given event.',
  request: z.object({ throughSeq: whole }),
  reply: z.object({ steps: whole, stateHash: z.string(), measures: measuresSchema }),
} satisfies Endpoint;

export const EVENTS_TOPIC = {
  name: 'events',
  purpose: "A step's events, after they are stored. Fetch any that you miss from world.events.",
  message: z.object({ events: z.array(loggedSchema) }),
} satisfies Topic;

export const STATUS_TOPIC = {
  name: 'status',
  purpose: 'The status, whenever it changes and once a second.',
  message: statusSchema,
} satisfies Topic;

export const INPUT_TOPIC = {
  name: 'input',
  purpose:
    'Requests and telemetry from outside. Publish through JetStream, whose acknowledgement means that it is kept.',
  message: inputMessageSchema,
} satisfies Topic;

export const RECEIPTS_TOPIC = {
  name: 'receipts',
  purpose: 'What became of each input, once its step is stored.',
  message: z.object({ step: whole, receipts: z.array(receiptSchema) }),
} satisfies Topic;

export const ORDERS_TOPIC = {
  name: 'orders',
  purpose: "A live step's orders for the AVs, for a dispatch system to follow.",
  message: ordersSchema,
} satisfies Topic;

export const ENDPOINTS: readonly Endpoint[] = [
  ...Object.values(TURNS),
  ...Object.values(CHECKS),
  WORLD_SCENARIO,
  WORLD_EVENTS,
  WORLD_STATUS,
  WORLD_CONTROL,
  PROJECTOR_MEASURES,
];

export const TOPICS: readonly Topic[] = [EVENTS_TOPIC, STATUS_TOPIC, INPUT_TOPIC, RECEIPTS_TOPIC, ORDERS_TOPIC];
