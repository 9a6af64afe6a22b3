import { test } from 'vitest';

export const RUNS_SLOW = Boolean(process.env.MIXFLEET_SLOW_TESTS);

/** A test that CI runs, and `npm test` only with MIXFLEET_SLOW_TESTS=1. */
export const slowTest = test.runIf(RUNS_SLOW);
