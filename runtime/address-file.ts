import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const pathFor = (runFile: string): string => `${runFile}-address`;

/**
 * Leaves a private server's address beside the run file, for its owner's eyes only. Returns how to remove it. With no
 * such server, it only removes the address that a killed run may have left.
 */
export function leaveAddress(runFile: string, url: string | null): () => void {
  const remove = (): void => rmSync(pathFor(runFile), { force: true });
  remove();
  try {
    if (url !== null) writeFileSync(pathFor(runFile), `${url}\n`, { mode: 0o600, flag: 'wx' });
  } catch {
    // The run does not need it, and a full disk is better reported by the world.
  }
  return remove;
}

export function addressOf(runFile: string): string | undefined {
  return existsSync(pathFor(runFile)) ? readFileSync(pathFor(runFile), 'utf8').trim() : undefined;
}
