import { spawnSync } from 'node:child_process';

/** Runs a program to its end, with all its output on standard error, and throws if it fails. */
export function execute([program, ...args]: readonly string[]): void {
  const { status, signal, error } = spawnSync(program, args, { stdio: ['ignore', 2, 2] });
  if (error) throw error;
  if (status !== 0) throw new Error(`A command ended with ${status ?? signal}; see above.`);
}
