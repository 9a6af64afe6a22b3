import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { NoAnswer } from '../../shared/bus/bus.ts';
import { InputError } from '../../shared/errors.ts';
import { MOST_INPUT_BYTES } from '../../shared/protocol/inputs.ts';
import type { Meta } from './api.ts';
import { streamRuns } from './events-route.ts';
import { guard, tokenFor } from './guard.ts';
import { DEFAULT_HOST, type HttpOptions, listenOn } from './listen.ts';
import { liveRoutes } from './live-routes.ts';
import { pageRoutes } from './page-routes.ts';
import { readRoutes } from './read-routes.ts';
import type { Reach } from './twin.ts';
import { type StartFork, Twins } from './twins.ts';

export interface Dashboard {
  readonly url: string;
  stop(): Promise<void>;
}

/** What the dashboard needs from the rest of the program. */
export interface DashboardSetup extends Omit<Meta, 'needsToken'> {
  readonly files: readonly string[];
  readonly reach: Reach;
  readonly startFork: StartFork;
}

/** Serves the page and its API. */
export async function startDashboard(
  { files, reach, startFork, ...models }: DashboardSetup,
  { host = DEFAULT_HOST, port }: HttpOptions,
): Promise<Dashboard> {
  const token = tokenFor(host);
  const twins = new Twins(files, reach, startFork);
  const tooLarge = (): never => {
    throw new HTTPException(413, { message: `A body may have ${MOST_INPUT_BYTES} bytes at most. Split it.` });
  };
  const app = new Hono()
    .use(guard(host, token), bodyLimit({ maxSize: MOST_INPUT_BYTES, onError: tooLarge }))
    .get('/api/meta', (context) => context.json({ ...models, needsToken: token !== undefined } satisfies Meta))
    .get('/api/events', (context) => streamRuns(context, twins))
    .route('/api/runs', readRoutes(twins))
    .route('/api/runs', liveRoutes(twins))
    .route('/', pageRoutes())
    .notFound((context) => context.json({ error: { message: 'There is no such route.' } }, 404))
    .onError((error, context) => {
      if (error instanceof NoAnswer)
        return context.json({ error: { message: `The twin cannot be reached: ${error.message}. Try again.` } }, 503);
      const status = error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500;
      return context.json({ error: { message: error.message } }, status);
    });

  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  try {
    await listenOn(server, { host, port });
  } catch (error) {
    twins.close();
    throw error;
  }
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    stop: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
      twins.close();
    },
  };
}
