import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { PACKAGE_ROOT } from '../../runtime/package-root.ts';

/** The path of data that is kept beside the checkout. Without it the test is skipped, and says so. */
export function sharedData({ skip }: TestContext, ...parts: string[]): string {
  const path = join(PACKAGE_ROOT, '..', 'shared', ...parts);
  if (!existsSync(path)) {
    console.warn(`Skipped: ${path} is absent.`);
    skip(`${path} is absent`);
  }
  return path;
}
