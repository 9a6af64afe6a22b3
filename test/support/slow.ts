import { test } from 'vitest';

/** A test that CI runs, and `npm test` only with MIXFLEET_SLOW_TESTS=1. */
export const slowTest = test.runIf(process.env.MIXFLEET_SLOW_TESTS);
