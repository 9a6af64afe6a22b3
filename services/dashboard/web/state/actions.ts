import { batch, signal } from '@preact/signals';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import type { ForkRequest, RunInfo } from '../../api.ts';
import { playing } from './player.ts';
import { pathOf, post, runs } from './server.ts';
import { show } from './view.ts';

const NOTICE_MS = 5000;

export const acting = signal(false);
/** How the last action went. A failure stays until it is dismissed. */
export const notice = signal<{ readonly text: string; readonly failed: boolean } | null>(null);

async function act(success: string, action: () => Promise<unknown>): Promise<void> {
  if (acting.value) return;
  acting.value = true;
  try {
    await action();
    const said = { text: success, failed: false };
    notice.value = said;
    setTimeout(() => {
      if (notice.value === said) notice.value = null;
    }, NOTICE_MS);
  } catch (error) {
    notice.value = { text: (error as Error).message, failed: true };
  }
  acting.value = false;
}

export function change(run: string, settings: Partial<Settings>, success: string): Promise<void> {
  return act(success, () => post(pathOf(run, 'control'), { settings }));
}

export function stepOnce(run: string): Promise<void> {
  return act('The twin plays one step.', () => post(pathOf(run, 'control'), { action: 'step' }));
}

/** Starts a fork, and plays it beside its parent. */
export function fork(run: string, wanted: ForkRequest): Promise<void> {
  return act(`Forked at step ${wanted.at}.`, async () => {
    const child = await post<RunInfo>(pathOf(run, 'forks'), wanted);
    batch(() => {
      if (!runs.value?.some((each) => each.run === child.run)) runs.value = [...(runs.value ?? []), child];
      show({ compare: child.run, step: wanted.at, panel: 'measures' });
      playing.value = true;
    });
  });
}
