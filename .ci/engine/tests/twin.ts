import { expect } from 'vitest';
import type { RunStatus } from '../../../shared/protocol/endpoints.ts';
import type { Clone } from './clone.ts';

export const PATIENTLY = { timeout: 240_000, interval: 500 };

interface Step {
  readonly controller: string;
  readonly drivers: string;
}

export async function statusOf({ url }: Clone, run: string): Promise<RunStatus> {
  return (await (await fetch(`${url}/api/runs/${run}/status`)).json()) as RunStatus;
}

export async function stepsOf({ url }: Clone, run: string): Promise<Step[]> {
  return ((await (await fetch(`${url}/api/runs/${run}/steps?from=0`)).json()) as { steps: Step[] }).steps;
}

/** Waits for three steps that these models have decided. */
export async function decidedBy(user: Clone, run: string, deciders: Partial<Step>): Promise<void> {
  const matches = (step: Step): boolean =>
    Object.entries(deciders).every(([role, name]) => step[role as keyof Step] === name);
  await expect.poll(async () => (await stepsOf(user, run)).filter(matches).length, PATIENTLY).toBeGreaterThan(2);
}

export async function finished(user: Clone, run: string): Promise<RunStatus> {
  await expect.poll(async () => (await statusOf(user, run)).phase, PATIENTLY).toBe('finished');
  return statusOf(user, run);
}
