import { randomUUID } from 'node:crypto';
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import { call } from '../../shared/bus/calls.ts';
import { inboxOf } from '../../shared/bus/inbox-of.ts';
import { checkInputs } from '../../shared/domain/check-input.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { commandSchema, WORLD_CONTROL, WORLD_STATUS } from '../../shared/protocol/endpoints.ts';
import { refuseModules } from '../../shared/protocol/models.ts';
import { settingsSchema } from '../../shared/scenario/settings.ts';
import { validate } from '../../shared/validate.ts';
import type { Twin } from './twin.ts';
import type { Twins } from './twins.ts';

const COMMAND_TIMEOUT_MS = 30_000;

const forkSchema = z.strictObject({ at: z.int().min(0), settings: settingsSchema.partial().optional() });

/** The routes that reach a running world, or start one. */
export function liveRoutes(twins: Twins): Hono {
  return new Hono()
    .get('/:run/status', async (context) => {
      const twin = twins.named(context.req.param('run'));
      return context.json(await call(await twin.bus(), twin.record.run, WORLD_STATUS, {}));
    })
    .post('/:run/control', async (context) => {
      const twin = running(twins.named(context.req.param('run')));
      const command = validate(commandSchema.partial({ id: true }), await jsonBody(context), 'The command');
      refuseModules(command.settings, 'over HTTP');
      const withId = { id: randomUUID(), ...command };
      return context.json(await call(await twin.bus(), twin.record.run, WORLD_CONTROL, withId, COMMAND_TIMEOUT_MS));
    })
    .post('/:run/forks', async (context) => {
      const request = validate(forkSchema, await jsonBody(context), 'The fork');
      refuseModules(request.settings, 'over HTTP');
      return context.json((await twins.fork(twins.named(context.req.param('run')), request)).info(), 201);
    })
    .post('/:run/inputs', async (context) => {
      const twin = running(twins.named(context.req.param('run')));
      const body = await jsonBody(context);
      const city = twin.record.cityAt();
      if (!city.settings.liveInput)
        throw new HTTPException(409, { message: 'The run takes no input. Start it with --pace.' });
      const checked = checkInputs(body, city, twin.record.lineup, twin.record.loggedSteps);
      const good = [body].flat().filter((_, index) => checked[index] && !('reason' in checked[index]));
      const rejected = checked.flatMap((input, index) => ('reason' in input ? [{ index, ...input }] : []));
      if (good.length > 0) await store(twin, good);
      const status = rejected.length === 0 ? 202 : good.length > 0 ? 207 : 400;
      return context.json({ queued: good.length, rejected }, status);
    });
}

/** An inbox that is unfit is no fault of the sender's, who should send again once it is mended. */
async function store(twin: Twin, inputs: readonly unknown[]): Promise<void> {
  const inbox = await inboxOf(await twin.bus(), twin.record.run);
  await inbox.push(inputs).catch((error) => {
    throw error instanceof InputError ? new HTTPException(503, { message: error.message }) : error;
  });
}

function running(twin: Twin): Twin {
  if (twin.record.refresh().ended) throw new HTTPException(409, { message: 'The run has finished.' });
  return twin;
}

async function jsonBody(context: Context): Promise<unknown> {
  const text = await context.req.text();
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`The body is not valid JSON: ${messageOf(error)}`);
  }
}
