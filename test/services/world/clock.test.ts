import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Clock } from '../../../services/world/clock.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('steps keep to the beat, and catch up after one that is late', async () => {
  const clock = new Clock(1);
  const starts: number[] = [];
  const zero = performance.now();
  const playing = (async () => {
    for (const tookMs of [300, 2500, 100, 100, 100]) {
      while (!(await clock.next({ pace: 60, paused: false })));
      starts.push(performance.now() - zero);
      await new Promise((resolve) => setTimeout(resolve, tookMs));
    }
  })();
  await vi.runAllTimersAsync();
  await playing;
  expect(starts).toEqual([0, 1000, 3500, 3600, 4000]);
});
