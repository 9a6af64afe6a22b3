import { defineConfig } from 'vitest/config';

export default defineConfig({
  // A test may have to build the image. These limits catch a hang.
  test: { include: ['.ci/engine/tests/*.test.ts'], fileParallelism: false, testTimeout: 900_000, hookTimeout: 120_000 },
});
