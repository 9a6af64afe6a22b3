import { effect, signal } from '@preact/signals';
import type { RunInfo } from '../../api.ts';
import { clamp } from '../format.ts';
import { isGrowing, lastCommonStep, main, other, wantedStep } from './sides.ts';
import { show } from './view.ts';

const TICK_MS = 25;

export const playing = signal(false);
export const stepsPerSecond = signal(2);

export function seek(step: number): void {
  show({ step: clamp(step, 0, (main.info.value?.steps ?? 1) - 1) });
}

export function follow(): void {
  playing.value = false;
  show({ step: null });
}

/** Plays from the step on screen, or from the start if there is none after it. */
export function play(): void {
  seek(wantedStep.value >= lastCommonStep.value ? 0 : wantedStep.value);
  playing.value = true;
}

export function hold(): void {
  playing.value = false;
  seek(wantedStep.value);
}

/** A run that looks stopped may be one that is just starting. */
function mayCatchUp(compared: RunInfo | undefined): boolean {
  if (!compared || compared.phase === 'finished' || compared.phase === 'failed') return false;
  return compared.steps < (main.info.value?.steps ?? 0);
}

function advance(steps: number): void {
  const info = main.info.value;
  if (wantedStep.value < lastCommonStep.value) seek(Math.min(wantedStep.value + steps, lastCommonStep.value));
  else if (isGrowing(info) && wantedStep.value + 1 === info?.steps) follow();
  else if (!mayCatchUp(other.info.value)) playing.value = false;
}

effect(() => {
  if (!playing.value) return;
  let [before, owedSteps] = [performance.now(), 0];
  const timer = setInterval(() => {
    const now = performance.now();
    owedSteps += ((now - before) / 1000) * stepsPerSecond.value;
    before = now;
    if (owedSteps >= 1) advance(Math.floor(owedSteps));
    owedSteps %= 1;
  }, TICK_MS);
  return () => clearInterval(timer);
});
