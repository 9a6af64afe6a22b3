import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';

const GRACE_MS = 2000;

function hasExited(child: ChildProcess): boolean {
  return child.pid === undefined || child.exitCode !== null || child.signalCode !== null;
}

/** Asks a child to end, and kills it if it is too busy to hear. Resolves once it is gone. */
export async function endChild(child: ChildProcess): Promise<void> {
  if (hasExited(child)) return;
  const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
  child.kill('SIGTERM');
  await once(child, 'exit');
  clearTimeout(timer);
}
