import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { mixfleet: fileURLToPath(new URL('index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    // A run over NATS is seven processes, so more workers would only starve each other.
    maxWorkers: Math.min(4, availableParallelism()),
    // Loading the source once for each worker, not for each file, saves time.
    isolate: false,
    // These limits catch a hang. No test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
