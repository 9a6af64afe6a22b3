import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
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

/** Keeps other sites' pages from reading anything, and strangers from changing anything. */
export function guard(boundHost: string, token: string | undefined): MiddlewareHandler {
  const listed = (process.env.MIXFLEET_HTTP_HOSTS ?? '').split(',').map((name) => withoutPort(name.trim()));
  const names = [...listed, boundHost, hostname()].map((name) => name.toLowerCase());
  // A site can point its own name at this machine, and would then count as the same origin. No site owns an address,
  // or a name without a dot.
  const isOurs = (name: string): boolean =>
    isLoopback(name) ||
    (name !== '' && names.includes(name)) ||
    (!isLoopback(boundHost) && (isIP(name.replace(/^\[|\]$/g, '')) > 0 || /^[\w-]+$/.test(name)));
  return async ({ req }, next) => {
    // A page of another site does not know the token.
    if (token && timingSafeEqual(digest(req.header('authorization') ?? ''), digest(`Bearer ${token}`))) return next();
    const host = req.header('host') ?? '';
    if (!isOurs(withoutPort(host).toLowerCase())) {
      throw new HTTPException(403, {
        message: 'Use the address 127.0.0.1 or localhost, or add this name to MIXFLEET_HTTP_HOSTS on the server.',
      });
    }
    if (req.method === 'GET' || req.method === 'HEAD') return next();
    if (token) {
      throw new HTTPException(401, {
        message: 'This needs the header "Authorization: Bearer TOKEN", with the server\'s token.',
      });
    }
    const origin = req.header('origin');
    const from = origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined;
    if (origin !== undefined && !(from && (from.host === host || (from.hostname && listed.includes(from.hostname))))) {
      throw new HTTPException(403, { message: 'Requests from other origins are refused.' });
    }
    return next();
  };
}

function withoutPort(host: string): string {
  return host.replace(/:\d+$/, '');
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
