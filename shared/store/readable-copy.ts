import { chmodSync, copyFileSync, existsSync, mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { InputError, messageOf } from '../errors.ts';

const PARTS = ['', '-wal'];
const copies = new Map<string, { stamp: string; folder: string }>();

/** A copy of a database and its write-ahead log in a temporary folder. It is kept until the original changes. */
export function readableCopyOf(path: string): string {
  const [original, name] = [realpathSync(path), basename(path)];
  const parts = PARTS.filter((part) => existsSync(original + part));
  const stamp = parts.map((part) => statSync(original + part).mtimeMs).join();
  const known = copies.get(original);
  if (known?.stamp === stamp) return join(known.folder, name);
  try {
    const folder = mkdtempSync(join(tmpdir(), 'mixfleet-copy-'));
    if (known) remove(known);
    if (copies.size === 0) process.once('exit', () => copies.forEach(remove));
    copies.set(original, { stamp: '', folder });
    for (const part of parts) {
      copyFileSync(original + part, join(folder, name + part));
      chmodSync(join(folder, name + part), 0o600);
    }
    copies.set(original, { stamp, folder });
    return join(folder, name);
  } catch (error) {
    throw new InputError(
      `Cannot open the run file ${path}: ${messageOf(error)}. Copy it to a folder where you can write.`,
    );
  }
}

function remove({ folder }: { folder: string }): void {
  rmSync(folder, { recursive: true, force: true });
}
