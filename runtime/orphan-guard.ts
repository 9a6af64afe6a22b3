import { spawn } from 'node:child_process';
import { endChild } from './end-child.ts';

/** Reads process ids until its input closes, which the system sees to however the writer dies. */
const PROGRAM = `
  let text = '';
  process.title = 'mixfleet orphan guard';
  const [graceMs, folder] = process.argv.slice(1);
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => {});
  process.stdin.on('data', (more) => (text += more)).on('close', async () => {
    const pid = Number(text.trim().split('\\n').pop());
    const reaches = (signal) => { try { return pid > 0 && process.kill(pid, signal); } catch { return false; } };
    let waitMs = Number(graceMs);
    let lives = waitMs === 0 || reaches('SIGTERM');
    for (; lives && waitMs > 0; waitMs -= 20, lives = reaches(0)) await new Promise((go) => setTimeout(go, 20));
    if (lives) reaches('SIGKILL');
    if (folder) require('node:fs').rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });`;

export interface OrphanGuard {
  /** Names the process to end, in place of any named before. */
  watch(pid: number | undefined): void;
  dismiss(): Promise<void>;
}

interface GuardOptions {
  /** Removed once the program has been ended. */
  readonly folder?: string;
  /** How long the program has to end by itself, after it is asked to. The default is to kill it at once. */
  readonly graceMs?: number;
}

/** Starts a small process that ends a program if this process is killed before it can. */
export function startOrphanGuard({ folder = '', graceMs = 0 }: GuardOptions): OrphanGuard {
  const child = spawn(process.execPath, ['--input-type=commonjs', '-e', PROGRAM, `${graceMs}`, folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The guard is a precaution, so a run goes on without it.
  child.on('error', () => {}).stdin.on('error', () => {});
  return { watch: (pid) => void child.stdin.write(`${pid ?? 0}\n`), dismiss: () => endChild(child) };
}
