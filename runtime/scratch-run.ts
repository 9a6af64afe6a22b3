import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Lends the path for a run file that is thrown away afterwards. */
export async function withScratchRun<T>(work: (file: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'mixfleet-run-'));
  return work(join(folder, 'run.db')).finally(() => rmSync(folder, { recursive: true, force: true }));
}
