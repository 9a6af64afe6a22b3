import { spawn } from 'node:child_process';
import { endChild } from './end-child.ts';

/** Reads process ids until its input closes, which the system sees to however the writer dies. */
const PROGRAM = `
  let text = '';
  process.title = 'mixfleet orphan guard';
  const folder = process.argv[1];
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => {});
  process.stdin.on('data', (more) => (text += more)).on('close', () => {
    const pid = Number(text.trim().split('\\n').pop());
    try { if (pid > 0) process.kill(pid, 'SIGKILL'); } catch {}
    require('node:fs').rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });`;

export interface OrphanGuard {
  /** Names the process to end, in place of any named before. */
  watch(pid: number | undefined): void;
  dismiss(): Promise<void>;
}

/** Starts a small process that ends a program and removes its folder if this process is killed before it can. */
export function startOrphanGuard(folder: string): OrphanGuard {
  const child = spawn(process.execPath, ['--input-type=commonjs', '-e', PROGRAM, folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The guard is a precaution, so a run goes on without it.
  child.on('error', () => {}).stdin.on('error', () => {});
  return { watch: (pid) => void child.stdin.write(`${pid ?? 0}\n`), dismiss: () => endChild(child) };
}
