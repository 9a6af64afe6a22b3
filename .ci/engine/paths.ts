import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** What is slow to make, and is kept from one use of .ci/image to the next. */
export const CACHE = join(CHECKOUT, '.cache', 'image');

export const TOOLS = join(CACHE, 'tools', 'bin');

/** A path among the tags, containers, volumes and networks, which last as long as one use of .ci/image. */
export function statePath(...names: string[]): string {
  const state = process.env.ENGINE_STATE;
  if (!state) throw new Error('The stand-in for docker works only inside .ci/image. Run: .ci/image COMMAND');
  const path = join(state, ...names);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}
