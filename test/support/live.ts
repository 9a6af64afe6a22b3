import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { type RunOptions, run, type Started } from '../../index.ts';
import { tempFolder } from './folders.ts';

/** Polls until a condition holds, and returns its value. */
export async function eventually<T>(read: () => T | Promise<T>): Promise<T> {
  let value: T | undefined;
  const check = async () => {
    value = await read();
    return value;
  };
  await expect.poll(check, { timeout: 60_000, interval: 20 }).toBeTruthy();
  return value as T;
}

/** The HTTP API of one run. */
export function apiOf(dashboard: string, runId: string) {
  const base = `${dashboard}/api/runs/${runId}`;
  const post = async (route: string, body: unknown, headers = {}) => {
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(`${base}/${route}`, { method: 'POST', body: text, headers });
    return { status: response.status, body: await response.json() };
  };
  const status = async () => (await fetch(`${base}/status`)).json();
  const control = async (command: object) => {
    const reply = await post('control', command);
    expect(reply.status, JSON.stringify(reply.body)).toBe(200);
    return reply.body;
  };
  const reach = (step: number) => eventually(async () => (await status()).step >= step);
  const step = async () => reach((await control({ action: 'step' })).step + 1);
  return { base, post, status, control, reach, step };
}

/** Starts a paused twin with its HTTP API through the library. It is stopped after the test. */
export async function pausedTwin(options: RunOptions) {
  const file = join(tempFolder(), 'live.db');
  const stop = new AbortController();
  let onStart: (started: Started) => void = () => {};
  const starting = new Promise<Started>((resolve) => {
    onStart = resolve;
  });
  const settings = { paused: true, ...options.settings };
  const result = run({ out: file, dashboard: {}, signal: stop.signal, onStart, ...options, settings });
  const ended = result.catch(() => null);
  onTestFinished(async () => {
    stop.abort();
    await ended;
  });
  const started = await Promise.race([starting, result as never]);
  const api = apiOf(started.dashboard, started.run);
  await eventually(async () => (await api.status()).phase);
  return { ...api, ...started, file, result, abort: () => stop.abort() };
}
