import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';

/** An empty folder that is removed after the test that calls this. */
export function tempFolder(parent?: string): string {
  return folderUntil(onTestFinished, parent);
}

/** An empty folder that lasts for a file's tests. Call it outside any test. */
export function suiteFolder(): string {
  return folderUntil(afterAll);
}

function folderUntil(hook: (cleanUp: () => void) => void, parent = tmpdir()): string {
  const folder = mkdtempSync(join(parent, 'mixfleet-test-'));
  hook(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Returns the path of the new file. */
export function writeJson(folder: string, name: string, value: unknown): string {
  const path = join(folder, name);
  writeFileSync(path, JSON.stringify(value));
  return path;
}
