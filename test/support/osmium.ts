import { spawnSync } from 'node:child_process';
import { expect, type TestContext } from 'vitest';

/** Converts an OSM file with osmium-tool. Without that the test is skipped, and says so. */
export function osmium({ skip }: TestContext, from: string, to: string, format: string): string {
  const { error, status } = spawnSync('osmium', ['cat', from, '--overwrite', '-o', to, '-f', format]);
  if (error) {
    console.warn('Skipped: osmium-tool is not installed.');
    skip('osmium-tool is not installed');
  }
  expect(status).toBe(0);
  return to;
}
