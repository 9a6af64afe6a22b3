import { expect } from 'vitest';
import type { RunStatus } from '../../../shared/protocol/endpoints.ts';
import type { Clone } from './clone.ts';

export const PATIENTLY = { timeout: 240_000, interval: 500 };

interface Step {
  readonly controller: string;
  readonly drivers: string;
}

/** A route of a run, through curl as in the manual. */
export function ask<Answer>({ sh, url }: Clone, run: string, route: string): Answer {
  return JSON.parse(sh(`curl --silent --show-error --fail '${url}/api/runs/${run}/${route}'`));
}

export function statusOf(user: Clone, run: string): RunStatus {
  return ask(user, run, 'status');
}

export function stepsOf(user: Clone, run: string): Step[] {
  return ask<{ steps: Step[] }>(user, run, 'steps?from=0').steps;
}

/** Waits for three steps that these models have decided. */
export async function decidedBy(user: Clone, run: string, deciders: Partial<Step>): Promise<void> {
  const matches = (step: Step): boolean =>
    Object.entries(deciders).every(([role, name]) => step[role as keyof Step] === name);
  await expect.poll(() => stepsOf(user, run).filter(matches).length, PATIENTLY).toBeGreaterThan(2);
}

export async function finished(user: Clone, run: string): Promise<RunStatus> {
  await expect.poll(() => statusOf(user, run).phase, PATIENTLY).toBe('finished');
  return statusOf(user, run);
}
