import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { replay } from '../../../index.ts';
import { tempFolder } from '../folders.ts';
import { emptyTables, type KeptRun, tablesOf } from '../run-file.ts';

export async function expectReplayAgrees(result: KeptRun): Promise<void> {
  expect(await replay(result.file)).toEqual(result);
}

/** Empties the tables of a copy, and has them rebuilt from its events. */
export async function expectTablesRebuild({ file }: KeptRun): Promise<void> {
  const copy = join(tempFolder(), 'copy.db');
  copyFileSync(file, copy);
  emptyTables(copy);
  await replay(copy, { rebuild: true });
  expect(tablesOf(copy)).toEqual(tablesOf(file));
}
