import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { findNatsServer, HOW_TO_INSTALL } from './runtime/nats-server.ts';

const NATS_SUITES = 'test/**/*.nats.test.ts';
const hasServer = findNatsServer() !== undefined;

/** Ends the report with the suites that could not run. */
const skippedSuites = {
  onTestRunEnd() {
    const suites = readdirSync(new URL('test', import.meta.url), { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.nats.test.ts'))
      .map((path) => `  test/${path}`);
    console.warn(
      `These suites were skipped, as they need a nats-server. To run them, ${HOW_TO_INSTALL}.\n${suites.sort().join('\n')}`,
    );
  },
};

export default defineConfig({
  resolve: { alias: { mixfleet: fileURLToPath(new URL('index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    ...(!hasServer && { exclude: [NATS_SUITES], reporters: ['default', skippedSuites] }),
    // A run over NATS is seven processes, so more workers would only starve each other.
    maxWorkers: Math.min(4, availableParallelism()),
    // Loading the source once for each worker, not for each file, saves time.
    isolate: false,
    // These limits catch a hang. No test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
