import { Hono } from 'hono';
import { afterEach, expect, test, vi } from 'vitest';
import { guard } from '../../../services/dashboard/guard.ts';

afterEach(() => void vi.unstubAllEnvs());

const RIGHT = { authorization: 'Bearer secret' };
const PROXIED = { host: '127.0.0.1:8080', origin: 'https://twin.example.test' };

test.each([
  ['127.0.0.1', 'GET', { host: 'other.test' }, 403],
  ['0.0.0.0', 'GET', { host: 'other.test:8080' }, 403],
  ['0.0.0.0', 'GET', { host: 'localhost:8080' }, 200],
  ['0.0.0.0', 'GET', { host: '192.0.2.7:8080' }, 200],
  ['0.0.0.0', 'GET', { host: 'dashboard:8080' }, 200],
  ['0.0.0.0', 'GET', { host: 'Listed.example.test' }, 200],
  ['0.0.0.0', 'GET', { host: 'other.test', ...RIGHT }, 200],
  ['127.0.0.1', 'POST', { ...PROXIED, ...RIGHT }, 200],
  ['127.0.0.1', 'POST', PROXIED, 401],
])('bound to %s with a token, %s with %o gets %i', async (bound, method, headers, status) => {
  vi.stubEnv('MIXFLEET_HTTP_HOSTS', 'first.example.test, listed.example.test');
  const app = new Hono().use(guard(bound, 'secret')).all('/', (context) => context.text(''));
  expect((await app.request('/', { method, headers })).status).toBe(status);
});
