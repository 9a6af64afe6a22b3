import { batch, signal } from '@preact/signals';
import type { RunInfo } from '../../api.ts';

export const RETRY_MS = 1000;

export const connection = signal<'connecting' | 'open' | 'lost'>('connecting');
export const runs = signal<readonly RunInfo[] | null>(null);
/** Kept for as long as the tab, and never in the URL. */
export const token = signal(sessionStorage.getItem('token') ?? '');
token.subscribe((value) => sessionStorage.setItem('token', value));

/** The server understood, and said no. Asking again would not help. */
export class Refusal extends Error {}

/** Follows the list of runs. EventSource gives up after a proxy's error page, so reconnecting is done here. */
export function connect(): void {
  const events = new EventSource('api/events');
  events.addEventListener('runs', ({ data }) =>
    batch(() => {
      runs.value = JSON.parse(data);
      connection.value = 'open';
    }),
  );
  events.addEventListener('error', () => {
    events.close();
    connection.value = 'lost';
    setTimeout(connect, RETRY_MS);
  });
}

export function pathOf(run: string, ...parts: (string | number)[]): string {
  return `api/runs/${[run, ...parts].map(encodeURIComponent).join('/')}`;
}

export async function request<Answer>(path: string, options?: RequestInit): Promise<Answer> {
  const response = await fetch(path, options).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  if (response.ok) return response.json();
  if (response.status === 401) throw new Refusal("Enter the server's token to change a run.");
  const body = await response.json().catch(() => null);
  const message = body?.error?.message ?? `The server answered ${response.status}.`;
  throw response.status < 500 ? new Refusal(message) : new Error(message);
}

export function post<Answer>(path: string, body: object): Promise<Answer> {
  const headers = new Headers({ 'content-type': 'application/json' });
  if (token.value) headers.set('authorization', `Bearer ${token.value}`);
  return request(path, { method: 'POST', headers, body: JSON.stringify(body) });
}
