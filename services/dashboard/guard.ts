import { createHash, timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secretFrom } from '../../shared/environment.ts';
import { InputError } from '../../shared/errors.ts';

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** The token from the environment. A server that other machines can reach must have one. */
export function tokenFor(host: string): string | undefined {
  const found = secretFrom('MIXFLEET_HTTP_TOKEN');
  if (found || isLoopback(host)) return found;
  throw new InputError(
    `Serving on ${host} lets other machines in. Set MIXFLEET_HTTP_TOKEN to a secret, or use 127.0.0.1.`,
  );
}

/** Keeps other sites' pages, and strangers, from changing anything. */
export function guard(boundHost: string, token: string | undefined): MiddlewareHandler {
  return async ({ req }, next) => {
    const host = req.header('host') ?? '';
    // A site can point its own name at this machine, and would then count as the same origin.
    if (isLoopback(boundHost) && !token && !isLoopback(host.replace(/:\d+$/, ''))) {
      throw new HTTPException(403, { message: 'Use the address 127.0.0.1 or localhost.' });
    }
    if (req.method === 'GET' || req.method === 'HEAD') return next();
    const origin = req.header('origin');
    if (origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host)) {
      throw new HTTPException(403, { message: 'Requests from other origins are refused.' });
    }
    if (token && !timingSafeEqual(digest(req.header('authorization') ?? ''), digest(`Bearer ${token}`))) {
      throw new HTTPException(401, {
        message: 'This needs the header "Authorization: Bearer TOKEN", with the server\'s token.',
      });
    }
    return next();
  };
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
