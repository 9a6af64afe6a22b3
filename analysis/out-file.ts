import { statSync } from 'node:fs';
import { InputError } from '../shared/errors.ts';
import { requireWritable } from '../shared/files.ts';

/** Like `requireWritable`, but not even `--force` replaces a run file that is being read, under any of its names. */
export function requireOutFile(out: string, runFiles: readonly string[], force: boolean): void {
  const target = identityOf(out);
  const run = runFiles.find((file) => ['', '-wal', '-shm'].some((suffix) => identityOf(file + suffix) === target));
  if (target && run) throw new InputError(`Writing ${out} would destroy the run file ${run}. Give --out another name.`);
  requireWritable(out, force);
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}
