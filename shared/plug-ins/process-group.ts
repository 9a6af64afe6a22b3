import { type ChildProcess, spawn } from 'node:child_process';

/** Windows has no process groups, but ends a child with its parent. */
export const HAS_GROUPS: boolean = process.platform !== 'win32';

/**
 * Waits for its input to close, which the system sees to however this process ends. The second that follows lets an
 * idle model end by itself, and close its files.
 */
const GUARD = 'read line; sleep 1; kill -s KILL -- "-$1"';

/**
 * Sees that a child, and all that it starts, outlives neither this process nor each other. A model that is stuck could
 * not see to that itself. Resolves once the child is gone.
 */
export async function guardGroup(child: ChildProcess): Promise<void> {
  if (child.pid === undefined) return;
  const guard = HAS_GROUPS
    ? spawn('sh', ['-c', GUARD, 'mixfleet-guard', `${child.pid}`], {
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      })
    : undefined;
  // The guard is a precaution, so a run goes on without it.
  guard?.on('error', () => {}).unref();
  await new Promise((resolve) => child.once('exit', resolve));
  killGroup(child);
  guard?.kill('SIGKILL');
}

export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  try {
    process.kill(HAS_GROUPS ? -child.pid : child.pid, 'SIGKILL');
  } catch {
    // Nothing is left of it.
  }
}
