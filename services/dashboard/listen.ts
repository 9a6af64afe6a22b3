import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { InputError, messageOf } from '../../shared/errors.ts';
import { tokenFor } from './guard.ts';

export const DEFAULT_HOST = '127.0.0.1';

export interface HttpOptions {
  /** The default is 127.0.0.1. */
  readonly host?: string;
  /** The default is any free port. */
  readonly port?: number;
}

export async function listenOn(server: Server, { host = DEFAULT_HOST, port = 0 }: HttpOptions): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new InputError(`Cannot serve on ${host}, port ${port}: ${messageOf(error)}. Choose another with --port.`);
  }
}

/** Fails as starting a dashboard there would, so that a run can find out before it writes anything. */
export async function requireServable(http: HttpOptions): Promise<void> {
  tokenFor(http.host ?? DEFAULT_HOST);
  // A page that is waiting for this port may connect at once.
  const server = createServer((socket) => socket.destroy());
  await listenOn(server, http);
  await once(server.close(), 'close');
}
