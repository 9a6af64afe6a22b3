import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { PRIVATE_TOKEN_PREFIX } from '../shared/bus/nats-access.ts';

const PRIVATE_ADDRESS = new RegExp(`^nats://${PRIVATE_TOKEN_PREFIX}\\w+@127\\.0\\.0\\.1:\\d{1,5}$`);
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

/**
 * The address that a run left. The file may have come with someone else's run, so it counts only if it names a private
 * server on this machine, to which no credentials of the user's are ever sent.
 */
export function addressOf(runFile: string): string | undefined {
  try {
    const found = statSync(pathFor(runFile));
    const text = found.isFile() && found.size < 200 ? readFileSync(pathFor(runFile), 'utf8').trim() : '';
    return PRIVATE_ADDRESS.test(text) ? text : undefined;
  } catch {
    return undefined;
  }
}
